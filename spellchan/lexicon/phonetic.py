"""Phonetic keys: strings that are equal, or nearly so, for words that sound alike. A model names the one it uses."""

from collections.abc import Callable

from jellyfish import metaphone

_VOWELS_ALIKE = str.maketrans("EIOU", "AAAA")


def _metaphone(word: str) -> str:
    # Metaphone keeps only a first vowel, and which one is just what a poor speller is unsure of.
    return metaphone(word.replace("'", "")).translate(_VOWELS_ALIKE)


def _spelling(word: str) -> str:
    return word


SOUND_KEYS: dict[str, Callable[[str], str]] = {"metaphone": _metaphone, "spelling": _spelling}
