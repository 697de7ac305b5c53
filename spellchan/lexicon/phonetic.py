"""Phonetic keys: strings that are equal, or nearly so, for words that sound alike. A model names the one it uses."""

from collections.abc import Callable
from itertools import groupby

from jellyfish import metaphone

from spellchan.text.accents import without_accents
from spellchan.text.patterns import pattern

_VOWELS_ALIKE = str.maketrans("EIOU", "AAAA")
_RUSSIAN_SOUNDS = str.maketrans("оеэыяйюбвгджзщ", "аиииииупфктшсш", "ьъ-")
_RUSSIAN_CLUSTERS = (("тси", "ца"), ("тс", "ц"), ("стн", "сн"), ("стл", "сл"), ("сч", "ш"), ("фстф", "стф"))
# A match of a pattern's nth group is replaced by the nth of its sounds.
_GERMAN = pattern(
    r"(ß)|(v|ph)|(dt|th|d)|(tz|c(?=[eiä]))|(ck|c(?!h)|g$)|(ie|y)|(ä|ae)|(oe)|(ue)|((?<=[aeiouäöü])h)|(b$)"
)
_GERMAN_SOUNDS = ("", "s", "f", "t", "z", "k", "i", "e", "o", "u", "", "p")
_FRENCH = pattern(
    r"((?<=..)(?:e[rz]|e+s?|[stxd]|[td]s)$)|(e?au)|(ph)|(s?c(?=[eiy])|t(?=ion))|(c?qu|c(?!h))"
    r"|([ae][nm](?![aeiouynm]))|(ai|ei)|(y)|((?<![cs])h)"
)
_FRENCH_SOUNDS = ("", "", "o", "f", "s", "k", "an", "e", "i", "")


def _metaphone(word: str) -> str:
    # Metaphone keeps only a first vowel, and poor spellers often get that vowel wrong.
    return metaphone(word.replace("'", "")).translate(_VOWELS_ALIKE)


def _russian(word: str) -> str:
    """Vowels as they sound unstressed, consonants without voice or softness, and clusters as they are said."""
    sounds = word.translate(_RUSSIAN_SOUNDS)
    for written, said in _RUSSIAN_CLUSTERS:
        sounds = sounds.replace(written, said)
    return "".join([sound for sound, _ in groupby(sounds)])


def _plain(word: str) -> str:
    """For any alphabet: without accents and doubled letters, which writers most often get wrong."""
    return "".join([letter for letter, _ in groupby(without_accents(word))])


def _german(word: str) -> str:
    return _plain(_GERMAN.sub(lambda found: _GERMAN_SOUNDS[found.lastindex or 0], word))


def _french(word: str) -> str:
    """Without regard to accents, so that a word typed with none has the key of the one meant."""
    return _plain(_FRENCH.sub(lambda found: _FRENCH_SOUNDS[found.lastindex or 0], without_accents(word)))


def _spelling(word: str) -> str:
    return word


SOUND_KEYS: dict[str, Callable[[str], str]] = {
    "metaphone": _metaphone,
    "russian": _russian,
    "plain": _plain,
    "german": _german,
    "french": _french,
    "spelling": _spelling,
}
