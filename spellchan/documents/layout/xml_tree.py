"""A lenient XML parser that keeps offsets, for the OCR layout formats, and a check that a file is well-formed.

Entities are never expanded, and a file that declares any is refused.
"""

import math
import re
from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass, field
from typing import NamedTuple, NoReturn
from xml.parsers import expat

from spellchan.documents.blocks import BLOCK_CHARACTERS
from spellchan.documents.encoding.declarations import declared_in_markup
from spellchan.documents.escaping import Escaping
from spellchan.documents.markup.tags import TEXT, Tag
from spellchan.documents.passages import Format
from spellchan.errors import InputError
from spellchan.text.splicing import Splice

_MAX_DEPTH = 100  # only unclosed tags nest deeper, and the formats walk the tree recursively
_LONGEST_PAGE = 5_000_000

CDATA = Escaping(None, str, lambda text: None if "]" in text else text)

_REST_OF_TAG = r"""(?:"[^"<]*+"|'[^'<]*+'|[^<>])*+>"""
_MARKUP = re.compile(
    rf"""<!--.*?(?:-->|\Z) | <!\[CDATA\[(?P<cdata>.*?)(?:\]\]>|\Z) | <[?!][^<>]*+>
    | <(?P<closing>/?)(?:[\w.-]++:)?(?P<name>[\w.-]++){_REST_OF_TAG}""",
    re.DOTALL | re.VERBOSE,
)


class TextNode(NamedTuple):
    start: int
    end: int
    escaping: Escaping


def scan(source: str) -> Iterator[Tag | TextNode]:
    """Tags and text in order. Tags need not match up, so any block of a file can be parsed by itself."""
    done = 0
    for found in _MARKUP.finditer(source):
        if found.start() > done:
            yield TextNode(done, found.start(), TEXT)
        done = found.end()
        if found["cdata"]:
            yield TextNode(*found.span("cdata"), CDATA)
        elif found["name"]:
            yield Tag(source, *found.span(), found["name"], bool(found["closing"]))
            if source[done - 2] == "/":
                yield Tag(source, done, done, found["name"], True)


@dataclass(eq=False, slots=True)
class Element:
    """`end` is where its end tag ends, or 0 if it has none."""

    tag: Tag
    children: list["Element | TextNode"] = field(default_factory=list)
    end: int = 0

    @property
    def markup_end(self) -> int:
        """Where its last tag ends."""
        return self.end or self.tag.end

    def elements(self, *names: str) -> list["Element"]:
        return [child for child in self.children if isinstance(child, Element) and child.tag.name in names]

    def removal(self) -> Splice:
        """The splice that removes it, with its indentation."""
        source, start = self.tag.source, self.tag.start
        while start and source[start - 1] in " \t\r\n":
            start -= 1
        return Splice(start, self.markup_end, "")


def tree(source: str, empty: Collection[str] = ()) -> Element:
    """All of `source` under a nameless root. Elements with a name in `empty` need no end tag, as HTML's `br`."""
    stack = [Element(Tag(source, 0, 0, "", False))]
    for item in scan(source):
        if not isinstance(item, Tag):
            stack[-1].children.append(item)
        elif not item.closing:
            if len(stack) > _MAX_DEPTH:
                stack.pop()
            stack[-1].children.append(element := Element(item))
            if item.name.lower() not in empty:
                stack.append(element)
        elif any(element.tag.name == item.name for element in stack[-4:]):
            while stack[-1].tag.name != item.name:
                stack.pop()
            stack.pop().end = item.end
    return stack[0]


def root_name(opening: str) -> str:
    """The name of the first element."""
    return next((item.name for item in scan(opening) if isinstance(item, Tag)), "")


def start_tags(source: str, name: str) -> Iterator[Tag]:
    """The start tags with this name. It is quicker than a whole parse."""
    for found in re.finditer(
        rf"""<!--.*?(?:-->|\Z)|<(?:[\w.-]+:)?({name})(?=[\s/>]){_REST_OF_TAG}""", source, re.DOTALL
    ):
        if found[1]:
            yield Tag(source, *found.span(), found[1], False)


def measures(tag: Tag, *names: str) -> list[float] | None:
    """The values of these attributes, if all are numbers."""
    try:
        values = [float(tag.value(name)) for name in names]
    except ValueError:
        return None
    return values if math.isfinite(sum(values)) else None


def probability(text: str, scale: float = 1) -> float | None:
    """An OCR confidence from 0 to 1, or None if `text` is not one."""
    try:
        value = float(text) / scale
    except ValueError:
        return None
    return value if 0 <= value <= 1 else None


class LayoutFormat(Format):
    """The base of hOCR, ALTO and PAGE."""

    is_markup = True
    has_layout = True
    # Files are cut between pages, since a word's language or its other half may be marked anywhere on its page.
    page_boundary: re.Pattern[str] | None = None
    inner_boundary: re.Pattern[str]  # where to cut a page that is too long

    def cut(self, buffer: str) -> int | None:
        if not self.page_boundary:
            return None
        found = self.page_boundary.search(buffer, 4 * BLOCK_CHARACTERS, _LONGEST_PAGE)
        if not found and len(buffer) > _LONGEST_PAGE:
            found = self.inner_boundary.search(buffer, 4 * BLOCK_CHARACTERS)
        return found.end() if found else None

    def declared_encoding(self, text: str) -> str | None:
        return declared_in_markup(text)

    def validated(self, pieces: Iterable[str], name: str) -> Iterator[str]:
        """Check that the file is well-formed. expat fetches nothing, and is stopped at the first entity declaration."""
        parser = expat.ParserCreate()
        parser.EntityDeclHandler = lambda *declaration: refuse_entities(name)
        started = False
        try:
            for piece in pieces:
                parser.Parse(piece if started else piece.lstrip())
                started |= bool(piece.strip())
                yield piece
            parser.Parse("", True)
        except expat.ExpatError as error:
            raise InputError(f"{name} is not well-formed {self.name} ({error}); export it again") from None


def refuse_entities(name: str) -> NoReturn:
    raise InputError(f"{name} declares XML entities, which are never expanded; remove its <!ENTITY> declarations")
