"""What the search for OCR errors knows of a language's spelling, from the model's `scan_conventions`."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple, Self


class ScanConventions(NamedTuple):
    """docs/model-format.md describes the fields. An empty one turns its rule off."""

    possessive: str = ""
    plural: str = ""
    old_final_letter: str = ""
    ordinals: Sequence[str] = ()
    long_units: Sequence[str] = ()
    capital_words: Sequence[str] = ()
    bar_may_be_word: bool = False
    misread_capitals: Sequence[str] = ()
    misread_contractions: Sequence[str] = ()

    @classmethod
    def of(cls, language: Mapping[str, Any]) -> Self:
        stored = language.get("scan_conventions", {})
        return cls(**{key: stored[key] for key in cls._fields if key in stored})
