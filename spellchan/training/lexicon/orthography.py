"""Learn how a language is written from a sample of it: its letters, capitals, apostrophes and abbreviations."""

import string
import unicodedata
from collections import Counter
from collections.abc import Iterable
from itertools import pairwise
from typing import Any

import regex

from spellchan.errors import InputError
from spellchan.lexicon.automaton import MAX_ALPHABET
from spellchan.text.accents import without_accents
from spellchan.text.conversion import Conversion
from spellchan.training.lexicon.hunspell import HunspellDictionary

_UNSPACED = {"CJK", "HIRAGANA", "KATAKANA", "THAI", "LAO", "KHMER", "MYANMAR", "TIBETAN"}
_SYLLABIC = {"HANGUL", "ETHIOPIC", "YI", "CANADIAN"}
_WORD = regex.compile(r"[\p{L}\p{M}]+")
_WITH_APOSTROPHE = regex.compile(r"([\p{L}\p{M}]+)['’ʼ]([\p{L}\p{M}]+)")
_MIN_LETTER_SHARE = 1e-4
_MIN_PARTNERS = 3
_LONGEST_CLITIC = 4
_NOUN_CAPITALS = 0.15  # of the words that follow one in small letters: German has twice that, and English news half
_LONGEST_ABBREVIATION = 5
_PUNKT_CHARACTERS = 1_000_000


def learn_orthography(sample: str, dictionary: HunspellDictionary | None) -> dict[str, Any]:
    """The settings that describe the orthography; see docs/model-format.md."""
    conversions = dictionary.conversions(sample) if dictionary else {}
    convert = Conversion(conversions)
    sample = convert(sample)
    words = _WORD.findall(sample)
    letters = _letters(words, dictionary, convert)
    elisions = _elisions(sample, words) | (dictionary.elisions() if dictionary else set())
    pairs = [(one.lower(), other.lower()) for one, other in _WITH_APOSTROPHE.findall(sample)]
    settings = {
        "letters": letters,
        "conversions": conversions,
        "accents": "".join(letter for letter in letters if without_accents(letter) != letter),
        "small_letters": {"I": "ı", "İ": "i"} if "ı" in letters else {},
        "capital_nouns": _has_capital_nouns(sample),
        "elisions": sorted(elisions),
        "after_elision": _next_letters([rest for first, rest in pairs if first in elisions], letters) * bool(elisions),
        "clitics": _clitics([pair for pair in pairs if pair[0] not in elisions]),
        "abbreviations": _abbreviations(sample),
    }
    return {name: value for name, value in settings.items() if value}


def script_of(letters: Iterable[str]) -> str:
    """The commonest script among the letters, as in Unicode's character names: LATIN, GREEK."""
    return Counter(map(_script, letters)).most_common(1)[0][0]


def _script(letter: str) -> str:
    return unicodedata.name(letter, "UNNAMED").split()[0]


def _letters(words: list[str], dictionary: HunspellDictionary | None, convert: Conversion) -> str:
    """The alphabet. A letter found only in names is foreign, and a word with it is never edited."""
    written = Counter("".join(words))
    if not written:
        raise InputError("the corpus has no words")
    scripts = Counter[str]()
    for letter, count in written.items():
        scripts[_script(letter)] += count
    script = scripts.most_common(1)[0][0]
    if script in _UNSPACED:
        name = "Chinese characters" if script == "CJK" else f"the {script.title()} script"
        raise InputError(f"the corpus is in {name}, and without spaces between words there is no telling them apart")
    stems = [convert(word.stem) for word in dictionary.stems] if dictionary else []
    found = set(string.ascii_lowercase if script == "LATIN" else "")
    # With a dictionary, a corpus adds only its frequent letters. The rare ones come from quotations.
    for source, share in ((words, _MIN_LETTER_SHARE * (20 if stems else 2)), (stems, _MIN_LETTER_SHARE)):
        counts = Counter("".join([word for word in source if word[:1] == word[:1].lower()]).lower())
        least = max(share * counts.total(), 2)
        found |= {letter for letter, count in counts.items() if count >= least and _script(letter) == script}
    tried = convert(dictionary.aff.TRY).lower() if dictionary else ""
    found |= {letter for letter in tried if _script(letter) == script}
    letters = "".join(sorted(letter for letter in found if _WORD.match(letter)))
    if script in _SYLLABIC or len(letters) >= MAX_ALPHABET or max(letters, default="\U00010000") > "\uffff":
        raise InputError(
            f"the corpus is in the {script.title()} script, which is not served: a model needs an alphabet of under "
            f"{MAX_ALPHABET} letters, from Unicode's basic plane"
        )
    return letters


def _elisions(sample: str, words: list[str]) -> set[str]:
    """Strings such as French l: mostly followed by an apostrophe, and then by several different words."""
    pairs = _WITH_APOSTROPHE.findall(sample)
    counts, firsts = Counter(map(str.lower, words)), Counter(first.lower() for first, _ in pairs)
    counts.subtract(rest.lower() for _, rest in pairs)
    partners: dict[str, set[str]] = {}
    for first, rest in pairs:
        if first.islower() and len(rest) > 1 and counts[rest.lower()] > 0:
            partners.setdefault(first, set()).add(rest.lower())
    return {one for one, rest in partners.items() if len(rest) >= _MIN_PARTNERS and 2 * firsts[one] > counts[one]}


def _next_letters(words: list[str], letters: str) -> str:
    """The letters that start these words, with any accent. With too few words to tell, all letters."""
    counts = Counter(without_accents(word)[0] for word in words)
    if len(words) < 300:
        return letters
    return "".join(letter for letter in letters if counts[without_accents(letter)[0]] > 0.002 * len(words))


def _clitics(pairs: list[tuple[str, str]]) -> list[str]:
    partners = Counter(rest for _, rest in set(pairs) if len(rest) <= _LONGEST_CLITIC)
    return sorted(f"'{rest}" for rest, count in partners.items() if count >= _MIN_PARTNERS)


def _has_capital_nouns(sample: str) -> bool:
    following = [word for before, word in pairwise(sample.split()) if before.isalpha() and before.islower()]
    return sum(word[0].isupper() for word in following) > _NOUN_CAPITALS * len(following)


def _abbreviations(sample: str) -> list[str]:
    from nltk.tokenize.punkt import PunktTrainer

    found = PunktTrainer(sample[:_PUNKT_CHARACTERS]).get_params().abbrev_types
    return sorted(word for word in found if word.isalpha() and len(word) <= _LONGEST_ABBREVIATION)
