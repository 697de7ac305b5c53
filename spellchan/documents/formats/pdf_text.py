"""The text that is drawn from a PDF: a line for each printed line, and a form feed at the end of each page."""

import re
from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from operator import attrgetter
from typing import NamedTuple

from spellchan.documents.escaping import Escaping
from spellchan.documents.layout.words import LayoutPassage, LayoutWord
from spellchan.documents.offset_map import Fragment
from spellchan.documents.pages import Box, Page, WordPlace
from spellchan.documents.passages import Format, Passage, Place

_LINE = re.compile(r"([^\n\f]+)([\n\f]*)")
_UNDECODED = re.compile(r"(?<!\S)[^\s\ufffd]*+\ufffd\S*")  # a word with a glyph whose character the font does not name
_IN_LINE = Escaping(None, str, lambda text: None if re.search("[\r\n\f]", text) else text)


class WordBox(NamedTuple):
    start: int
    end: int
    box: Box
    angle: int


@dataclass(frozen=True)
class PdfText(Format):
    """`boxes` are those of the words of one block, if they are known."""

    boxes: Sequence[WordBox] = ()
    name = "PDF"
    has_comments = False
    has_layout = True
    is_extracted = True

    def pages(self, block: str, first: bool) -> list[Page]:
        return [Page(found.start()) for found in re.finditer("[^\f]*\f", block)]

    def places(self, text: str, offsets: Sequence[int]) -> list[Place]:
        """`line` counts the page's printed lines."""
        places, page, counted = list[Place](), 1, 0
        for start in offsets:
            page, counted = page + text.count("\f", counted, start), start
            *above, line = text[text.rfind("\f", 0, start) + 1 : start].split("\n")
            places.append({"page": page, "line": len(above) - above.count("") + 1, "column": len(line) + 1})
        return places

    def passages(self, block: str, first: bool) -> Iterator[Passage]:
        page = _PdfPassage(source=block, boxes=self.boxes)
        for line in _LINE.finditer(block):
            start, _ = page.add_word(LayoutWord(None, [Fragment(block, *line.span(1), _IN_LINE)]), "")
            page.protected += [(start + word.start(), start + word.end()) for word in _UNDECODED.finditer(line[1])]
            page.end_line("\n" if line[2] == "\n" else "\n\n")
        yield page.finished(first)


@dataclass
class _PdfPassage(LayoutPassage):
    """Each line is one element."""

    separator = re.compile("")

    boxes: Sequence[WordBox] = ()

    def word_place(self, start: int, end: int, page: Page) -> WordPlace:
        end = min(end, self.source.find("\n", start))
        first = bisect_right(self.boxes, start, key=attrgetter("end"))
        words = self.boxes[first : bisect_left(self.boxes, end, key=attrgetter("start"))]
        box, angle = Box.around(word.box for word in words), words[0].angle if words else 0
        return super().word_place(start, end, page)._replace(box=box, angle=angle)
