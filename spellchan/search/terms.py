"""Tokenise documents and queries into terms, the same way for both. Stored indexes depend on these rules.

A term is a run of letters and digits, or one Han character, without case and without accents on Latin letters.
"""

import unicodedata
from collections.abc import Container, Iterator
from functools import lru_cache

import regex

LONGEST_TERM = 100  # the rest of a longer run is not searched

_LETTER = r"[[\p{L}\p{N}\p{M}]--\p{Han}]"
_RUN = rf"{_LETTER}++(?:\xad{_LETTER}++)*+"
_TERM = regex.compile(rf"\p{{Han}}|({_RUN})(?:[-‐¬\xad][^\S\n]*+\n[^\S\n]*+({_RUN}))?", regex.V1)
_NOT_KEPT = regex.compile(r"(?<=\p{Latin})\p{M}+|(?<=е)\u0308|[^\p{L}\p{N}\p{M}\p{Han}]")

has_han = regex.compile(r"\p{Han}").search


@lru_cache(maxsize=1 << 16)
def _fold(word: str) -> str:
    return unicodedata.normalize("NFC", _NOT_KEPT.sub("", unicodedata.normalize("NFKD", word).casefold()))


def fold(word: str) -> str:
    return _fold(word[: 3 * LONGEST_TERM])[:LONGEST_TERM]


def terms_with_offsets(text: str, whole: Container[str] = ()) -> Iterator[tuple[str, int, int]]:
    """Each (term, start, end). A word hyphenated across a line end is one term if the joined word is in `whole`."""
    for found in _TERM.finditer(text):
        if found[2] and fold(found[0]) not in whole:
            yield from ((term, *found.span(half)) for half in (1, 2) if (term := fold(found[half])))
        elif term := fold(found[0]):
            yield term, found.start(), found.end()


def terms(text: str, whole: Container[str] = ()) -> list[str]:
    return [term for term, _, _ in terms_with_offsets(text, whole)]
