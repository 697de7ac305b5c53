"""LanguageTool's `data`: a list of pieces of text and of markup."""

import json
import re
from bisect import bisect_left, bisect_right

from spellchan.errors import InputError

_ASTRAL = re.compile("[\U00010000-\U0010ffff]")
_SURROGATE = re.compile("[\ud800-\udfff]")


def annotation(data: str) -> list[dict[str, str]]:
    try:
        document = json.loads(data)
        parts = document["annotation"] if "annotation" in document else [{"text": document["text"]}]
        parts = [
            {key: part[key] for key in ("text", "markup", "interpretAs") if part.get(key) is not None} for part in parts
        ]
        has_surrogate = any(_SURROGATE.search(value) for part in parts for value in part.values())
    except (ValueError, LookupError, TypeError, AttributeError, RecursionError):
        raise InputError('data must be JSON such as {"annotation": [{"text": "A "}, {"markup": "<b>"}]}') from None
    if has_surrogate:
        raise InputError("data holds a lone surrogate, which is not Unicode text")
    if any(("text" in part) == ("markup" in part) for part in parts):
        raise InputError("each item of the annotation needs either text or markup")
    return parts


class MarkedUpText:
    """The text to check, in which markup is dropped or replaced by its `interpretAs`, and a map back to the source."""

    def __init__(self, parts: list[dict[str, str]]) -> None:
        pieces, length, units = [], 0, 0
        self.markup: list[tuple[int, int]] = []
        self._starts: list[int] = []
        self._offsets: list[int] = []
        for part in parts:
            piece = part.get("text", part.get("interpretAs", ""))
            if "markup" in part:
                self.markup.append((length, length + len(piece)))
            self._starts.append(length)
            self._offsets.append(units)
            pieces.append(piece)
            length, units = length + len(piece), units + utf16_units(part.get("text", part.get("markup", "")))
        self.text = "".join(pieces)
        self._astral = [found.start() for found in _ASTRAL.finditer(self.text)]

    def source_offset(self, start: int, end: int) -> int | None:
        """A span's start in the source, in UTF-16 units. None if it contains markup, which an edit would destroy."""
        part = bisect_right(self._starts, start) - 1
        offset = self._offset(part, start)
        last = bisect_right(self._starts, end - 1) - 1
        return offset if self._offset(last, end) - offset == utf16_units(self.text[start:end]) else None

    def _offset(self, part: int, at: int) -> int:
        first = self._starts[part]
        return self._offsets[part] + at - first + bisect_left(self._astral, at) - bisect_left(self._astral, first)


def utf16_units(text: str) -> int:
    return len(text.encode("utf-16-le")) // 2
