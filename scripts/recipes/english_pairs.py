"""Pairs of English words that are right as written, although they look like an error: `had had`, `an hour`."""

import re
from collections import Counter
from collections.abc import Iterator
from itertools import chain, pairwise
from pathlib import Path

from scripts.model_sources import english as sources
from scripts.recipes.english_words import STANDARD_SIZE, EnglishWords, Listing

MIN_OPEN_SHARE = 0.05  # two words are never joined if count("a b") / count("ab") is at least this
MIN_DOUBLED_SHARE = 1e-4  # of a word's uses; the slip itself is far rarer in edited prose
MIN_ARTICLE_SHARE = 0.08  # of the articles before a word, for both to be in use: a historic, an historic
# A clause can end with these and the next begin with them (what it is is new; I told you you could), or they stress.
GRAMMAR_DOUBLES = ("is", "was", "do", "had", "that", "it", "you", "her", "so", "no", "very", "many")

_COMPOUND = re.compile(r"(?<![\w-])[a-z]+-[a-z]+(?![\w-])")
_UNSURE_SOUND = re.compile(r"[uh]|eu|ew|on[ce]")
_SPELLED_OUT = re.compile(r"[fhlmnrsx](?![aeiouy]\w{3})")  # an abbreviation may be read letter by letter


def correct_pairs(cache: Path, words: EnglishWords) -> list[str]:
    edited = (source for source in sources.PROSE if source.edited)
    text = "\n".join(chain.from_iterable(sources.prose(source, cache) for source in edited)).lower()
    hyphenated = {pair: count for pair, count in Counter(_COMPOUND.findall(text)).items() if count >= 2}
    tokens = re.findall(r"[a-z'-]+|[^ ]", text)
    uses = Counter(tokens)
    spaced = Counter(
        (first, second)
        for first, second in pairwise(tokens)
        if first in ("a", "an", second) or f"{first}-{second}" in hyphenated or first + second in words.words
    )
    return [
        *(pair for pair, count in hyphenated.items() if count > spaced[pair.partition("-")[::2]]),
        *(" ".join(pair) for pair, count in spaced.items() if _is_written_apart(*pair, count, uses, words)),
        *(f"{word} {word}" for word in GRAMMAR_DOUBLES),
        *_articles(cache, words, spaced),
    ]


def _is_written_apart(first: str, second: str, count: int, uses: Counter[str], words: EnglishWords) -> bool:
    if first == second:
        return first in words.words and count >= max(3, MIN_DOUBLED_SHARE * uses[first])
    return first + second in words.words and count >= max(4, MIN_OPEN_SHARE * uses[first + second])


def _articles(cache: Path, words: EnglishWords, spaced: Counter[tuple[str, str]]) -> Iterator[str]:
    """For each word whose first letter may mislead, the articles that it takes; both, if its sound is not known."""
    by_sound: dict[str, set[str]] = {}
    for word, phones in sources.pronunciations(cache):
        by_sound.setdefault(word, set()).add("an" if phones[0][0] in "AEIOU" else "a")
    for word in words.words:
        by_letter, both = "an" if word[0] in "aeiou" else "a", spaced["a", word] + spaced["an", word]
        is_plain = words.listings.get(word, Listing()).plain_size <= STANDARD_SIZE
        is_unsure = (word not in by_sound and _UNSURE_SOUND.match(word)) or (not is_plain and _SPELLED_OUT.match(word))
        articles = {"a", "an"} if is_unsure else by_sound.get(word, {by_letter})
        articles = articles | {form for form in ("a", "an") if spaced[form, word] >= max(3, MIN_ARTICLE_SHARE * both)}
        if articles != {by_letter}:
            yield from (f"{article} {word}" for article in sorted(articles))
