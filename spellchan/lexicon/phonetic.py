"""Phonetic keys: strings that are equal, or nearly so, for words that sound alike. A model names the one it uses."""

from collections.abc import Callable
from itertools import groupby

from jellyfish import metaphone

_VOWELS_ALIKE = str.maketrans("EIOU", "AAAA")
_RUSSIAN_SOUNDS = str.maketrans("оеэыяйюбвгджзщ", "аиииииупфктшсш", "ьъ-")
_RUSSIAN_CLUSTERS = (("тси", "ца"), ("тс", "ц"), ("стн", "сн"), ("стл", "сл"), ("сч", "ш"), ("фстф", "стф"))


def _metaphone(word: str) -> str:
    # Metaphone keeps only a first vowel, and which one is just what a poor speller is unsure of.
    return metaphone(word.replace("'", "")).translate(_VOWELS_ALIKE)


def _russian(word: str) -> str:
    """Vowels as they sound unstressed, consonants without voice or softness, and clusters as they are said."""
    sounds = word.translate(_RUSSIAN_SOUNDS)
    for written, said in _RUSSIAN_CLUSTERS:
        sounds = sounds.replace(written, said)
    return "".join([sound for sound, _ in groupby(sounds)])


def _spelling(word: str) -> str:
    return word


SOUND_KEYS: dict[str, Callable[[str], str]] = {"metaphone": _metaphone, "russian": _russian, "spelling": _spelling}
