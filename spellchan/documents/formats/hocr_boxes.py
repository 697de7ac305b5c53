"""Read the bounding boxes in hOCR's `title` attributes, and make new character boxes for a corrected word.

Character boxes are redrawn rather than dropped, because archive-hocr-tools reads a whole page by characters if its
first word has them.
"""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from rapidfuzz.distance import Levenshtein

from spellchan.documents.layout.words import coordinate
from spellchan.documents.layout.xml_tree import Element
from spellchan.documents.markup.tags import TEXT
from spellchan.documents.offset_map import Fragment
from spellchan.documents.pages import Box
from spellchan.text.splicing import Splice

_BOX = re.compile(r"(?<!\w)(?:bbox|x_bboxes)\s+((?:-?\d{1,9}(?:\.\d+)?\s+){3}-?\d{1,9}(?:\.\d+)?)(?=\s*(?:;|$))")
_CONFIDENCE = re.compile(r"x_confs?\s+([\d.]+)")


def box_in(title: str) -> Box | None:
    return Box(*map(float, found[1].split())) if (found := _BOX.search(title)) else None


def with_box(title: str, box: Box) -> str:
    """The title with a new bounding box, and without the polygon that belonged to the old one."""
    title = re.sub(r";\s*poly\b[^;]*|^\s*poly\b[^;]*;?\s*", "", title)
    found = _BOX.search(title)
    return title[: found.start(1)] + " ".join(map(coordinate, box)) + title[found.end(1) :] if found else title


class CharacterBox(NamedTuple):
    text: str
    box: Box
    element: Element | None = None

    @classmethod
    def of(cls, element: Element, fragment: Fragment) -> "CharacterBox | None":
        box = box_in(element.tag.value("title")) if "ocrx_cinfo" in element.tag.value("class") else None
        return cls(fragment.text, box, element) if box and element.end else None


def respelled(own: Sequence[CharacterBox], joined: Sequence[CharacterBox], text: str) -> Splice:
    """Replace a word's `own` character boxes with ones that spell `text`.

    `joined` has the boxes of all the words that were joined to make it, its own among them.
    """
    first, last = own[0].element, own[-1].element
    assert first and last
    letters = [part for one in joined for part in ([one] if len(one.text) == 1 else _spread(one.text, [one]))]
    confidence = _CONFIDENCE.search(first.tag.value("title"))
    indent = first.tag.source[first.removal().start : first.tag.start]
    markup = (_markup(one, f"; {confidence[0]}" if confidence else "") for one in _redrawn(letters, text))
    return Splice(first.tag.start, last.end, indent.join(markup))


def _redrawn(letters: list[CharacterBox], text: str) -> Iterator[CharacterBox]:
    """Unchanged letters keep their boxes, and new ones share the boxes of the letters that they replace."""
    kept = [
        (block.a + step, block.b + step)
        for block in Levenshtein.opcodes("".join(one.text for one in letters), text).as_matching_blocks()
        for step in range(block.size)
    ]
    old_done = new_done = 0
    for old, new in [*kept, (len(letters), len(text))]:
        replaced = letters[old_done:old] or [letters[max(old - 1, 0)]]  # an added letter shares its neighbour's box
        yield from _spread(text[new_done:new], replaced)
        yield from letters[old : old + 1]
        old_done, new_done = old + 1, new + 1


def _spread(text: str, over: Sequence[CharacterBox]) -> Iterator[CharacterBox]:
    """Divide the box around `over` evenly among the letters of `text`."""
    box = Box.around(one.box for one in over)
    assert box
    for index, letter in enumerate(text):
        left, right = (round(box.left + (box.right - box.left) * edge / len(text)) for edge in (index, index + 1))
        yield CharacterBox(letter, box._replace(left=left, right=right))


def _markup(character: CharacterBox, confidence: str) -> str:
    if element := character.element:
        return element.tag.source[element.tag.start : element.end]
    box = " ".join(map(coordinate, character.box))
    return f"<span class='ocrx_cinfo' title='x_bboxes {box}{confidence}'>{TEXT.write(character.text)}</span>"
