"""Plain text: all of it is prose."""

from collections.abc import Iterator

from spellchan.documents.blocks import prose_cut
from spellchan.documents.passages import VERBATIM, Format, Passage
from spellchan.documents.slots import Slot


class Plain(Format):
    name = "text"

    def cut(self, buffer: str) -> int | None:
        return prose_cut(buffer)

    def passages(self, block: str, first: bool) -> Iterator[Passage]:
        yield Passage.of(Slot(block, 0, len(block), VERBATIM))
