"""Plain text: all of it is prose. A form feed ends a page, as in what Tesseract and pdftotext write."""

import re
from collections.abc import Iterator

from spellchan.documents.blocks import prose_cut
from spellchan.documents.escaping import VERBATIM
from spellchan.documents.offset_map import Fragment
from spellchan.documents.pages import Page
from spellchan.documents.passages import Format, Passage
from spellchan.text.code import has_open_fence


class PlainText(Format):
    name = "text"

    def cut(self, buffer: str) -> int | None:
        return prose_cut(buffer)

    def pages(self, block: str, first: bool) -> list[Page]:
        return [Page(0)] * first + [Page(found.end()) for found in re.finditer("\f", block)]

    def passages(self, block: str, first: bool) -> Iterator[Passage]:
        passage = Passage.of(Fragment(block, 0, len(block), VERBATIM))
        passage.source = block
        if has_open_fence(block):
            passage.notes.append("has a code fence that is never closed, and what follows it was not checked")
        yield passage
