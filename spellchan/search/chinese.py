"""Approximate phrase search in Chinese, by exact sub-queries in order of distance.

A match is as long as the query, and its distance is the sum of the costs of the characters that differ. The sub-queries
ask for the query itself, for its syllables, for a short query with one character replaced by a likely confusion, and
for the query with one or two positions left open as wildcards. Each has a lower bound on the distance of any new match
that it finds, so the search stops as soon as enough documents are nearer than the next bound.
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

UNLISTED_COST = 4.5  # of a substitution that the channel lacks, between characters that sound the same
UNRELATED_COST = UNLISTED_COST + FARTHEST / 2

_MAX_DOCUMENTS_READ = 500  # for one sub-query
_SHORT = 3  # characters; with a wildcard such a query matches too much, so likely confusions are tried first
_LENGTHS_FOR_TWO_CHANGES = range(4, 17)  # a shorter query would keep too little; a longer has too many pairs


def sounds_of(terms: Sequence[str], pronunciations: Pronunciations) -> list[str]:
    """Each term's pinyin syllable, without the tone, which nobody types; "0" if it has no pronunciation."""
    return [syllable[:-1] or "0" for syllable in pronunciations.syllables("".join(term[0] for term in terms))]


def grams_of(terms: Sequence[str]) -> list[str]:
    """The terms, interleaved with their bigrams. A bigram is far rarer, and so quicker to search for."""
    return [terms[0], *(gram for one, other in pairwise(terms) for gram in (one + other, other))]


class Metric(Protocol):
    def cost(self, meant: str, seen: str) -> float:
        """The cost of substituting one term for another."""

    def lower_bounds(self, seen: str) -> tuple[float, float]:
        """The least cost of a substitution for `seen`: of any, and of any that the channel does not list."""


class HammingMetric:
    """Every substitution costs 1."""

    def cost(self, meant: str, seen: str) -> float:
        return 1

    def lower_bounds(self, seen: str) -> tuple[float, float]:
        return 1, 1


class PinyinMetric:
    """A substitution costs the distance between the two pronunciations, so a homophone is free."""

    def __init__(self, config: PipelineConfig) -> None:
        self._pronunciations = pronunciations_of(config.model)

    def cost(self, meant: str, seen: str) -> float:
        return self._pronunciations.distance(meant, seen)

    def lower_bounds(self, seen: str) -> tuple[float, float]:
        return 0, 0


class ChannelMetric:
    """The channel's costs, which reflect sound, shape and frequency. A pair that it lacks costs more, by its sound."""

    def __init__(self, config: PipelineConfig) -> None:
        self._pronunciations, confusions = pronunciations_of(config.model), confusions_of(config)
        self.listed = lru_cache(4096)(lambda seen: {meant: cost for meant, cost, _ in confusions.meant_by(seen)})

    def cost(self, meant: str, seen: str) -> float:
        return self.listed(seen).get(meant) or UNLISTED_COST + self._pronunciations.distance(meant, seen) / 2

    def lower_bounds(self, seen: str) -> tuple[float, float]:
        return min([UNLISTED_COST, *self.listed(seen).values()]), UNLISTED_COST


class NearPhraseSearch:
    def __init__(self, database: sqlite3.Connection, config: PipelineConfig) -> None:
        self._database, self._pronunciations = database, pronunciations_of(config.model)
        self._channel_metric = ChannelMetric(config)
        self._metrics: dict[str, Metric] = {
            "char": HammingMetric(),
            "pinyin": PinyinMetric(config),
            "weighted": self._channel_metric,
        }

    def near(self, query: Terms, distance: str, wanted: int) -> dict[Terms, float]:
        """The matches in the collection, with their distances: enough of them for the `wanted` nearest documents."""
        metric, sounds = self._metrics[distance], sounds_of(query, self._pronunciations)
        matches: dict[Terms, float] = {query: 0}
        nearest: dict[int, float] = {}  # by document
        for bound, expression in sorted(self._sub_queries(query, sounds, metric), key=lambda row: row[0]):
            if sum(cost < bound for cost in nearest.values()) >= wanted:
                break
            select = "SELECT rowid, terms, sounds FROM postings WHERE postings MATCH ? LIMIT ?"
            rows = self._database.execute(select, (expression, max(_MAX_DOCUMENTS_READ, wanted)))
            for document, terms, document_sounds in rows:
                if document in nearest:
                    continue
                for match_terms in _matches_in(query, sounds, terms.split(), document_sounds):
                    if match_terms not in matches:
                        costs = (metric.cost(a, b) for a, b in zip(match_terms, query, strict=True) if a != b)
                        matches[match_terms] = round(sum(costs), 3)
                    nearest[document] = min(matches[match_terms], nearest.get(document, matches[match_terms]))
        farthest = max(sorted(nearest.values())[:wanted], default=0)
        return {match_terms: cost for match_terms, cost in matches.items() if cost <= farthest}

    def _sub_queries(self, query: Terms, sounds: Sequence[str], metric: Metric) -> Iterator[tuple[float, str]]:
        """Each (lower bound, FTS5 expression)."""
        yield 0, _with_wildcards(query, ())
        lower_bounds = [metric.lower_bounds(term) for term in query]
        if _most_changes(query):
            yield min(lower_bounds)[0], f"sounds: {quoted(sounds)}"
            for at, term in enumerate(query):
                if len(query) > _SHORT:
                    yield lower_bounds[at][0], _with_wildcards(query, (at,))
                    continue
                swapped = ((*query[:at], meant, *query[at + 1 :]) for meant in self._channel_metric.listed(term))
                yield lower_bounds[at][0], f"terms: {either(map(quoted, swapped))}"
                yield lower_bounds[at][1], _with_wildcards(query, (at,))
        for positions in combinations(range(len(query)), 2) if _most_changes(query) == 2 else ():
            yield sum(lower_bounds[at][0] for at in positions), _with_wildcards(query, positions)


def _most_changes(query: Terms) -> int:
    return 2 if len(query) in _LENGTHS_FOR_TWO_CHANGES else int(len(query) > 1)


def _with_wildcards(query: Terms, positions: Sequence[int]) -> str:
    runs = groupby(range(len(query)), key=positions.__contains__)
    kept = [[query[at] for at in run] for is_open, run in runs if not is_open]
    grams = (quoted([gram]) for run in kept for gram in (map("".join, pairwise(run)) if len(run) > 1 else run))
    return f"grams: NEAR({' '.join(grams)}, {2 * len(query)})"


def _matches_in(query: Terms, sounds: list[str], terms: list[str], document_sounds: str) -> set[Terms]:
    """The spans of a document that differ from the query in few characters, or that sound the same."""
    size, changes = len(query), _most_changes(query)
    shared: dict[int, int] = {}
    for at, term in enumerate(terms):
        if term in query:
            for start in (at - position for position, other in enumerate(query) if other == term):
                shared[start] = shared.get(start, 0) + 1
    starts = [start for start, count in shared.items() if count >= size - changes]
    if changes and " ".join(sounds) in document_sounds:
        syllables = document_sounds.split()
        starts += (
            at for at, sound in enumerate(syllables) if sound == sounds[0] and syllables[at : at + size] == sounds
        )
    return {tuple(terms[start : start + size]) for start in starts if 0 <= start <= len(terms) - size}
