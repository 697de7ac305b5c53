"""The members of an EPUB that hold prose."""

from collections.abc import Iterator
from itertools import pairwise

from spellchan.documents.formats.html import Html
from spellchan.documents.layout.xml_tree import TextNode, scan
from spellchan.documents.links import Anchor
from spellchan.documents.markup.prose import ProseBuilder
from spellchan.documents.markup.tags import Tag
from spellchan.documents.offset_map import Fragment
from spellchan.documents.passages import Format, Passage


class EpubPage(Html):
    """Its links name ids, which no tool makes anew from the headings."""

    def passages(self, block: str, first: bool) -> Iterator[Passage]:
        for passage in super().passages(block, first):
            passage.constraints = [
                constraint for constraint in passage.constraints if not isinstance(constraint, Anchor)
            ]
            yield passage


class EpubPackage(Format):
    """Of the book's metadata, only its title."""

    name = "EPUB"
    has_comments = False

    def passages(self, block: str, first: bool) -> Iterator[Passage]:
        prose = ProseBuilder(block)
        for tag, text in pairwise(scan(block)):
            if isinstance(tag, Tag) and tag.name == "title" and not tag.closing and isinstance(text, TextNode):
                prose.add(Fragment(block, *text))
                prose.end_paragraph()
        yield prose.finished(is_code_marked=True)
