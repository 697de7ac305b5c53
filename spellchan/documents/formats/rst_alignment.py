"""Keep reStructuredText's title rules and table borders aligned when an edit changes the width of the text.

Tables are also cut into cells here, since the same borders decide both.
"""

import re
import unicodedata
from bisect import bisect_left, bisect_right
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import accumulate, pairwise
from typing import NamedTuple

from spellchan.documents.constraints import Constraint, Surroundings
from spellchan.text.lines import LINE_END
from spellchan.text.splicing import Splice

GRID_BORDER = re.compile(r"\+[-=][-=+]*+(?<=\+)$")
SIMPLE_BORDER = re.compile(r"=++(?: ++=++)++$")
_SPAN_RULE = re.compile(r"[-=][-= ]*+$")

Span = tuple[int, int]


class IndentedLine(NamedTuple):
    start: int  # of `text`, which is the line without the blanks around it
    indent: int
    text: str

    @property
    def end(self) -> int:
        return self.start + len(self.text)

    def after(self, length: int) -> "IndentedLine":
        return IndentedLine(self.start + length, self.indent + length, self.text[length:])


def display_width(text: str) -> int:
    """The columns that docutils counts for a text. A soft hyphen takes one, though a terminal may give it none."""
    if text.isascii():
        return len(text)
    return sum(
        1 + (unicodedata.east_asian_width(character) in "WF") - bool(unicodedata.combining(character))
        for character in text
    )


def _growth(source: str, splice: Splice) -> int:
    return display_width(splice.text) - display_width(source[splice.start : splice.end])


def _resized(end: int, extra: int, filler: str) -> Splice:
    """The splice that adds `extra` characters to the run of `filler` that ends here, or removes them if negative."""
    return Splice(end + min(extra, 0), end, filler * extra)


@dataclass(eq=False)
class TitleAlignment(Constraint):
    """A rule that fits the title exactly is resized with it. Any other grows only if the title would outgrow it."""

    rules: Sequence[IndentedLine]
    inset: int

    def follow_ups(self, made: Sequence[Splice]) -> Iterator[Splice]:
        old = self.inset + display_width(self.source[self.start : self.end])
        new = old + sum(_growth(self.source, splice) for splice in made)
        for rule in self.rules:
            length = len(rule.text)
            extra = new - old if length in (old, old + self.inset) else max(new - max(length, old), 0)
            if extra:
                yield _resized(rule.end, extra, rule.text[0])


class CellSegment(NamedTuple):
    """The part of one line between two borders, which are in the columns `left` and `right`. `filler` pads it."""

    start: int
    end: int
    left: int
    right: int
    filler: str = " "


@dataclass(eq=False)
class TableAlignment(Constraint):
    """A longer text uses up its cell's padding, and widens the column if that is not enough.

    `segments` are in source order, and are those with a border to keep in place. `margin` is the padding to keep.
    """

    segments: Sequence[CellSegment]
    margin: int
    is_rigid: bool  # it cannot be realigned: it has tabs or a nested table, or is malformed

    def obstacle(self, splices: Sequence[Splice], made: Sequence[Splice], surroundings: Surroundings) -> str:
        is_resized = any(_growth(self.source, splice) for splice in splices)
        is_across_lines = LINE_END.search(self.source, splices[0].start, splices[-1].end)
        return "its table would have to be aligned by hand" if is_across_lines or (self.is_rigid and is_resized) else ""

    def follow_ups(self, made: Sequence[Splice]) -> Iterator[Splice]:
        growth, widening = Counter[CellSegment](), Counter[int]()
        for splice in made:
            index = bisect_right(self.segments, splice.start, key=lambda segment: segment.start) - 1
            if index >= 0 and splice.end <= self.segments[index].end:
                growth[self.segments[index]] += _growth(self.source, splice)
        for segment, extra in growth.items():
            text = self.source[segment.start : segment.end]
            padding = max(len(text) - len(text.rstrip(" ")) - self.margin, 0)
            widening[segment.right] = max(widening[segment.right], extra - padding)
        borders = sorted(+widening)
        shifts = list(accumulate((widening[border] for border in borders), initial=0))
        for segment in self.segments if borders else growth:
            gain = shifts[bisect_right(borders, segment.right)] - shifts[bisect_right(borders, segment.left)]
            if extra := gain - growth[segment]:
                yield _resized(segment.end, extra, segment.filler)


class CellText:
    """The lines of a table's cell, as a text of their own."""

    def __init__(self, source: str, spans: list[Span]) -> None:
        self._lines = [(start, source[start:end].rstrip()) for start, end in spans]
        self._starts = list(accumulate((len(text) + 1 for _, text in self._lines), initial=0))
        self.text = "\n".join(text for _, text in self._lines)

    def in_source(self, start: int, end: int) -> Iterator[tuple[int, int, int]]:
        """A span's part in each line: its start and end in the source, and where that line of the cell starts."""
        for index in range(bisect_right(self._starts, start) - 1, bisect_left(self._starts, end)):
            (offset, text), at = self._lines[index], self._starts[index]
            first, last = max(start - at, 0), min(end - at, len(text))
            if first < last:
                yield offset + first, offset + last, offset


class ParsedTable(NamedTuple):
    """The spans of each cell's lines, and the constraint that keeps the borders in place."""

    cells: list[list[Span]]
    table: TableAlignment


class _ColumnOffsets:
    """Maps a line's display columns to offsets of the source. A wide character takes two columns."""

    def __init__(self, source: str, line: IndentedLine, indent: int) -> None:
        self._line, self._first = line, line.indent - indent
        self._has_blanks = source.endswith(" " * self._first, 0, line.start)  # and no tabs, before its text
        self._columns: Sequence[int] = range(self._first, self._first + len(line.text) + 1)
        if not line.text.isascii() or "\t" in line.text:

            def following(column: int, character: str) -> int:
                return column + (8 - (column + indent) % 8 if character == "\t" else display_width(character))

            self._columns = list(accumulate(line.text, following, initial=self._first))
        self.width = self._columns[-1] if line.text else 0

    def offset(self, column: int) -> int:
        if column < self._first:
            return self._line.start - (self._first - column) * self._has_blanks
        return self._line.start + bisect_right(self._columns, column) - 1


def grid_table(source: str, lines: Sequence[IndentedLine]) -> ParsedTable:
    """Cut a grid table into cells. A border runs down from a `+` in a rule, through each `|` or `+` below it."""
    segments: list[CellSegment] = []
    cells: list[list[Span]] = []
    open_cells: dict[Span, list[Span]] = {}
    borders = [0, len(lines[0].text) - 1]
    for line in lines:
        columns, corners, above = _ColumnOffsets(source, line, lines[0].indent), set[int](), open_cells
        borders = [at for at in borders if at < columns.width and source[columns.offset(at)] in "|+"]
        open_cells = {}
        for left, right in pairwise(borders):
            start, end = columns.offset(left) + 1, columns.offset(right)
            if GRID_BORDER.match(source, start - 1, end + 1):
                own = [at for at in range(left, right + 1) if source[start - 1 + at - left] == "+"]
                places = [(start + one - left, start - 1 + other - left, one, other) for one, other in pairwise(own)]
                segments += [CellSegment(*place, source[place[1] - 1]) for place in places]
                corners.update(own)
                continue
            segments.append(CellSegment(start, end, left, right))
            if (left, right) not in above:
                cells.append(above.setdefault((left, right), []))
            open_cells[left, right] = above[left, right]
            open_cells[left, right].append((start, end))
        borders = sorted(corners.union(borders))
    return ParsedTable(cells, _table(source, lines, segments, 1))


def simple_table(source: str, lines: Sequence[IndentedLine]) -> ParsedTable:
    """Cut a simple table into cells.

    A line with text in the first column starts a row. A rule beneath a row gives the columns that its cells span.
    """
    segments: list[CellSegment] = []
    cells: list[list[Span]] = []
    indent, usual = lines[0].indent, _runs(lines[0], lines[0].indent)
    rows: list[list[IndentedLine]] = []
    for line in lines:
        if not rows or (line.text and line.indent - indent < usual[0][1]) or _is_rule(rows[-1][0], indent):
            rows.append([])
        rows[-1].append(line)
    for row, below in zip(rows, [*rows[1:], rows[0]], strict=True):
        is_rule = _is_rule(row[0], indent)
        rule = row[0] if is_rule else below[0]
        runs = _runs(rule, indent) if _is_rule(rule, indent) else usual
        own: dict[int, list[Span]] = {}
        for previous, line in pairwise([row[0], *row]):
            columns = _ColumnOffsets(source, line, indent)
            count = bisect_left(runs, columns.width, key=lambda run: run[0])  # of the cells that the line reaches
            for index, (left, right) in enumerate(runs[:count]):
                start, is_last = columns.offset(left), index + 1 == count
                spans = own.setdefault(index, [])
                if spans and spans[-1][1] < previous.start:  # the cell was empty in the line above
                    spans.append((start, start))
                spans.append((start, line.end if is_last else columns.offset(runs[index + 1][0])))
                if not is_last and source[columns.offset(right) : spans[-1][1]].strip():
                    return _malformed(source, lines)
                if is_rule or not is_last:
                    segments.append(
                        CellSegment(start, columns.offset(right), left, right, line.text[0] if is_rule else " ")
                    )
        cells += [] if is_rule else own.values()
    return ParsedTable(cells, _table(source, lines, segments, 0))


def _malformed(source: str, lines: Sequence[IndentedLine]) -> ParsedTable:
    """Text runs over a border, so the cells cannot be told apart. Each line is read as one cell."""
    cells = [[(line.start, line.end)] for line in lines if not _is_rule(line, lines[0].indent)]
    return ParsedTable(cells, TableAlignment(source, lines[0].start, lines[-1].end, (), 0, True))


def _is_rule(line: IndentedLine, indent: int) -> bool:
    return line.indent == indent and bool(_SPAN_RULE.match(line.text))


def _runs(rule: IndentedLine, indent: int) -> list[Span]:
    first = rule.indent - indent
    return [(first + run.start(), first + run.end()) for run in re.finditer("[-=]+", rule.text)]


def _table(source: str, lines: Sequence[IndentedLine], segments: list[CellSegment], margin: int) -> TableAlignment:
    has_tabs = any(
        "\t" in line.text or "\t" in source[line.start - line.indent + lines[0].indent : line.start] for line in lines
    )
    return TableAlignment(source, lines[0].start, lines[-1].end, segments, margin, has_tabs)
