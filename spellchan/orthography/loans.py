"""Recognise an English verb that is inflected as one of another language's own: `gemergt`, `cachen`, `mocké`.

Technical writers coin these freely, so no dictionary has them all.
"""

from collections.abc import Sequence

from spellchan.language.frequent_words import LANGUAGES, log_frequency

_MIN_LETTERS = 4  # of the English word; nearly any shorter string is one
_BORROWED = 0.5  # log10; a word may be this much commoner in the language that has borrowed it
_UNLISTED = -9


class LoanVerbs:
    def __init__(self, language: str, affixes: Sequence[Sequence[str]]) -> None:
        """`affixes` are pairs of a prefix, which may be empty, and an ending."""
        self._language, self._affixes = language, affixes

    def affix_count(self, word: str) -> int:
        """0 if it is no such verb, 1 if it is one with an ending, and 2 if it has a prefix too."""
        counts = (
            1 + bool(prefix)
            for prefix, ending in self._affixes
            if word.endswith(ending) and word.startswith(prefix)
            if any(map(self._is_english, _bases(word[len(prefix) : -len(ending)])))
        )
        return max(counts, default=0)

    def _is_english(self, word: str) -> bool:
        if len(word) < _MIN_LETTERS or (prior := log_frequency("en", word, _UNLISTED)) == _UNLISTED:
            return False
        return self._language not in LANGUAGES or prior + _BORROWED > log_frequency(self._language, word, _UNLISTED)


def _bases(stem: str) -> tuple[str, ...]:
    """Before an ending, English drops a final e or doubles a consonant."""
    return (stem, f"{stem}e", stem[:-1]) if stem[-1:] == stem[-2:-1] else (stem, f"{stem}e")
