"""Carry the second pass's verdicts along while a document is edited, until it has looked at the new text.

A verdict is a finding of the second pass, or one of the first pass that it replaced or withdrew. It moves with its
text, and lapses when its word or the next one on either side changes. Wherever there is none, the first pass decides.
"""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence

from spellchan.editors.live import LiveDocument, LiveFinding
from spellchan.editors.sections import common_ends
from spellchan.text.patterns import pattern

_NEXT_WORD = pattern(r"[^\w.!?。！？\n]{0,20}+\w{0,20}+")  # within the sentence and the line
_MOST_NEIGHBOUR = 40  # characters
_MOST_DRIFT = 2_000  # characters that a verdict between two simultaneous changes is looked for, beyond their growth


class Verdicts:
    def __init__(self, text: str, found: Sequence[LiveFinding], replaced: Sequence[LiveFinding]) -> None:
        """`found` are the second pass's findings in `text`, and `replaced` the first pass's."""
        self._text, self._found, self._replaced, self._is_current = text, list(found), list(replaced), True

    def findings(self, text: str, first_pass: LiveDocument) -> list[LiveFinding]:
        """What to show for `text`, with which `first_pass` is up to date."""
        if text != self._text:
            old, new = f"\n{self._text}\n", f"\n{text}\n"  # so that every word has a character on each side
            self._found, self._replaced = (list(_moved(some, old, new)) for some in (self._found, self._replaced))
            self._text, self._is_current = text, False
        if self._is_current:
            return self._found
        kept, replaced = first_pass.still_in_prose(self._found), {(one.start, one.end) for one in self._replaced}
        starts, ends = [one.start for one in kept], [one.end for one in kept]
        unjudged = (
            one
            for one in first_pass.findings
            if (one.start, one.end) not in replaced and bisect_right(ends, one.start) >= bisect_left(starts, one.end)
        )
        return sorted([*kept, *unjudged], key=lambda one: one.start)


def _moved(findings: Sequence[LiveFinding], old: str, new: str) -> Iterator[LiveFinding]:
    """Those whose neighbourhood is in `new` too, at their offsets there. Both texts have one character prefixed."""
    (head, tail), growth, done = common_ends(old, new), len(new) - len(old), 0
    for finding in findings:
        first, last = _neighbourhood(old, finding.start + 1, finding.end + 1)
        if last <= head:
            place = first
        elif first >= len(old) - tail:
            place = first + growth
        else:
            size, reach = last - first, abs(growth) + _MOST_DRIFT
            lowest = max(min(first, head), first - reach)
            highest = min(max(last + growth, len(new) - tail), last + reach)
            place = new.find(old[first:last], lowest, highest)
            if place < 0 or new.find(old[first:last], place + size, highest) >= 0:  # gone, or ambiguous
                continue
        start, end = finding.start + place - first, finding.end + place - first
        if start >= done:  # they must stay in order
            done = end
            yield LiveFinding(start, end, finding.cause)


def _neighbourhood(text: str, start: int, end: int) -> tuple[int, int]:
    """The span with the word on each side, and the character that ends each of those."""
    before = _NEXT_WORD.match(text[max(start - _MOST_NEIGHBOUR, 0) : start][::-1])
    after = _NEXT_WORD.match(text, end)
    assert before and after  # the pattern also matches nothing
    return start - before.end() - 1, after.end() + 1
