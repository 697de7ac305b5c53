"""Divide a document's prose into sections (sentences and paragraphs), by which two versions of it are compared."""

from bisect import bisect_right
from collections.abc import Iterator, Sequence
from itertools import accumulate, pairwise
from typing import Any, NamedTuple

from spellchan.decoding.pipeline import Span
from spellchan.documents.escaping import VERBATIM
from spellchan.documents.offset_map import Fragment
from spellchan.documents.passages import Passage
from spellchan.language.identification import LanguageSpan
from spellchan.text.code import code_spans
from spellchan.text.patterns import pattern
from spellchan.text.splicing import merged

# Matches at the end of a section. The blanks between two sections belong to the second.
_SECTION_END = pattern(r"[.!?。！？\n](?:(?<=[.!?])(?=\s++[^\sa-zа-я])|(?<=[。！？])|(?<=\n)(?=[^\S\n]*+\n))")
_NOT_BLANK = pattern(r"\S")

_LabelledSpan = tuple[Any, ...]  # a start, an end, and perhaps a label


class Section(NamedTuple):
    """`size` is its length in the source, including the markup before it. The spans have offsets in `text`."""

    size: int
    text: str
    protected: tuple[Span, ...]
    silenced: tuple[Span, ...]
    languages: tuple[LanguageSpan, ...]  # named by the markup, except the one language that is being checked

    def as_passage(self) -> Passage:
        passage = Passage.of(Fragment(self.text, 0, len(self.text), VERBATIM))
        passage.protected, passage.silenced = list(self.protected), list(self.silenced)
        passage.languages = list(self.languages)
        return passage


def sections_of(source: str, passage: Passage, language: str) -> list[Section]:
    """The sections cover all of the source and all of the passage, and none ends inside code."""
    text = passage.text
    protected, silenced = merged(passage.protected + code_spans(text)), merged(passage.silenced)
    cuts = [(0, 0), *_cuts(source, passage, text, protected), (len(text), len(source))]
    boundaries = [place for place, _ in cuts]
    languages = [marked for marked in passage.languages if marked[2] != language]
    pieces = zip(
        pairwise(cuts), *(_distributed(spans, boundaries) for spans in (protected, silenced, languages)), strict=True
    )
    return [Section(last - first, text[start:end], *spans) for ((start, first), (end, last)), *spans in pieces]


def joined(sections: Sequence[Section]) -> Section:
    starts = list(accumulate((len(section.text) for section in sections), initial=0))
    placed = list(zip(starts, sections, strict=False))
    return Section(
        sum(section.size for section in sections),
        "".join(section.text for section in sections),
        tuple((at + start, at + end) for at, section in placed for start, end in section.protected),
        tuple((at + start, at + end) for at, section in placed for start, end in section.silenced),
        tuple((at + start, at + end, code) for at, section in placed for start, end, code in section.languages),
    )


def _cuts(source: str, passage: Passage, text: str, protected: list[Span]) -> Iterator[tuple[int, int]]:
    """Each boundary's offset in the text and in the source. The latter is a line's start if one precedes more text."""
    done, offset, starts = 0, 0, [start for start, _ in protected]
    for found in _SECTION_END.finditer(text):
        if found.end() <= done:
            continue
        place = done + len(text[done : found.end()].rstrip())
        index = bisect_right(starts, place - 1) - 1
        if place == done or (index >= 0 and place < protected[index][1]):
            continue
        following = _NOT_BLANK.search(text, place)
        if not following:
            return
        end = passage.source_end(place)
        cut = source.find("\n", end, passage.source_offset(following.start())) + 1 or end
        if cut > offset:
            done, offset = place, cut
            yield done, offset


def _distributed(spans: Sequence[_LabelledSpan], boundaries: list[int]) -> list[tuple[_LabelledSpan, ...]]:
    """For each section between two boundaries, the parts of the spans that lie in it."""
    shares: list[tuple[_LabelledSpan, ...]] = [()] * (len(boundaries) - 1)
    own: dict[int, list[_LabelledSpan]] = {}
    for start, end, *label in spans:
        index = bisect_right(boundaries, start) - 1
        while index < len(shares) and (at := boundaries[index]) < end:
            own.setdefault(index, []).append((max(start, at) - at, min(end, boundaries[index + 1]) - at, *label))
            index += 1
    for index, found in own.items():
        shares[index] = tuple(found)
    return shares


def common_ends(old: Sequence[object], new: Sequence[object]) -> tuple[int, int]:
    """How many items two sequences share at their start, and how many others at their end.

    This is a binary search that compares slices, which for long strings is far quicker than a loop over characters.
    """

    def longest(most: int, from_end: bool) -> int:
        low, high = 0, most
        while low < high:
            middle = (low + high + 1) // 2
            part = slice(-middle, -low or None) if from_end else slice(low, middle)
            low, high = (middle, high) if old[part] == new[part] else (low, middle - 1)
        return low

    head = longest(min(len(old), len(new)), False)
    return head, longest(min(len(old), len(new)) - head, True)
