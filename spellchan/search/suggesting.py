"""Did you mean: respell a query's words, and let the hits in this collection choose among the respellings.

Words that stand next to each other in a document are much better evidence than words that merely share one. That
is how `flew form munich` gives way to `flew from munich`, although `form` is a word.
"""

import math
from collections.abc import Callable, Mapping

from spellchan.search.matching import Expansions, Matcher
from spellchan.search.query import MOST_WORDS, Node, Phrase, parse, phrases
from spellchan.search.screening import OffensiveFilter
from spellchan.search.term_dictionary import TermDictionary
from spellchan.search.terms import placed_terms, terms

FEW_HITS = 3

_MOST_TRIED = 150
_IN_A_ROW = 10  # a hit with the words in a row counts as this many
_LEAD = 5  # times the query's own evidence, which a respelling needs
_COST_WEIGHT = 0.7

Respelling = tuple[float, tuple[tuple[int, int, str], ...]]  # its cost, and (start, end, term) for each change


class Suggester:
    """`count` gives the hits of a matcher, and `choices` expands a phrase."""

    def __init__(
        self,
        vocabulary: TermDictionary,
        screen: OffensiveFilter,
        count: Callable[[Matcher], int],
        choices: Callable[[Phrase], list[Expansions]],
    ) -> None:
        self._vocabulary, self._screen, self._count, self._choices = vocabulary, screen, count, choices

    def suggest(self, query: str, node: Node) -> str | None:
        hits, evidence = self._evidence(query)
        best, best_score = None, -math.inf
        for cost, changes in self._respellings(query, node, 1 if hits else MOST_WORDS):
            other = respelled(query, changes)
            other_hits, other_evidence = self._evidence(other)
            if other_hits >= max(hits, 1) and other_evidence >= _LEAD * evidence:
                score = math.log10(other_evidence) - _COST_WEIGHT * cost
                best, best_score = (other, score) if score > best_score else (best, best_score)
        return best

    def _respellings(self, query: str, node: Node, most_changes: int) -> list[Respelling]:
        """The cheapest. A word that the collection lacks has to change, if it can."""
        beam: list[Respelling] = [(0, ())]
        asked = set(terms(query))  # repeating another of its words would only drop this one
        for phrase in phrases(node, unwanted=False):
            if phrase.is_loose or any(word.kind != "exact" for word in phrase.words):
                continue
            for term, start, end in placed_terms(query[phrase.start : phrase.end]):
                options = [option for option in self._vocabulary.suggestions(term) if option[0] not in asked]
                changed = [
                    (cost + extra, (*changes, (phrase.start + start, phrase.start + end, other)))
                    for cost, changes in beam
                    if len(changes) < most_changes
                    for other, extra in options
                ]
                beam = sorted(changed + (beam if term in self._vocabulary or not options else []))[:_MOST_TRIED]
        return [(cost, changes) for cost, changes in beam if changes and not self._screen.bars_any(query, changes)]

    def _evidence(self, query: str) -> tuple[int, int]:
        node = parse(query)
        assert node
        choices: Mapping[Phrase, list[Expansions]] = {phrase: self._choices(phrase) for phrase in phrases(node)}
        hits = self._count(Matcher(node, choices, math.inf))
        wanted = phrases(node, unwanted=False)
        if not hits or len(wanted) == 1:
            return hits, hits
        row = {wanted[0]: [place for phrase in wanted for place in choices[phrase]]}
        return hits, hits + _IN_A_ROW * self._count(Matcher(wanted[0], row, math.inf))


def respelled(query: str, changes: tuple[tuple[int, int, str], ...]) -> str:
    for start, end, term in sorted(changes, reverse=True):
        query = query[:start] + term + query[end:]
    return query
