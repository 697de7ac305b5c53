"""Find the stretches of a Chinese collection that lie near a query, by exact sub-queries of growing distance.

A stretch is as long as the query, and its distance is the sum over the characters that differ. The sub-queries ask
for the query itself, for its syllables, for a short query with one character swapped for a likely one, and for the
query with one or two places left open. Each has a least distance for whatever it is first to find, so the search
stops as soon as enough documents lie nearer than that.
"""

import sqlite3
from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import combinations, groupby, pairwise
from typing import Protocol

from spellchan.chinese.pinyin import FARTHEST, Pronunciations
from spellchan.chinese.pipeline import confusions_of, pronunciations_of
from spellchan.decoding.pipeline import PipelineConfig
from spellchan.search.matching import Terms, either, quoted

UNLISTED = 4.5  # the cost of a swap that the channel's table lacks, between characters that sound the same
UNRELATED = UNLISTED + FARTHEST / 2

_MOST_READ = 500  # documents for one sub-query
_SHORT = 3  # characters; with a place open such a query matches too much, so the likely swaps are asked for first
_TWO_OPEN = range(4, 17)  # lengths: a shorter query would keep too little, and a longer one has too many pairs


def sounds_of(terms: Sequence[str], readings: Pronunciations) -> list[str]:
    """Each term's syllable without its tone, for none is typed; "0" if it has no reading."""
    return [syllable[:-1] or "0" for syllable in readings.syllables("".join(term[0] for term in terms))]


def grams_of(terms: Sequence[str]) -> list[str]:
    """The terms, with each pair of neighbours between them. A pair is far rarer, and so quicker to search for."""
    return [terms[0], *(gram for one, other in pairwise(terms) for gram in (one + other, other))]


class Metric(Protocol):
    def cost(self, meant: str, seen: str) -> float:
        """Of two terms that differ."""

    def least(self, seen: str) -> tuple[float, float]:
        """The least cost for `seen`: of any other term, and of any that the channel does not list."""


class ByCharacter:
    def cost(self, meant: str, seen: str) -> float:
        return 1

    def least(self, seen: str) -> tuple[float, float]:
        return 1, 1


class ByPinyin:
    def __init__(self, config: PipelineConfig) -> None:
        self._readings = pronunciations_of(config.model)

    def cost(self, meant: str, seen: str) -> float:
        return self._readings.distance(meant, seen)

    def least(self, seen: str) -> tuple[float, float]:
        return 0, 0


class Weighted:
    """The channel's cost, which knows sound, shape and habit; for a swap it lacks, a higher one by sound."""

    def __init__(self, config: PipelineConfig) -> None:
        self._readings, confusions = pronunciations_of(config.model), confusions_of(config)
        self.listed = lru_cache(4096)(lambda seen: {meant: cost for meant, cost, _ in confusions.meant_by(seen)})

    def cost(self, meant: str, seen: str) -> float:
        return self.listed(seen).get(meant) or UNLISTED + self._readings.distance(meant, seen) / 2

    def least(self, seen: str) -> tuple[float, float]:
        return min([UNLISTED, *self.listed(seen).values()]), UNLISTED


class NearPhraseSearch:
    def __init__(self, database: sqlite3.Connection, config: PipelineConfig) -> None:
        self._database, self._readings, self._weighted = database, pronunciations_of(config.model), Weighted(config)
        self._metrics: dict[str, Metric] = {
            "char": ByCharacter(),
            "pinyin": ByPinyin(config),
            "weighted": self._weighted,
        }

    def near(self, query: Terms, distance: str, wanted: int) -> dict[Terms, float]:
        """The stretches that occur, with their distances; enough of them for the `wanted` nearest documents."""
        metric, sounds = self._metrics[distance], sounds_of(query, self._readings)
        stretches: dict[Terms, float] = {query: 0}
        nearest: dict[int, float] = {}  # by document
        for least, expression in sorted(self._sub_queries(query, sounds, metric), key=lambda row: row[0]):
            if sum(far < least for far in nearest.values()) >= wanted:
                break
            select = "SELECT rowid, terms, sounds FROM postings WHERE postings MATCH ? LIMIT ?"
            for document, terms, heard in self._database.execute(select, (expression, max(_MOST_READ, wanted))):
                for stretch in () if document in nearest else _stretches(query, sounds, terms.split(), heard):
                    if stretch not in stretches:
                        costs = (metric.cost(a, b) for a, b in zip(stretch, query, strict=True) if a != b)
                        stretches[stretch] = round(sum(costs), 3)
                    nearest[document] = min(stretches[stretch], nearest.get(document, stretches[stretch]))
        farthest = max(sorted(nearest.values())[:wanted], default=0)
        return {stretch: far for stretch, far in stretches.items() if far <= farthest}

    def _sub_queries(self, query: Terms, sounds: Sequence[str], metric: Metric) -> Iterator[tuple[float, str]]:
        yield 0, _with_open(query, ())
        least = [metric.least(term) for term in query]
        if _most_changes(query):
            yield min(least)[0], f"sounds: {quoted(sounds)}"
            for at, term in enumerate(query):
                if len(query) > _SHORT:
                    yield least[at][0], _with_open(query, (at,))
                    continue
                swapped = ((*query[:at], meant, *query[at + 1 :]) for meant in self._weighted.listed(term))
                yield least[at][0], f"terms: {either(map(quoted, swapped))}"
                yield least[at][1], _with_open(query, (at,))
        for places in combinations(range(len(query)), 2) if _most_changes(query) == 2 else ():
            yield sum(least[at][0] for at in places), _with_open(query, places)


def _most_changes(query: Terms) -> int:
    return 2 if len(query) in _TWO_OPEN else int(len(query) > 1)


def _with_open(query: Terms, places: Sequence[int]) -> str:
    runs = groupby(range(len(query)), key=places.__contains__)
    kept = [[query[at] for at in run] for is_open, run in runs if not is_open]
    grams = (quoted([gram]) for run in kept for gram in (map("".join, pairwise(run)) if len(run) > 1 else run))
    return f"grams: NEAR({' '.join(grams)}, {2 * len(query)})"


def _stretches(query: Terms, sounds: list[str], terms: list[str], heard: str) -> set[Terms]:
    """The stretches of a document with few characters changed, or with the query's sounds."""
    size, changes = len(query), _most_changes(query)
    shared: dict[int, int] = {}
    for at, term in enumerate(terms):
        if term in query:
            for start in (at - place for place, other in enumerate(query) if other == term):
                shared[start] = shared.get(start, 0) + 1
    starts = [start for start, count in shared.items() if count >= size - changes]
    if changes and " ".join(sounds) in heard:
        said = heard.split()
        starts += (at for at, sound in enumerate(said) if sound == sounds[0] and said[at : at + size] == sounds)
    return {tuple(terms[start : start + size]) for start in starts if 0 <= start <= len(terms) - size}
