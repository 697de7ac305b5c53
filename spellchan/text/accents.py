"""Letters without their accents, and the two ways that Unicode has of storing a letter with one."""

import unicodedata

from spellchan.text.patterns import pattern

# A letter and its marks, as decomposed text has them. Those of the Indian scripts compose with few letters.
DECOMPOSED = pattern(
    "[^\\W\\d_][\u0300-\u036f\u0653-\u0655\u093c\u09bc\u09be\u09d7\u0b3e\u0bbe\u0bd7\u0d3e\u0d57]{1,4}"
)

_UNDECOMPOSABLE = dict(zip("øłđħıŧς", "oldhitσ", strict=True)) | {"œ": "oe", "æ": "ae"}


class _Plain(dict[int, str]):
    def __missing__(self, code: int) -> str:
        parts = unicodedata.normalize("NFD", letter := chr(code))
        are_accents = all("\u0300" <= mark <= "\u036f" for mark in parts[1:])  # not vowel signs or Hangul letters
        self[code] = _UNDECOMPOSABLE.get(parts[0], parts[0]) if are_accents else letter
        return self[code]


_PLAIN = _Plain()


def without_accents(word: str) -> str:
    """A word in small letters, as it is typed where there are no accents."""
    return word if word.isascii() else word.translate(_PLAIN)


def lacks_accents(written: str, intended: str) -> bool:
    """Whether the two differ only in accents, and `written` has no more of them."""
    plain = without_accents(intended)
    if written == plain or without_accents(written) != plain:
        return written == plain != intended
    return _accents(written) <= _accents(intended)


def _accents(word: str) -> int:
    return sum(without_accents(letter) != letter for letter in word)


def composed(text: str) -> str:
    """NFC, but only of letters: full NFC would also replace symbols, which must stay as they are."""
    return DECOMPOSED.sub(lambda found: compose(found[0]), text) if is_decomposed(text) else text


def compose(letter: str) -> str:
    return unicodedata.normalize("NFC", letter)


def stored_like(original: str, replacement: str) -> str:
    """`replacement` in NFD, for a decomposed text. Such a text may mix forms, so not if `original` is composed."""
    return unicodedata.normalize("NFD", replacement) if unicodedata.is_normalized("NFD", original) else replacement


def is_decomposed(text: str) -> bool:
    return not text.isascii() and not unicodedata.is_normalized("NFC", text) and bool(DECOMPOSED.search(text))
