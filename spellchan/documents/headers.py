"""Recognise the header of a table of wrong and right texts, such as `noisy<TAB>gold`."""

import re
from collections.abc import Sequence
from itertools import islice
from typing import NamedTuple

from spellchan.errors import InputError
from spellchan.text.patterns import pattern

_MAX_HEADER_ROWS = 5  # not counting empty ones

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


class Header(NamedTuple):
    rows: int = 0  # how many of the table's first rows it takes
    is_reversed: bool = False  # the right text is in the first column


def is_header(wrong: str, right: str) -> bool:
    return bool(_HEADER.fullmatch(f"{_name(wrong)}\t{_name(right)}"))


def find_header(rows: Sequence[Sequence[str]], name: str) -> Header:
    """Find a header of one or more rows: the column names, with titles or group names above and `(text)` below.

    A row above the column names with two different cells may as well be data, and raises InputError.
    """
    top = list(islice(((at, row) for at, row in enumerate(rows) if any(map(str.strip, row))), _MAX_HEADER_ROWS))
    names = {at: row for at, row in top if len(row) > 1 and (is_header(row[0], row[1]) or is_header(row[1], row[0]))}
    if not names:
        return Header()
    last = max(names)
    for at, row in top:
        if at < last and at not in names and len({cell.strip() for cell in row} - {""}) > 1:
            raise InputError(
                f"{name}, line {at + 1} is above the header on line {last + 1}; delete it, or move it below the header"
            )
    below = {_name(cell).strip("()") for row in rows[last + 1 : last + 2] for cell in row[:2]}
    has_units = len(below) == 1 and bool(re.fullmatch(_FILLER, below.pop()))
    return Header(last + 1 + has_units, not is_header(*names[last][:2]))


def without_header(lines: Sequence[str]) -> list[tuple[int, str]]:
    """The numbered lines below a one-row header, if there is one, with the wrong text first in each.

    This is for lists in which a line with one cell is data, and so cannot be a title.
    """
    numbered = list(enumerate(lines, 1))
    number, first = next((row for row in numbered if row[1].strip()), (0, ""))
    left, _, right = first.strip().partition("\t")
    if is_header(left, right):
        return numbered[number:]
    if is_header(right, left):
        return [(at, _FIRST_CELLS.sub(r"\2\t\1", line)) for at, line in numbered[number:]]
    return numbered


def _name(cell: str) -> str:
    return re.sub("[_-]", " ", cell.strip().strip("#\"' ").lower())
