"""HTML and XHTML, whole or in part, also with the fields of a template."""

import re
from collections.abc import Iterator

from spellchan.documents.elements import Elements
from spellchan.documents.passages import Format, Passage
from spellchan.documents.prose import Prose
from spellchan.documents.tags import TEXT

_OPENING = re.compile(r"<|\{[{%#]")


class Html(Format):
    name = "HTML"
    is_markup = True

    def passages(self, block: str, first: bool) -> Iterator[Passage]:
        prose = Prose(block, TEXT)
        elements, done = Elements(prose), 0
        for found in _OPENING.finditer(block):
            if found.start() >= done and (mark := elements.mark_at(found.start())):
                start, end, action = mark
                prose.text(done, start)
                action(start, end)
                done = end
        prose.text(done, len(block))
        yield prose.finished()
