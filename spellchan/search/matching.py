"""Match a parsed query whose words have been expanded into terms of the collection.

SQLite's FTS5 finds the documents. Its syntax has no alternatives within a phrase or a proximity, so all combinations
are listed. Where there are too many, FTS5 is asked only for documents with all the parts, and `Matcher.spans` checks
their positions. The same check finds what to highlight.
"""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Mapping, Sequence
from itertools import product
from math import inf, prod
from typing import NamedTuple

from spellchan.search.query import AllOf, AnyOf, Node, Phrase, Proximity, phrases

Terms = tuple[str, ...]
Expansions = Mapping[Terms, float]  # what one word of a phrase may match, each with its distance
Span = tuple[int, int]  # of term positions in a document

_MAX_COMBINATIONS = 200
_MAX_DEPTH = 8  # FTS5's parser has a small stack
_NOTHING = '""'


class FtsExpression(NamedTuple):
    """An FTS5 expression. Unless `is_exact`, it also lets through some documents that do not match."""

    text: str
    is_exact: bool = True


def quoted(terms: Iterable[str]) -> str:
    """An FTS5 phrase, in which nothing is an operator."""
    return '"' + " ".join(terms).replace('"', '""') + '"'


def either(expressions: Iterable[str]) -> str:
    return f"({' OR '.join(expressions) or _NOTHING})"


class Matcher:
    """Matches a query with the expansions that are within `distance`. Under NOT, all expansions count."""

    def __init__(self, node: Node, expansions: Mapping[Phrase, Sequence[Expansions]], distance: float) -> None:
        self._node, required = node, set(phrases(node, negated=False))
        self._expansions = {
            phrase: [_within(alternatives, distance if phrase in required else inf) for alternatives in row]
            for phrase, row in expansions.items()
        }
        self._first_terms = {
            terms[0] for row in self._expansions.values() for alternatives in row for terms in alternatives
        }
        self.filter = self._filter(node, 0)

    def spans(self, terms: Sequence[str]) -> list[Span]:
        """The spans at which the query matches a document. Empty if it does not match."""
        positions: dict[str, list[int]] = {}
        for at, term in enumerate(terms):
            if term in self._first_terms:
                positions.setdefault(term, []).append(at)
        return sorted(self._spans(self._node, terms, positions))

    def _spans(self, node: Node, terms: Sequence[str], positions: Mapping[str, list[int]]) -> set[Span]:
        match node:
            case Phrase():
                starts: dict[int, int] | None = None  # the start of each partial match, by its end
                for alternatives in self._expansions[node]:
                    starts = {
                        at + len(expansion): at if starts is None else starts[at]
                        for expansion in alternatives
                        for at in positions.get(expansion[0], ())
                        if (starts is None or at in starts) and tuple(terms[at : at + len(expansion)]) == expansion
                    }
                return {(start, end) for end, start in (starts or {}).items()}
            case Proximity():
                left, right = (self._spans(side, terms, positions) for side in (node.left, node.right))
                return _close_to(left, right, node.reach) | _close_to(right, left, node.reach)
            case AnyOf():
                return set().union(*(self._spans(option, terms, positions) for option in node.options))
            case AllOf():
                found = [self._spans(part, terms, positions) for part in node.required]
                matches = all(found) and not any(self._spans(part, terms, positions) for part in node.negated)
                return set().union(*found) if matches else set()

    def _filter(self, node: Node, depth: int) -> FtsExpression:
        if depth > _MAX_DEPTH and not isinstance(node, Phrase):
            return FtsExpression(
                either(self._filter(phrase, depth).text for phrase in phrases(node, negated=False)), False
            )
        match node:
            case Phrase():
                if (combinations := self._combinations(node)) is not None:
                    return FtsExpression(either(map(quoted, combinations)))
                parts_of_phrase = [either(map(quoted, alternatives)) for alternatives in self._expansions[node]]
                return FtsExpression(f"({' AND '.join(parts_of_phrase)})", len(parts_of_phrase) == 1)
            case Proximity():
                return self._near_filter(node, depth + 1)
            case AnyOf():
                parts = [self._filter(option, depth + 1) for option in node.options]
                return FtsExpression(either(part.text for part in parts), all(part.is_exact for part in parts))
            case AllOf():
                required, negated = (
                    [self._filter(part, depth + 1) for part in side] for side in (node.required, node.negated)
                )
                text = " AND ".join(part.text for part in required)
                text += "".join(f" NOT {part.text}" for part in negated if part.is_exact)
                return FtsExpression(f"({text})", all(part.is_exact for part in required + negated))

    def _near_filter(self, node: Proximity, depth: int) -> FtsExpression:
        # Never exact: FTS5 lets both sides match the same occurrence.
        left, right = self._combinations(node.left), self._combinations(node.right)
        if left and right and len(left) * len(right) <= _MAX_COMBINATIONS:
            return FtsExpression(
                either(f"NEAR({quoted(a)} {quoted(b)}, {node.reach - 1})" for a in left for b in right), False
            )
        return FtsExpression(
            f"({self._filter(node.left, depth).text} AND {self._filter(node.right, depth).text})", False
        )

    def _combinations(self, node: Node) -> list[Terms] | None:
        if not isinstance(node, Phrase) or prod(map(len, self._expansions[node])) > _MAX_COMBINATIONS:
            return None
        return [sum(row, ()) for row in product(*self._expansions[node])]


def _within(expansions: Expansions, limit: float) -> list[Terms]:
    return [terms for terms, distance in expansions.items() if distance <= limit]


def _close_to(spans: set[Span], others: set[Span], reach: int) -> set[Span]:
    """Those of `spans` that one of `others` follows or precedes within `reach`."""
    starts, ends = sorted(start for start, _ in others), sorted(end for _, end in others)
    return {
        (start, end)
        for start, end in spans
        if bisect_left(starts, end) < bisect_left(starts, end + reach)
        or bisect_right(ends, start - reach) < bisect_right(ends, start)
    }
