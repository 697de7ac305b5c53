"""The code in plain text: what stands between backticks, or between two lines of them."""

from collections.abc import Iterator
from typing import NamedTuple

from spellchan.text.patterns import pattern

_FENCES = {sign * 3: pattern(rf"({sign * 3}{sign}*+)[ \t]*+([^`\r\n]*+)(?![^\r\n])") for sign in "`~"}
# It starts with a literal, which `re` finds many times faster than a pattern that starts with a lookbehind.
_SPAN = pattern(r"`(?<![\w`]`)(`?)[^`\s](?:[^`\r\n]{0,200}[^`\s])?`\1(?!`|(?<=[(\[]`)\w)")


class _Fence(NamedTuple):
    start: int  # of its line
    end: int
    marker: str
    info: str


def code_spans(text: str) -> list[tuple[int, int]]:
    spans = list(fenced_blocks(text))
    return spans + [found.span() for found in _SPAN.finditer(text)] if "`" in text else spans


def fenced_blocks(text: str) -> Iterator[tuple[int, int]]:
    """Backticks that are never closed run to the end. Tildes also underline headings, so they need more evidence."""
    opening = None
    for fence in sorted(_fences(text)):
        if opening is None:
            if fence.marker[0] == "`" or fence.info.isalnum() or _follows_blank_line(text, fence.start):
                opening = fence
        elif fence.marker.startswith(opening.marker) and not fence.info:
            yield opening.start, fence.end
            opening = None
    if opening and (opening.marker[0] == "`" or opening.info):
        yield opening.start, len(text)


def has_open_fence(text: str) -> bool:
    """Whether a fence that is never closed makes code of all the rest."""
    text += "\n"  # so that a block that is closed ends before it
    return any(end == len(text) for _, end in fenced_blocks(text))


def _fences(text: str) -> Iterator[_Fence]:
    for marker, fence in _FENCES.items():
        at = text.find(marker)
        while at >= 0:
            start = at
            while start and text[start - 1] in " \t":
                start -= 1
            if (not start or text[start - 1] in "\r\n") and (found := fence.match(text, at)):
                yield _Fence(start, found.end(), *found.groups())
            at = text.find(marker, at + len(marker))


def _follows_blank_line(text: str, offset: int) -> bool:
    return not offset or text[max(offset - 4, 0) : offset].replace("\r\n", "\n").endswith(("\n\n", "\r\r"))
