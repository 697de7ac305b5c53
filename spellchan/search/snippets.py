"""Choose the part of a document to show for a hit."""

import re
from bisect import bisect_left
from typing import NamedTuple

from spellchan.search.matching import Matcher, Span
from spellchan.search.terms import terms_with_offsets

WIDTH = 240  # characters; a line no longer than this is shown whole

_BREAKS = re.compile(r"[\x00-\x08\n-\x1f\x7f-\x9f\u2028\u2029]")


class Snippet(NamedTuple):
    line: int  # of the document's text, from 0
    text: str
    highlights: tuple[Span, ...]


def snippet(text: str, stored_terms: str, matcher: Matcher) -> Snippet:
    """The lines around the place where the most distinct matches lie close together."""
    located = list(terms_with_offsets(text, set(stored_terms.split())))
    spans = matcher.spans([term for term, _, _ in located])
    marks = _merged([(located[start][1], located[end - 1][2]) for start, end in spans]) or [(0, 0)]

    def close_after(at: int) -> list[Span]:
        return marks[at : bisect_left(marks, (marks[at][0] + WIDTH // 2, 0))]

    def rank(at: int) -> tuple[int, int]:
        firsts = {text[start:end].lower(): end for start, end in reversed(close_after(at))}
        return len(firsts), -text.count("\n", marks[at][0], max(firsts.values()))

    shown = close_after(max(range(len(marks)), key=rank))
    firsts = {text[start:end].lower(): end for start, end in reversed(shown)}
    start, end = _window(text, shown[0][0], max(firsts.values()))
    highlights = tuple((max(a, start) - start, min(b, end) - start) for a, b in marks if a < end and b > start)
    # A document's control characters must not reach a terminal.
    return Snippet(text.count("\n", 0, shown[0][0]), _BREAKS.sub(" ", text[start:end]), highlights)


def _merged(spans: list[Span]) -> list[Span]:
    merged: list[Span] = []
    for start, end in spans:
        if merged and start < merged[-1][1] and end - merged[-1][0] <= WIDTH:
            merged[-1] = (merged[-1][0], max(end, merged[-1][1]))
        elif not merged or start >= merged[-1][1]:
            merged.append((start, end))
    return merged


def _window(text: str, first: int, last: int) -> Span:
    start, end = text.rfind("\n", 0, first) + 1, text.find("\n", last)
    end = len(text) if end < 0 else end
    if end - start <= WIDTH:
        return start, end
    margin = max(WIDTH - (last - first), 0) // 2
    if start < first - margin:
        start = text.find(" ", first - margin, first) + 1 or first - margin
    if end > last + margin:
        end = max(text.rfind(" ", last, last + margin), 0) or last + margin
    return start, end
