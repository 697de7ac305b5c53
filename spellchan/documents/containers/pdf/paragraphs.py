"""Join a page's lines into text. A PDF does not mark paragraphs, so the distances between the lines decide."""

from collections.abc import Sequence
from itertools import pairwise
from statistics import median_low
from typing import NamedTuple

_PARAGRAPH_STEP = 1.45  # times the page's usual distance between lines


class Baseline(NamedTuple):
    """Points and directions are complex numbers, so that turning a vector is one division."""

    origin: complex
    down: complex  # from the top of a letter to its foot

    def depth_of(self, point: complex) -> float:
        """How far a point lies below this line."""
        return ((point - self.origin) / self.down).real * abs(self.down) if self.down else 0.0


def line_ends(lines: Sequence[Baseline]) -> list[str]:
    """What follows each line: a line end, or two before a wide gap or another column."""
    steps = [line.depth_of(following.origin) for line, following in pairwise(lines)]
    usual = median_low([step for step in steps if step > 0] or [0])
    return ["\n" if 0 <= step <= _PARAGRAPH_STEP * usual else "\n\n" for step in steps] + ["\n"] * bool(lines)
