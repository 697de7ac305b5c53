"""Russian misspellings to learn a channel from: mined from a frequency list, and made by rule.

A string that the dictionary rejects, and that is close to a far commoner word, is usually a misspelling of it. The list
has too few of the errors that spelling rules exist to prevent, and none with a hyphen, so those are generated.
"""

import math
import random
import re
from collections import Counter
from collections.abc import Iterator, Mapping
from itertools import chain, pairwise
from typing import NamedTuple

from rapidfuzz.distance import OSA

from scripts.recipes.russian_words import OpenCorpora
from spellchan.channel.costs import END
from spellchan.lexicon.lexicon import Lexicon
from spellchan.lexicon.packing import EntryFields, lexicon_tables
from spellchan.lexicon.phonetic import SOUND_KEYS
from spellchan.training.corpus.corpus import Corpus

MIN_TARGET = 2e-7
SOUND_RATIO = 8  # how many times commoner the word must be than a string that sounds the same
SLIP_RATIO = 150  # and than any other string
NEWS_RATIO = 400  # and than either in edited news
SHORTEST_SOUND, SHORTEST_SLIP = 5, 6
SPACE_RATIO = 10  # and two words, than the string that they make
MIN_PAIR_COUNT = 3
WITH_CLITIC = re.compile(
    "(?:в|во|на|с|со|к|по|за|из|от|до|у|не|ни|то|как|так) [а-я]{2,}|[а-я]{2,} (?:же|ж|бы|б|ли|что)"
)
RESPELLED_FREQUENCY = 3e-6

# What is right, what is written for it, and the chance of that where a word is misspelled.
RESPELLINGS = (
    ("-", "", 0.5),
    ("ться$", "тся", 0.5),
    ("(?<!ь)тся$", "ться", 0.5),
    ("[сж]ч", "щ", 0.2),
    ("^чт", "шт", 0.3),
    ("ик$", "ег", 0.05),
    ("(?<![а-я]{4})в(?![аеиоуыяюлр])", "ф", 0.05),
    ("шь$", "ш", 0.4),
    ("(?<=[жчшщ])$", "ь", 0.2),
    ("ъ", "ь", 0.5),
    ("нн", "н", 0.3),
    ("(?<=[аеия])н(?=[аоыу])", "нн", 0.1),
    ("(?<=[жчшщ])е", "о", 0.03),
    ("(?<=[жшц])и", "ы", 0.05),
    ("(?<=[ое])го$", "во", 0.02),
    ("о$", "а", 0.03),
    ("(?<=[аеиоу])([аеиоу])", r"\1\1", 0.005),
    ("([аеиоуя])", r"\1\1", 0.02),
)
# A reflexive ending as it sounds. It is longer than a rule can be, so it is split into two rules.
REFLEXIVE_RULES = {
    **{(written, said): 1.6 for written in ("тьс", "тс") for said in ("ц", "цц")},
    **{("я" + END, said + END): 1.9 for said in "ао"},
}


class Misspelling(NamedTuple):
    wrong: str
    right: str
    sounds_alike: bool


def mine(dictionary: OpenCorpora, rates: Mapping[str, float], news: Mapping[str, int]) -> list[Misspelling]:
    """News is edited, so a string that is not far rarer there than its correction is a name or a new word."""
    sound_key = SOUND_KEYS["russian"]
    targets = {
        text: EntryFields(0, math.log10(rate), 0)
        for text, rate in rates.items()
        if rate >= MIN_TARGET and text in dictionary.tags and text not in dictionary.names
    }
    lexicon = Lexicon(lexicon_tables(targets, sound_key))
    words, found = list(lexicon.words), []
    halves = {part for text in rates if "-" in text for part in text.split("-")}
    for text, rate in rates.items():
        if text in dictionary.tags or text in halves or len(text) < SHORTEST_SOUND or "-" in text:
            continue
        alike = [words[word] for word in lexicon.sounding_like(sound_key(text))]
        ratios = {
            word: rates[word] / rate / SOUND_RATIO for word in alike if OSA.distance(word, text) <= _max_edits(text)
        }
        if len(text) >= SHORTEST_SLIP:
            near = (words[word] for word, _ in lexicon.deletes.within(text, 1))
            ratios = {word: rates[word] / rate / SLIP_RATIO for word in near if not _is_fragment(text, word)} | ratios
        right = max(ratios, key=ratios.__getitem__, default="")
        if right and ratios[right] >= 1 and news.get(text, 0) <= news.get(right, 0) / NEWS_RATIO:
            found.append(Misspelling(text, right, right in alike))
    return found


def run_together(corpus: Corpus, dictionary: OpenCorpora, rates: Mapping[str, float]) -> list[Misspelling]:
    """Strings that are two words of the prose, one of them short, without their space: a preposition or a particle."""
    pairs = Counter(chain.from_iterable(pairwise(chunk.tolist()) for chunk in corpus.chunks))
    total = pairs.total()
    found: dict[str, Misspelling] = {}
    for numbers, count in pairs.most_common():
        if count < MIN_PAIR_COUNT:
            break
        parts = [corpus.words[number] for number in numbers]
        text = "".join(parts)
        if text in rates and text not in dictionary.tags and WITH_CLITIC.fullmatch(" ".join(parts)):
            is_hyphenated = "-".join(parts) in dictionary.tags
            if not is_hyphenated and count / total >= SPACE_RATIO * rates[text]:
                found.setdefault(text, Misspelling(text, " ".join(parts), True))
    return list(found.values())


def _max_edits(text: str) -> int:
    """Two edits take a short name to some word that sounds like it."""
    return 1 if len(text) < 8 else 2


def _is_fragment(text: str, word: str) -> bool:
    """Lists are full of words cut off at a line's end, and of the similar endings of other Slavic languages."""
    return text[:-1] in (word[:-2], word[:-1], word) or text == word[1:]


def respelled(rates: Mapping[str, float], dictionary: OpenCorpora) -> Iterator[tuple[str, str]]:
    """(wrong, right) by the rules above."""
    rng = random.Random(0)
    for right, rate in rates.items():
        if rate >= RESPELLED_FREQUENCY and right in dictionary.tags and right not in dictionary.names:
            for pattern, written, chance in RESPELLINGS:
                for match in re.finditer(pattern, right):
                    if rng.random() < chance:
                        yield right[: match.start()] + match.expand(written) + right[match.end() :], right
