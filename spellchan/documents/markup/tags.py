"""A tag of XML or HTML with its offsets, and how the text in and around it is escaped."""

import re
from operator import methodcaller
from typing import NamedTuple

from spellchan.documents.escaping import Escaping
from spellchan.documents.offset_map import Fragment
from spellchan.text.patterns import pattern
from spellchan.text.splicing import Splice

_REFERENCE = pattern(r"&#?\w{1,32};")
_IN_TEXT = {"&": "&amp;", "<": "&lt;", ">": "&gt;"}


def _unescaped(reference: str) -> str:
    from html import unescape  # its table of names is slow to load, and most documents have none

    return unescape(reference)


def _escaping(references: dict[str, str]) -> Escaping:
    return Escaping(_REFERENCE, _unescaped, methodcaller("translate", str.maketrans(references)))


TEXT = _escaping(_IN_TEXT)
ATTRIBUTE = _escaping(_IN_TEXT | {'"': "&quot;"})
SINGLE_QUOTED = _escaping(_IN_TEXT | {"'": "&apos;"})

_ATTRIBUTE = pattern(r"""\s([\w:.-]++)\s*+=\s*+(?:"([^"]*+)"|'([^']*+)'|([^\s"'>]++))""")


class Tag(NamedTuple):
    """A start or end tag. `name` lacks its namespace prefix. A self-closing element gives one tag of each kind."""

    source: str
    start: int
    end: int
    name: str
    closing: bool

    def attribute(self, name: str) -> Fragment | None:
        if not (found := self._find(name)):
            return None
        group = found.lastindex or 2
        return Fragment(self.source, *found.span(group), SINGLE_QUOTED if group == 3 else ATTRIBUTE)

    def value(self, name: str) -> str:
        fragment = self.attribute(name)
        return fragment.text if fragment else ""

    def with_value(self, name: str, value: str) -> list[Splice]:
        """The splices that give an existing attribute this value."""
        fragment = self.attribute(name)
        return fragment.replaced(value) if fragment and fragment.text != value else []

    def without(self, name: str) -> list[Splice]:
        """The splices that remove an attribute."""
        return [Splice(*found.span(), "")] if (found := self._find(name)) else []

    def _find(self, name: str) -> re.Match[str] | None:
        if self.source.find(name, self.start, self.end) < 0:
            return None
        return next(
            (found for found in _ATTRIBUTE.finditer(self.source, self.start, self.end) if found[1] == name), None
        )
