"""Run a parsed query whose words have been expanded into the terms that the collection has.

FTS5 finds the documents. Its language has no alternatives within a phrase or a proximity, so they are multiplied
out; where that gives too many, FTS5 is only asked for documents with all the parts, and `Matcher.spans` checks
their positions. The same check finds what to highlight.
"""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Mapping, Sequence
from itertools import product
from math import prod
from typing import NamedTuple

from spellchan.search.query import AllOf, AnyOf, Node, Phrase, Proximity, phrases

Terms = tuple[str, ...]
Expansions = Mapping[Terms, float]  # what may stand in one place of a phrase, and at what distance
Span = tuple[int, int]  # of positions

_MOST_MULTIPLIED = 200
_DEEPEST = 8  # FTS5's parser has a small stack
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
    """Matches with the choices that lie within `distance`. Under NOT, all choices count."""

    def __init__(self, node: Node, choices: Mapping[Phrase, Sequence[Expansions]], distance: float) -> None:
        self._node, wanted = node, set(phrases(node, unwanted=False))
        self._choices = {
            phrase: [
                [terms for terms, far in place.items() if far <= distance or phrase not in wanted] for place in row
            ]
            for phrase, row in choices.items()
        }
        self._first_terms = {terms[0] for row in self._choices.values() for place in row for terms in place}
        self.filter = self._filter(node, 0)

    def spans(self, terms: Sequence[str]) -> list[Span]:
        """Where the query matches in a document; nowhere if it does not."""
        positions: dict[str, list[int]] = {}
        for at, term in enumerate(terms):
            if term in self._first_terms:
                positions.setdefault(term, []).append(at)
        return sorted(self._spans(self._node, terms, positions))

    def _spans(self, node: Node, terms: Sequence[str], positions: Mapping[str, list[int]]) -> set[Span]:
        match node:
            case Phrase():
                starts: dict[int, int] | None = None  # by the end of what has matched so far
                for place in self._choices[node]:
                    starts = {
                        at + len(choice): at if starts is None else starts[at]
                        for choice in place
                        for at in positions.get(choice[0], ())
                        if (starts is None or at in starts) and tuple(terms[at : at + len(choice)]) == choice
                    }
                return {(start, end) for end, start in (starts or {}).items()}
            case Proximity():
                left, right = (self._spans(side, terms, positions) for side in (node.left, node.right))
                return _close_to(left, right, node.reach) | _close_to(right, left, node.reach)
            case AnyOf():
                return set().union(*(self._spans(option, terms, positions) for option in node.options))
            case AllOf():
                found = [self._spans(part, terms, positions) for part in node.wanted]
                matches = all(found) and not any(self._spans(part, terms, positions) for part in node.unwanted)
                return set().union(*found) if matches else set()

    def _filter(self, node: Node, depth: int) -> FtsExpression:
        if depth > _DEEPEST and not isinstance(node, Phrase):
            return FtsExpression(
                either(self._filter(phrase, depth).text for phrase in phrases(node, unwanted=False)), False
            )
        match node:
            case Phrase():
                if (spelled := self._multiplied(node)) is not None:
                    return FtsExpression(either(map(quoted, spelled)))
                places = [either(map(quoted, place)) for place in self._choices[node]]
                return FtsExpression(f"({' AND '.join(places)})", len(places) == 1)
            case Proximity():
                return self._near_filter(node, depth + 1)
            case AnyOf():
                parts = [self._filter(option, depth + 1) for option in node.options]
                return FtsExpression(either(part.text for part in parts), all(part.is_exact for part in parts))
            case AllOf():
                wanted, unwanted = (
                    [self._filter(part, depth + 1) for part in side] for side in (node.wanted, node.unwanted)
                )
                text = " AND ".join(part.text for part in wanted)
                text += "".join(f" NOT {part.text}" for part in unwanted if part.is_exact)
                return FtsExpression(f"({text})", all(part.is_exact for part in wanted + unwanted))

    def _near_filter(self, node: Proximity, depth: int) -> FtsExpression:
        # Never exact: FTS5 lets the two sides be the very same words.
        left, right = self._multiplied(node.left), self._multiplied(node.right)
        if left and right and len(left) * len(right) <= _MOST_MULTIPLIED:
            return FtsExpression(
                either(f"NEAR({quoted(a)} {quoted(b)}, {node.reach - 1})" for a in left for b in right), False
            )
        return FtsExpression(
            f"({self._filter(node.left, depth).text} AND {self._filter(node.right, depth).text})", False
        )

    def _multiplied(self, node: Node) -> list[Terms] | None:
        if not isinstance(node, Phrase) or prod(map(len, self._choices[node])) > _MOST_MULTIPLIED:
            return None
        return [sum(row, ()) for row in product(*self._choices[node])]


def _close_to(spans: set[Span], others: set[Span], reach: int) -> set[Span]:
    """Those of `spans` that one of `others` follows or precedes within `reach`."""
    starts, ends = sorted(start for start, _ in others), sorted(end for _, end in others)
    return {
        (start, end)
        for start, end in spans
        if bisect_left(starts, end) < bisect_left(starts, end + reach)
        or bisect_right(ends, start - reach) < bisect_right(ends, start)
    }
