"""Cut versions of a text, whose lines may differ, into short rows that correspond.

Aligning whole texts takes quadratic time. So their words are aligned in a window, of which the start is kept, up to a
run of equal words; then the window moves on. It is widened where few words are equal, as where pages are missing.
The rows are cut on that alignment, so their edit distances add up to that of the whole.
"""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from rapidfuzz.distance import Levenshtein

from spellchan.evaluation.metrics import word_spans

_WINDOW, _WIDEST_WINDOW = 16_000, 64_000  # words
_SURE_RUN = 4  # equal words in a row, which is seldom chance
_SHORT_ROW, _LONG_ROW, _LONGEST_ROW = 6, 40, 400  # words of the gold text


class _Counterpart(NamedTuple):
    """For a word of the gold text: how many words of the other text it has passed, and whether the last is equal."""

    passed: int
    is_equal: bool


def aligned_spans(gold: str, *others: str) -> Iterator[list[tuple[int, int]]]:
    """For each row, its span in `gold` and in each of the others. The rows cover the texts."""
    texts, numbers = (gold, *others), dict[str, int]()
    spans = [list(word_spans(text)) for text in texts]
    words = [[numbers.setdefault(word, len(numbers)) for word, _, _ in own] for own in spans]
    counterparts = [list(_counterparts(words[0], other)) for other in words[1:]]
    cuts, last = [[0] * len(texts)], 0
    for index, places in enumerate(zip(*counterparts, strict=True), 1):
        if (length := index - last) < _SHORT_ROW or index == len(words[0]):
            continue
        passed = (index, *(place.passed for place in places))
        gaps = [_gap(*one) for one in zip(texts, spans, passed, strict=True)]
        is_line_end = any("\n" in text[start:end] for text, (start, end) in zip(texts, gaps, strict=True))
        if length >= _LONGEST_ROW or (all(place.is_equal for place in places) and (is_line_end or length >= _LONG_ROW)):
            cuts.append([_after_space(text, *gap) for text, gap in zip(texts, gaps, strict=True)])
            last = index
    for starts, ends in pairwise([*cuts, [len(text) for text in texts]]):
        yield list(zip(starts, ends, strict=True))


def word_errors(gold: str, other: str) -> int:
    """The edit distance between their words."""
    rows = ((gold[slice(*one)], other[slice(*two)]) for one, two in aligned_spans(gold, other))
    return sum(row_errors(*row) for row in rows)


def row_errors(gold: str, other: str) -> int:
    return Levenshtein.distance(*([word for word, _, _ in word_spans(text)] for text in (gold, other)))


def _counterparts(gold: Sequence[int], other: Sequence[int]) -> Iterator[_Counterpart]:
    done, passed, width = 0, 0, _WINDOW
    while done < len(gold):
        steps = Levenshtein.opcodes(gold[done : done + width], other[passed : passed + width]).as_list()
        if done + width < len(gold) or passed + width < len(other):
            steps = _first_half(steps, width // 2)
            sure = [
                at for at, (tag, start, end, _, _) in enumerate(steps) if tag == "equal" and end - start >= _SURE_RUN
            ]
            if 2 * sum(steps[at][2] - steps[at][1] for at in sure) < width // 2 and width < _WIDEST_WINDOW:
                width *= 2
                continue
            steps, width = (steps[: sure[-1] + 1], _WINDOW) if sure else (steps, width)
        for tag, start, end, other_start, other_end in steps:
            for step in range(1, end - start + 1):
                yield _Counterpart(passed + min(other_start + step, other_end), tag == "equal")
        done, passed = done + steps[-1][2], passed + steps[-1][4]


def _first_half(steps: list[tuple[str, int, int, int, int]], half: int) -> list[tuple[str, int, int, int, int]]:
    """The steps until either text has passed `half` words. Nearer the window's edge, the alignment is distorted."""
    kept = []
    for tag, start, end, other_start, other_end in steps:
        rooms = [half - start] * (end > start) + [half - other_start] * (other_end > other_start)
        room = min(rooms)
        kept.append((tag, start, min(end, start + room), other_start, min(other_end, other_start + room)))
        if kept[-1][2] >= half or kept[-1][4] >= half:
            break
    return kept


def _gap(text: str, words: list[tuple[str, int, int]], passed: int) -> tuple[int, int]:
    """What stands between the last word that was passed and the next."""
    return words[passed - 1][2] if passed else 0, words[passed][1] if passed < len(words) else len(text)


def _after_space(text: str, start: int, end: int) -> int:
    """Punctuation stays with the word that it touches."""
    space = next((at for at in range(start, end) if text[at].isspace()), None)
    return start if space is None else end - len(text[space:end].lstrip())
