"""Tesseract's TSV: a row for each page, block, paragraph, line and word, with its box. Only words have text."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import groupby

from spellchan.documents.blocks import BLOCK_CHARACTERS
from spellchan.documents.escaping import Escaping
from spellchan.documents.layout.words import LayoutPassage, LayoutWord, coordinate
from spellchan.documents.layout.xml_tree import probability
from spellchan.documents.offset_map import Fragment
from spellchan.documents.pages import Box, Page
from spellchan.documents.passages import BadRecord, Format, Passage
from spellchan.text.splicing import Splice

_LINE = re.compile(r"([^\r\n]+)(?:\r\n?|\n)?")
_NUMBER = r"-?\d{1,9}(?:\.\d+)?"
_ROW = re.compile(
    rf"""(?P<level>[1-5]) \t (?P<paragraph>(?P<page>\d{{1,9}}) \t \d+ \t \d+) \t (?P<line>\d+) \t \d+ \t
    (?P<box>(?:{_NUMBER}\t){{3}}{_NUMBER}) \t (?P<confidence>[^\t]*) (?:\t[ ]* (?P<text>[^\t]*?) \s*)?""",
    re.VERBOSE,
)
_PAGE_ROW = re.compile(r"(?<=[\r\n])1\t")
_PARAGRAPH_ROW = re.compile(r"(?<=[\r\n])(?:3\t|5\t\d+\t\d+\t\d+\t1\t1\t)")
_LONGEST_PAGE = 5_000_000
_CELL = Escaping(None, str, lambda text: None if re.search("[\t\r\n]", text) else text)


class TesseractTsv(Format):
    name = "Tesseract's TSV"
    has_comments = False
    has_layout = True

    def cut(self, buffer: str) -> int | None:
        found = _PAGE_ROW.search(buffer, 2 * BLOCK_CHARACTERS, _LONGEST_PAGE)
        if not found and len(buffer) > _LONGEST_PAGE:
            found = _PARAGRAPH_ROW.search(buffer, 2 * BLOCK_CHARACTERS)
        return found.start() if found else None

    def pages(self, block: str, first: bool) -> Iterator[Page]:
        rows = filter(None, (_ROW.fullmatch(block, *line.span(1)) for line in _LINE.finditer(block)))
        for number, (row, *_) in groupby(rows, lambda row: int(row["page"])):
            yield Page(row.start(), number, bounds=_box(row) if row["level"] == "1" else None)

    def passages(self, block: str, first: bool) -> Iterator[Passage]:
        page, last = _TsvPassage(source=block), None
        for line in _LINE.finditer(block):
            if not (row := _ROW.fullmatch(block, *line.span(1))):
                if line[0].strip() and not line[0].startswith("level\t"):
                    raise BadRecord("not a row of Tesseract's TSV, which has 12 cells; export it again", line.start())
            elif row["text"] and row["level"] == "5":
                if last and last.group("paragraph", "line") != row.group("paragraph", "line"):
                    page.end_line("\n" if last["paragraph"] == row["paragraph"] else "\n\n")
                page.separate(" ")
                word = _TsvWord(None, [Fragment(block, *row.span("text"), _CELL)], row=row, row_end=line.end())
                page.add_word(word, "", probability(row["confidence"], 100))
                last = row
        yield page.finished(first)


@dataclass(eq=False, kw_only=True)
class _TsvWord(LayoutWord):
    row: re.Match[str]
    row_end: int

    @property
    def start(self) -> int:
        return self.row.start()

    @property
    def end(self) -> int:
        return self.row_end

    @property
    def box(self) -> Box:
        return _box(self.row)


@dataclass
class _TsvPassage(LayoutPassage):
    separator = re.compile("")  # a word's row has its own line end

    def _rewrite(self, survivor: LayoutWord, group: list[LayoutWord]) -> Iterator[Splice]:
        yield from super()._rewrite(survivor, group)
        if len(group) > 1 and isinstance(survivor, _TsvWord) and (box := Box.around(word.box for word in group)):
            values = (box.left, box.top, box.right - box.left, box.bottom - box.top)
            yield Splice(*survivor.row.span("box"), "\t".join(map(coordinate, values)))


def _box(row: re.Match[str]) -> Box:
    left, top, width, height = map(float, row["box"].split())
    return Box(left, top, left + width, top + height)
