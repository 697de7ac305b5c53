"""A document's prose cut into sentences and paragraphs, so that two readings of it can be compared piece by piece."""

from bisect import bisect_right
from collections.abc import Iterator, Sequence
from itertools import accumulate, pairwise
from typing import Any, NamedTuple

from spellchan.decoding.pipeline import Span
from spellchan.documents.passages import Passage
from spellchan.text.code import code_spans
from spellchan.text.patterns import pattern
from spellchan.text.splicing import merged

# Ends where one piece does. The blanks between two belong to the second.
_PIECE_END = pattern(r"[.!?。！？\n](?:(?<=[.!?])(?=\s++[^\sa-zа-я])|(?<=[。！？])|(?<=\n)(?=[^\S\n]*+\n))")
_NOT_BLANK = pattern(r"\S")

_Spanned = tuple[Any, ...]  # a start, an end, and perhaps a label


class Section(NamedTuple):
    """`size` is its length in the source, with the markup before it. The spans count in `text`."""

    size: int
    text: str
    code: tuple[Span, ...]
    silenced: tuple[Span, ...]
    languages: tuple[tuple[int, int, str], ...]  # where the markup names one, but for the corrector's own


def sections_of(source: str, passage: Passage, language: str) -> list[Section]:
    """They cover all of the source and all of the passage. No code is cut."""
    text = passage.text
    unmarked_code = code_spans(text)
    code, silenced = merged(passage.not_prose(language) + unmarked_code), merged(passage.silenced)
    cuts = [(0, 0), *_cuts(source, passage, text, merged(passage.protected + unmarked_code)), (len(text), len(source))]
    places = [place for place, _ in cuts]
    languages = [marked for marked in passage.languages if marked[2] != language]
    pieces = zip(pairwise(cuts), *(_shared_out(spans, places) for spans in (code, silenced, languages)), strict=True)
    return [Section(last - first, text[start:end], *spans) for ((start, first), (end, last)), *spans in pieces]


def joined(sections: Sequence[Section]) -> Section:
    starts = list(accumulate((len(section.text) for section in sections), initial=0))
    placed = list(zip(starts, sections, strict=False))
    return Section(
        sum(section.size for section in sections),
        "".join(section.text for section in sections),
        tuple((at + start, at + end) for at, section in placed for start, end in section.code),
        tuple((at + start, at + end) for at, section in placed for start, end in section.silenced),
        tuple((at + start, at + end, code) for at, section in placed for start, end, code in section.languages),
    )


def _cuts(source: str, passage: Passage, text: str, whole: list[Span]) -> Iterator[tuple[int, int]]:
    """Places in the text, each with its place in the source: the start of the next line, if that comes before text."""
    done, offset, starts = 0, 0, [start for start, _ in whole]
    for found in _PIECE_END.finditer(text):
        if found.end() <= done:
            continue
        place = done + len(text[done : found.end()].rstrip())
        index = bisect_right(starts, place - 1) - 1
        if place == done or (index >= 0 and place < whole[index][1]):
            continue
        following = _NOT_BLANK.search(text, place)
        if not following:
            return
        end = passage.source_end(place)
        cut = source.find("\n", end, passage.source_offset(following.start())) + 1 or end
        if cut > offset:
            done, offset = place, cut
            yield done, offset


def _shared_out(spans: Sequence[_Spanned], places: list[int]) -> list[tuple[_Spanned, ...]]:
    """For each piece between two places, its part of the spans."""
    shares: list[tuple[_Spanned, ...]] = [()] * (len(places) - 1)
    own: dict[int, list[_Spanned]] = {}
    for start, end, *label in spans:
        index = bisect_right(places, start) - 1
        while index < len(shares) and (at := places[index]) < end:
            own.setdefault(index, []).append((max(start, at) - at, min(end, places[index + 1]) - at, *label))
            index += 1
    for index, found in own.items():
        shares[index] = tuple(found)
    return shares


def differing(old: Sequence[object], new: Sequence[object]) -> tuple[int, int]:
    """How many items two sequences share at their start, and how many others at their end.

    Halving compares whole slices, which for long strings is far quicker than a loop over their letters.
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
