"""Estimate each page's word error rate without gold text, from what the corrector found on it.

The number of wrong words is a Poisson variable whose mean is a weighted sum of `Evidence`. The weights are above 1
because each error that shows stands for some that do not. scripts.fit.quality fits them.
"""

import csv
import heapq
import io
import re
from bisect import bisect_left
from collections.abc import Iterable, Iterator, Sequence
from operator import attrgetter, mul
from typing import IO, NamedTuple, TypeVar

from spellchan.batch.state import RunState
from spellchan.correction.results import Edit, Result, UnknownWord
from spellchan.decoding.pipeline import Span
from spellchan.documents.pages import Box
from spellchan.text.splicing import blanked

Located = TypeVar("Located", Edit, UnknownWord)

COLUMNS = ("file", "page", "words", "edits", "error_rate")

_WORST_NAMED = 5
_MIN_WORDS = 20  # of a page that is named among the worst; the estimate for fewer is mostly chance
_HAN = re.compile("[\u3400-\u9fff]")
_FORMULA_START = ("=", "+", "-", "@", "\t", "\r")


class Evidence(NamedTuple):
    words: float  # that were checked
    edited: float  # words in edits, each counted by its edit's confidence
    doubt: float  # the expected number of wrong edits, which is high where the text is bad
    unknown: float  # words that were kept although the lexicon lacks them
    unknown_names: float  # the same with a capital


WEIGHTS = Evidence(words=0.003, edited=1.089, doubt=2.375, unknown=1.317, unknown_names=0.48)


class PageCount(NamedTuple):
    """`checked` of the page's `words` are the basis of the estimate, and about `errors` of those are wrong."""

    number: int
    words: int
    edits: int
    checked: int
    errors: float
    image: str = ""
    bounds: Box | None = None

    @property
    def error_rate(self) -> float | None:
        return min(self.errors / self.checked, 1.0) if self.checked else None

    def plus(self, other: "PageCount") -> "PageCount":
        """With another part of the same page."""
        sums = {name: getattr(self, name) + getattr(other, name) for name in ("words", "edits", "checked", "errors")}
        return self._replace(**sums)


class PassageEvidence:
    """What was found in a passage. Spans that were `skipped` say nothing; in `unreadable` ones every word is wrong."""

    def __init__(self, result: Result, skipped: Sequence[Span], unreadable: Sequence[Span]) -> None:
        self._result, self._text = result, blanked(result.text, skipped)
        self._readable = blanked(self._text, unreadable)
        self._unknown = sorted(result.unknown, key=attrgetter("start"))

    def within(self, start: int, end: int) -> Evidence:
        edits = _between(self._result.edits, start, end)
        unknown = (word for word in _between(self._unknown, start, end) if self._readable[word.start] != " ")
        capitals = [word[0].isupper() for word in unknown]
        return Evidence(
            len(self._readable[start:end].split()),
            sum(edit.confidence * max(len(edit.original.split()), len(edit.replacement.split())) for edit in edits),
            sum(1 - edit.confidence for edit in edits),
            capitals.count(False),
            capitals.count(True),
        )

    def estimate(self, start: int, end: int) -> tuple[int, float]:
        """How many words count, and how many of them are wrong. None count in Chinese, where errors leave no trace."""
        text, evidence = self._text[start:end], self.within(start, end)
        words = len(text.split())
        if not text.isascii() and len(_HAN.findall(text)) > words:
            return 0, 0.0
        return words, sum(map(mul, WEIGHTS, evidence)) + max(words - evidence.words, 0)


def _between(found: Sequence[Located], start: int, end: int) -> Sequence[Located]:
    key = attrgetter("start")
    return found[bisect_left(found, start, key=key) : bisect_left(found, end, key=key)]


def stored_pages(state: RunState, name: str) -> Iterator[PageCount]:
    for record in state.records(state.pages_part(name)):
        yield PageCount(**record)._replace(bounds=Box(*record["bounds"]) if record["bounds"] else None)


def write_table(pages: Iterable[tuple[str, PageCount]], file: IO[bytes]) -> list[tuple[str, PageCount]]:
    """Write a CSV row for each (file's name, page). Returns the worst pages, worst first."""
    worst: list[tuple[float, int, str, PageCount]] = []
    table = csv.writer(row := io.StringIO())

    def write(*cells: object) -> None:
        table.writerow(cells)
        file.write(row.getvalue().encode(errors="replace"))
        row.seek(0)
        row.truncate()

    write(*COLUMNS)
    for index, (name, page) in enumerate(pages):
        rate = page.error_rate
        path = "./" * name.startswith(_FORMULA_START) + name  # the same file, but no formula to a spreadsheet
        write(path, page.number, page.words, page.edits, "" if rate is None else f"{rate:.4f}")
        if rate is not None and page.checked >= _MIN_WORDS:
            (heapq.heappush if len(worst) < _WORST_NAMED else heapq.heappushpop)(worst, (rate, -index, name, page))
    return [(name, page) for *_, name, page in sorted(worst, reverse=True)]
