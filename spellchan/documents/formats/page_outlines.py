"""The polygon of PAGE words that an edit has joined.

It is the rectangle around them, clipped to their line's polygon, because OCR-D refuses a word that leaves its line.
"""

import re
from collections.abc import Iterator, Sequence

from spellchan.documents.layout.xml_tree import Element
from spellchan.documents.pages import Box
from spellchan.text.splicing import Splice

Point = tuple[float, float]

_POINT = re.compile(r"(-?\d{1,9}(?:\.\d+)?)\s*,\s*(-?\d{1,9}(?:\.\d+)?)")


def bounding_box(*elements: Element) -> Box | None:
    return _box([point for element in elements for point in _outline(element)])


def merged_outline(words: Sequence[Element], line: Element | None) -> Iterator[Splice]:
    """The splices that give the first word the outline of them all."""
    if not (box := bounding_box(*words)):
        return
    left, top, right, bottom = box
    outline: list[Point] = [(left, top), (right, top), (right, bottom), (left, bottom)]
    within = _clipped(_outline(line), box) if line else []
    inner = _box(within)
    if inner and len(within) > 3 and set(within) != set(outline) and inner.right - inner.left > 0.9 * (right - left):
        outline = within
    for coords in words[0].elements("Coords"):
        if points := coords.elements("Point"):  # the schemas before 2013
            name = re.split(r"\s", coords.tag.source[points[0].tag.start + 1 : points[0].tag.end])[0]
            yield Splice(
                points[0].tag.start,
                points[-1].markup_end,
                "".join(f'<{name} x="{x:.0f}" y="{y:.0f}"/>' for x, y in outline),
            )
        else:
            yield from coords.tag.with_value("points", " ".join(f"{x:.0f},{y:.0f}" for x, y in outline))


def _outline(element: Element) -> list[Point]:
    written = (
        coords.tag.value("points")
        or " ".join(f"{p.tag.value('x')},{p.tag.value('y')}" for p in coords.elements("Point"))
        for coords in element.elements("Coords")
    )
    return [(float(x), float(y)) for x, y in _POINT.findall(" ".join(written))]


def _box(points: Sequence[Point]) -> Box | None:
    return Box.around(Box(x, y, x, y) for x, y in points)


def _clipped(outline: list[Point], box: Box) -> list[Point]:
    """Sutherland and Hodgman's algorithm: cut away what lies beyond each side of the box in turn."""
    for axis, limit, sign in ((0, box.left, 1), (0, box.right, -1), (1, box.top, 1), (1, box.bottom, -1)):
        kept: list[Point] = []
        for one, other in zip(outline, outline[1:] + outline[:1], strict=True):
            depth, other_depth = sign * (one[axis] - limit), sign * (other[axis] - limit)
            kept += [one] * (depth >= 0)
            if depth * other_depth < 0:
                share = depth / (depth - other_depth)
                kept.append((one[0] + share * (other[0] - one[0]), one[1] + share * (other[1] - one[1])))
        outline = kept
    return _without_collinear([(round(x), round(y)) for x, y in outline])


def _without_collinear(outline: list[Point]) -> list[Point]:
    """Drop the points in line with their neighbours. That removes spikes, which make a polygon invalid."""
    index = 0
    while index < len(outline) and len(outline) > 2:
        (ax, ay), (bx, by), (cx, cy) = outline[index - 1], outline[index], outline[(index + 1) % len(outline)]
        if (bx - ax) * (cy - by) == (by - ay) * (cx - bx):
            del outline[index]
            index = max(index - 1, 0)
        else:
            index += 1
    return outline
