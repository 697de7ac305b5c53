"""Replace spans of a string, and map offsets between the string and the result."""

import re
from bisect import bisect_right
from collections.abc import Callable, Iterable
from typing import NamedTuple


class Splice(NamedTuple):
    """Replace source[start:end] with `text`."""

    start: int
    end: int
    text: str


def spliced(text: str, splices: Iterable[tuple[int, int, str]]) -> str:
    """`text` with each (start, end, replacement) applied. They come in order, and do not overlap."""
    pieces: list[str] = []
    done = 0
    for start, end, replacement in splices:
        pieces += (text[done:start], replacement)
        done = end
    pieces.append(text[done:])
    return "".join(pieces)


class Rewritten:
    """source[start:end] with each match of `pattern` replaced by `read(match)`, and maps between their offsets."""

    def __init__(
        self, source: str, start: int, end: int, pattern: re.Pattern[str] | None, read: Callable[[str], str]
    ) -> None:
        self._in_text, self._in_source = [0], [start]  # pairs of offsets in `text` and in the source that correspond
        pieces: list[str] = []
        for found in pattern.finditer(source, start, end) if pattern else ():
            pieces += (source[self._in_source[-1] : found.start()], read(found[0]))
            self._in_text.append(self._in_text[-1] + len(pieces[-2]) + len(pieces[-1]))
            self._in_source.append(found.end())
        self.text = "".join(pieces) + source[self._in_source[-1] : end]

    def source_offset(self, offset: int) -> int:
        """The offset in the source for one in `text`."""
        index = bisect_right(self._in_text, offset) - 1
        return self._in_source[index] + offset - self._in_text[index]

    def text_offset(self, offset: int) -> int:
        """The offset in `text` for one in the source."""
        index = max(bisect_right(self._in_source, offset) - 1, 0)
        return self._in_text[index] + offset - self._in_source[index]


def merged(spans: Iterable[tuple[int, int]]) -> list[tuple[int, int]]:
    """The spans in order, with those that touch or overlap merged."""
    found: list[tuple[int, int]] = []
    for start, end in sorted(spans):
        if found and start <= found[-1][1]:
            start, end = found[-1][0], max(found.pop()[1], end)
        found.append((start, end))
    return found


def blanked(text: str, spans: Iterable[tuple[int, int]], blank: str = " ") -> str:
    """`text` with `blank` for each character in the spans, which may overlap each other or exceed the text."""
    inside = ((max(start, 0), min(end, len(text))) for start, end in merged(spans))
    return spliced(text, [(start, end, blank * (end - start)) for start, end in inside if start < end])
