"""Generate respellings of a query for "did you mean", and choose among them by their hits in this collection.

    score = log10(evidence) - 0.7 · channel cost,  where evidence = hits + 10 · hits with the words in a row

Words that are adjacent in a document are much better evidence than words that merely share one. That is how `flew form
munich` is corrected to `flew from munich`, although `form` is a word.
"""

import math
from collections.abc import Callable, Mapping

from spellchan.search.matching import Expansions, Matcher
from spellchan.search.offensive import OffensiveFilter
from spellchan.search.query import MAX_WORDS, Node, Phrase, parse, phrases
from spellchan.search.term_dictionary import TermDictionary
from spellchan.search.terms import terms, terms_with_offsets

FEW_HITS = 3

_BEAM_WIDTH = 150
_ADJACENT_WEIGHT = 10  # added to the evidence for each hit with the words in a row
_MIN_GAIN = 5  # a respelling needs this many times the query's own evidence
_COST_WEIGHT = 0.7

Respelling = tuple[float, tuple[tuple[int, int, str], ...]]  # its cost, and (start, end, term) for each change


class Suggester:
    """`count` gives the hits of a matcher, and `expansions` expands a phrase."""

    def __init__(
        self,
        dictionary: TermDictionary,
        offensive: OffensiveFilter,
        count: Callable[[Matcher], int],
        expansions: Callable[[Phrase], list[Expansions]],
        literal: bool,
    ) -> None:
        self._literal = literal
        self._dictionary, self._offensive, self._count, self._expansions = dictionary, offensive, count, expansions

    def suggest(self, query: str, node: Node) -> str | None:
        hits, evidence = self._evidence(query)
        best, best_score = None, -math.inf
        for cost, changes in self._respellings(query, node, 1 if hits else MAX_WORDS):
            other = respelled(query, changes)
            other_hits, other_evidence = self._evidence(other)
            if other_hits >= max(hits, 1) and other_evidence >= _MIN_GAIN * evidence:
                score = math.log10(other_evidence) - _COST_WEIGHT * cost
                best, best_score = (other, score) if score > best_score else (best, best_score)
        return best

    def _respellings(self, query: str, node: Node, most_changes: int) -> list[Respelling]:
        """The cheapest respellings, by beam search. A word that the collection lacks must change, if it can."""
        beam: list[Respelling] = [(0, ())]
        in_query = set(terms(query))  # changing a word into another of these would only drop it
        for phrase in phrases(node, negated=False):
            if phrase.is_approximate or any(word.kind != "exact" for word in phrase.words):
                continue
            for term, start, end in terms_with_offsets(query[phrase.start : phrase.end]):
                options = [option for option in self._dictionary.suggestions(term) if option[0] not in in_query]
                changed = [
                    (cost + extra, (*changes, (phrase.start + start, phrase.start + end, other)))
                    for cost, changes in beam
                    if len(changes) < most_changes
                    for other, extra in options
                ]
                beam = sorted(changed + (beam if term in self._dictionary or not options else []))[:_BEAM_WIDTH]
        return [(cost, changes) for cost, changes in beam if changes and not self._offensive.blocks_any(query, changes)]

    def _evidence(self, query: str) -> tuple[int, int]:
        node = parse(query, self._literal)
        assert node
        expansions: Mapping[Phrase, list[Expansions]] = {phrase: self._expansions(phrase) for phrase in phrases(node)}
        hits = self._count(Matcher(node, expansions, math.inf))
        required = phrases(node, negated=False)
        if not hits or len(required) == 1:
            return hits, hits
        as_one_phrase = {required[0]: [position for phrase in required for position in expansions[phrase]]}
        return hits, hits + _ADJACENT_WEIGHT * self._count(Matcher(required[0], as_one_phrase, math.inf))


def respelled(query: str, changes: tuple[tuple[int, int, str], ...]) -> str:
    for start, end, term in sorted(changes, reverse=True):
        query = query[:start] + term + query[end:]
    return query
