"""One column of a CSV or TSV file. Every cell is a passage of its own.

Python's csv module will not do: it gives no offsets, and after a stray quote silently reads several rows as one cell.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cache
from itertools import islice

from spellchan.documents.blocks import BLOCK_CHARACTERS
from spellchan.documents.escaping import Escaping
from spellchan.documents.offset_map import Fragment
from spellchan.documents.passages import BadRecord, Format, Passage
from spellchan.errors import InputError
from spellchan.text.splicing import Splice, spliced

_CsvRow = list[re.Match[str]]

_DELIMITERS = ",;\t|"
_HEADER_SEARCH = 20  # rows; a spreadsheet may have a title above its header
_FORMULA_CHARACTERS = 200  # at a cell's start, which decide whether it is a formula

_DOUBLED = Escaping(re.compile('""'), lambda pair: '"', lambda text: text.replace('"', '""'))
_BACKSLASHED = Escaping(
    re.compile(r'\\.|""', re.DOTALL),
    lambda escape: {"n": "\n", "r": "\r", "t": "\t", "0": " "}.get(escape[1], escape[1]),
    lambda text: None if "\n" in text or "\r" in text else re.sub(r'(["\\])', r"\\\1", text),
)
_FORMULA_PREFIX = re.compile(r"\s*[=@+-]")
# Prose may start with @, + or - too. A formula goes on with a lone name, a call, a reference or an operator.
_FORMULA = re.compile(
    r"""\s*(?: = | [@+-](?: \S*+\s*+\Z | [@+(\s-]*+[\w.$]++(?: \( | ![A-Z$] | \s*+[|*^&+] )
                          | '[^']*+'! | .*(?: "\s*& | &\s*" )))""",
    re.VERBOSE | re.DOTALL,
)


class _CsvCell(Fragment):
    def accepts(self, change: Splice) -> bool:
        """Refuse an edit that would make a spreadsheet run the cell as a formula."""
        if change.start < _FORMULA_CHARACTERS:
            edited = spliced(self.text, [*self.changes, change])
            if _is_formula(edited) or (_FORMULA_PREFIX.match(edited) and not _FORMULA_PREFIX.match(self.text)):
                return False
        return super().accepts(change)


@dataclass(frozen=True)
class Csv(Format):
    delimiter: str
    column: int = 0
    width: int = 0  # the number of cells in the header
    header_end: int = 0
    backslashes: bool = False  # quotes within a cell are escaped by a backslash, as MySQL and Spark write them
    name = "CSV"
    has_comments = False
    has_records = True

    @classmethod
    def with_field(cls, head: str, field: str, name: str) -> "Csv":
        """Detect the dialect. The delimiter is the one with which a row near the top has a cell called `field`."""
        options = []
        for delimiter in _DELIMITERS:
            for row in islice(cls(delimiter)._rows(head), _HEADER_SEARCH):
                names = [cell[0].strip().strip('"').strip().casefold() for cell in row]
                if names.count(field.casefold()) > 1:
                    raise InputError(f"{name} has several columns called {field!r}; rename all but one")
                if field.casefold() in names:
                    table = cls(delimiter, names.index(field.casefold()), len(row), row[-1].end())
                    options.append((row[0].start(), -len(names), table))
                    break
        if not options:
            raise InputError(f"{name} has no column {field!r}; its first line is {head.splitlines()[0][:80]!r}")
        table = min(options, key=lambda option: option[:2])[2]
        dialects = (table, replace(table, backslashes=True)) if '\\"' in head else (table,)
        return min(dialects, key=lambda one: sum(bool(cell["rest"]) for row in one._rows(head) for cell in row))

    def cut(self, buffer: str) -> int | None:
        if len(buffer) <= 2 * BLOCK_CHARACTERS:  # a quote near the end may yet be closed
            return None
        starts = (row[0].start() for row in self._rows(buffer))
        return next((start for start in starts if start > max(BLOCK_CHARACTERS, self.header_end)), None)

    def passages(self, block: str, first: bool) -> Iterator[Passage]:
        bare = Escaping(None, str, lambda text: None if self.delimiter in text or '"' in text else text)
        for row in self._rows(block):
            if first and row[0].start() < self.header_end:
                continue
            self._check(row)
            # An empty line and a trailing delimiter shift no cell.
            suspect = row if len(row) < self.width else row[self.width :]
            if any(cell[0].strip() for cell in suspect):
                yield Passage(notes=[f"has rows without the header's {self.width} cells, whose text may be missed"])
            if len(row) <= self.column:
                continue
            cell = row[self.column]
            if cell["quoted"] is None or (cell["rest"] or "").strip():
                fragment = _CsvCell(block, *cell.span(), bare)
            else:
                fragment = _CsvCell(block, *cell.span("quoted"), _BACKSLASHED if self.backslashes else _DOUBLED)
            if not _is_formula(fragment.text):
                yield Passage.of(fragment)

    def _check(self, row: _CsvRow) -> None:
        """Refuse a stray quote: one that swallows delimiters or lines, and leaves the row malformed."""
        for cell in row:
            if cell["open"] is not None:
                raise BadRecord("a quoted cell is never closed; fix its quotes", cell.start())
            quoted = cell["quoted"] or ""
            has_lines = "\n" in quoted or "\r" in quoted
            if (cell["rest"] or "").strip() and (has_lines or self.delimiter in quoted or len(row) != self.width):
                raise BadRecord("a quoted cell goes on after its closing quote; fix its quotes", cell.start())
            if has_lines and len(row) != self.width and self.delimiter in quoted:
                raise BadRecord("a quoted cell takes in other rows; fix its quotes", cell.start())

    def _rows(self, text: str) -> Iterator[_CsvRow]:
        offset = 0
        while offset <= len(text):
            row = self._row(text, offset, True)
            if self.delimiter == "\t" and not self._is_quoted_on_purpose(row):
                row = self._row(text, offset, False)
            yield row
            offset = row[-1].end() + 1 + text.startswith("\r\n", row[-1].end())

    def _row(self, text: str, offset: int, has_quotes: bool) -> _CsvRow:
        row, cell = [], _cell_pattern(self.delimiter, has_quotes, self.backslashes)
        while found := cell.match(text, offset):
            row.append(found)
            offset = found.end() + 1
            if text[offset - 1 : offset] != self.delimiter:
                break
        return row

    def _is_quoted_on_purpose(self, row: _CsvRow) -> bool:
        """Whether a TSV row's quotes are CSV-style quoting, as spreadsheets write, or just part of the text."""
        for cell in row:
            if (quoted := cell["quoted"]) is None:
                continue
            tabs, has_lines = quoted.count("\t"), "\n" in quoted or "\r" in quoted
            takes_in_cells = tabs and (len(row) != self.width or (has_lines and tabs >= self.width - 1))
            if cell["open"] is not None or cell["rest"].strip() or takes_in_cells:
                return False
        return True


@cache
def _cell_pattern(delimiter: str, has_quotes: bool, backslashes: bool) -> re.Pattern[str]:
    bare = rf"[^{delimiter}\r\n]*+"
    inner = r'[^"\\]++|\\(?s:.)?|""' if backslashes else '[^"]++|""'
    opening = ' *"' if has_quotes else "(?!)"
    return re.compile(rf'{opening}(?P<quoted>(?:{inner})*+)(?:"|(?P<open>)\Z)(?P<rest>{bare})|{bare}')


def _is_formula(text: str) -> bool:
    return bool(_FORMULA.match(text[:_FORMULA_CHARACTERS]))
