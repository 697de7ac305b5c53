"""The `custom` attribute of PAGE, in which Transkribus annotates spans of a text: `place {offset:15; length:5;}`."""

import re
from collections.abc import Iterator, Sequence

from rapidfuzz.distance import Levenshtein

from spellchan.text.splicing import Splice

_ANNOTATION = re.compile(r"\s*+(?<![\w.-])([\w.-]++)\s*+\{([^{}]*+)\}")
_NUMBER = re.compile(r"(?<![\w-])(offset|length)(\s*:\s*)(\d{1,9})")
_AS_PRINTED = ("abbrev", "sic", "foreign")


def verbatim_spans(custom: str) -> Iterator[tuple[int, int]]:
    """The spans that someone has marked as right, though they are not words of the language."""
    for found in _ANNOTATION.finditer(custom):
        if found[1] in _AS_PRINTED and (span := _span(found[2])):
            yield span


def is_tagged(custom: str) -> bool:
    """Whether it says more of an element than its place in the reading order."""
    return any(found[1] != "readingOrder" for found in _ANNOTATION.finditer(custom))


def moved_annotations(custom: str, text: str, changes: Sequence[Splice]) -> str:
    """`custom`, with its offsets moved for `text` with `changes` made. An annotation whose text is deleted goes too."""
    changes = _coalesced(changes)

    def moved(found: re.Match[str]) -> str:
        if not (span := _span(found[2])):
            return found[0]
        start, end = _moved(span[0], text, changes, False), _moved(span[1], text, changes, True)
        values = {"offset": start, "length": max(end - start, 0)}
        if span[1] > span[0] and end <= start:
            return ""
        return _NUMBER.sub(lambda number: f"{number[1]}{number[2]}{values[number[1]]}", found[0])

    new = _ANNOTATION.sub(moved, custom)
    return new if custom[:1].isspace() else new.lstrip()


def _span(properties: str) -> tuple[int, int] | None:
    numbers = {name: int(value) for name, _, value in _NUMBER.findall(properties)}
    return (numbers["offset"], numbers["offset"] + numbers["length"]) if len(numbers) == 2 else None


def _coalesced(changes: Sequence[Splice]) -> list[Splice]:
    joined: list[Splice] = []
    for change in changes:
        if joined and joined[-1].end == change.start:
            change = Splice(joined[-1].start, change.end, joined.pop().text + change.text)
        joined.append(change)
    return joined


def _moved(offset: int, text: str, changes: Sequence[Splice], is_end: bool) -> int:
    """Where an offset of `text` lies after the changes. Within a change, the Levenshtein alignment decides."""
    shift = 0
    for start, end, new in changes:
        if start < offset < end:
            steps = Levenshtein.editops(text[start:end], new)
            # A space that is inserted at this very offset stays outside the annotation.
            before = (step for step in steps if step.src_pos < offset - start + (step.tag == "insert" and not is_end))
            return offset + shift + sum((step.tag == "insert") - (step.tag == "delete") for step in before)
        shift += len(new) - (end - start) if end <= offset else 0
    return offset + shift
