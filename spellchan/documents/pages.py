"""Where on the scanned paper a piece of text stands: its page, its line and its box."""

from bisect import bisect_right
from collections.abc import Iterable, Sequence
from operator import attrgetter
from typing import NamedTuple


class Box(NamedTuple):
    """In the file's own units, from the top left corner of the page."""

    left: float
    top: float
    right: float
    bottom: float

    @classmethod
    def around(cls, boxes: Iterable["Box | None"]) -> "Box | None":
        if not (known := [box for box in boxes if box]):
            return None
        lefts, tops, rights, bottoms = zip(*known, strict=True)
        return cls(min(lefts), min(tops), max(rights), max(bottoms))


class Page(NamedTuple):
    """`start` is an offset of a block, or -1 if the page began in an earlier one. `number` counts within the file."""

    start: int
    number: int = 0  # 0 until it is numbered
    image: str = ""  # as the file names it
    bounds: Box | None = None


class WordPlace(NamedTuple):
    """`line` counts a page's lines that have words, and is 0 if unknown. `id` is that of the word's element."""

    line: int
    id: str
    box: Box | None
    angle: int = 0  # of its baseline, in degrees anticlockwise


def numbered(pages: Iterable[Page], previous: Page | None = None) -> tuple[Page, ...]:
    """All the pages that a block has a part of, given those that start in it and the last of the block before."""
    found = [previous._replace(start=-1)] if previous else []
    for page in pages:
        found.append(page._replace(number=page.number or (found[-1].number + 1 if found else 1)))
    return tuple(found[1:] if previous and len(found) > 1 and not found[1].start else found) or (Page(0, 1),)


def page_at(pages: Sequence[Page], offset: int) -> Page:
    return pages[max(bisect_right(pages, offset, key=attrgetter("start")) - 1, 0)]
