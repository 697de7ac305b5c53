"""The header that a spreadsheet of wrong and right texts may have above them."""

import re
from collections.abc import Sequence

from spellchan.text.patterns import pattern

_FILLER = r"(?:text|sentences?|words?|lines?|form|spelling|version|string|query)"
_WRONG = (
    "noisy|noise|wrong|incorrect|errors?|erroneous|misspell(?:ed|ing)s?|misspelt|typos?|mistakes?|bad|source|src|input"
    "|original|orig|raw|ocr|before|corrupt(?:ed)?|observed|written|hyp(?:othesis)?|pred(?:iction)?"
)
_RIGHT = (
    "gold(?: standard)?|right|correct(?:ed|ions?)?|clean(?:ed)?|good|target|tgt|trg|output|reference|ref|expected"
    "|(?:ground ?)?truth|gt|after|fix(?:ed)?|label|intended|meant|answer|replacement|transcription"
)
_HEADER = pattern(rf"(?:(?:{_WRONG})(?: {_FILLER})?|{_FILLER})\t(?:{_RIGHT})(?: {_FILLER})?")
_FIRST_CELLS = pattern(r"\A([^\t]*+)\t([^\t]*)")


def is_header(wrong: str, right: str) -> bool:
    names = (re.sub("[_-]", " ", cell.strip().strip("#\"' ").lower()) for cell in (wrong, right))
    return bool(_HEADER.fullmatch("\t".join(names)))


def without_header(lines: Sequence[str]) -> list[tuple[int, str]]:
    """The lines with their numbers, less a header and the empty rows above it. The wrong text is first in each."""
    numbered = list(enumerate(lines, 1))
    number, first = next((row for row in numbered if row[1].strip()), (0, ""))
    left, _, right = first.strip().partition("\t")
    if is_header(left, right):
        return numbered[number:]
    if is_header(right, left):
        return [(at, _FIRST_CELLS.sub(r"\2\t\1", line)) for at, line in numbered[number:]]
    return numbered
