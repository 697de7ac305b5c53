"""Count a scanner's errors, and estimate a channel's costs from the counts.

Each estimate is smoothed towards the model's own: rate = (count + k · the model's rate) / (opportunities + k).
"""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping
from typing import Any

from rapidfuzz.distance import Levenshtein

from spellchan.channel.costs import count_sides
from spellchan.channel.rules import Rule, RuleCounts
from spellchan.scanned.word_counts import CollectionCounts
from spellchan.text.alignment import differing_pieces, lower_by_letter
from spellchan.text.tokens import Tokenizer

_MAX_EDIT_RATE = 0.8  # a pair with more edits for each letter is more likely misaligned than misread
_MIN_NEW_COUNT = 0.9  # of a rule that the model lacks
_NEW_RULE_DISCOUNT = 0.5
_MIN_CONTEXT_GAIN = 0.3  # every rule slows the search, so one with context must be this much cheaper than without
RULE_SMOOTHING = 400  # k: with this many opportunities, the collection's rate counts as much as the model's
_PRIOR_COUNT = 2  # a rare rule has a greater k, so that its absence from a sample says little
_SPACING_SMOOTHING = 300
_SPECK_SMOOTHING = 150
_SPECK_EXPONENT = 2  # on its confidence: any short word that fits badly looks like a speck


class ErrorCounts:
    def __init__(self) -> None:
        self.counts = RuleCounts(context=1)
        self.spacing: dict[str, float] = defaultdict(float)
        self.specks: dict[str, float] = defaultdict(float)  # by letter
        self.word_counts = CollectionCounts()  # of the words as they are meant
        self.misread = 0.0
        self.lines = 0

    def add(self, other: "ErrorCounts") -> None:
        for own, others in (
            (self.counts.rules, other.counts.rules),
            (self.spacing, other.spacing),
            (self.specks, other.specks),
        ):
            _add_counts(own, others)
        self.word_counts.add(other.word_counts)
        self.misread, self.lines = self.misread + other.misread, self.lines + other.lines

    def add_error(self, seen: str, meant: str, weight: float = 1.0) -> None:
        """`seen` as it stands, with any line break; `meant` folded, or empty for a speck."""
        pieces, words = seen.split(), meant.split()
        if not words:
            weight **= _SPECK_EXPONENT
            self.spacing["stray"] += weight
            for letter in seen:
                self.specks[letter] += weight * (letter.isalnum() or letter == "_")
            return
        if not any(map(str.isalpha, meant)) or meant[0].isdigit():
            return
        if "\n" in seen or "\r" in seen or "- " in seen:
            self.spacing["line_break"] += weight * ("-" not in seen)
            pieces = ["".join(piece.removesuffix("-") for piece in pieces)]
        self.spacing["space_added"] += weight * (len(pieces) > len(words))
        self.spacing["space_lost"] += weight * max(len(words) - len(pieces), 0)
        seen, meant = "".join(pieces), "".join(words)
        if seen.lower() != meant and seen.lower().replace("-", "") == meant:
            self.spacing["hyphen_added"] += weight
        elif seen.lower() != meant and Levenshtein.distance(seen.lower(), meant) <= max(_MAX_EDIT_RATE * len(meant), 2):
            self.misread += weight
            self.counts.add_rules(meant, seen, weight)

    def add_line(self, tokenizer: Tokenizer, noisy: str, gold: str) -> None:
        """Count a line for which the right text is known."""
        self.word_counts.count(tokenizer, gold)
        for seen, meant in _differences(noisy.split(), tokenizer.fold(gold).split()):
            self.add_error(seen, meant)

    def noise(self, usual_rate: float) -> float:
        """log10 of the share of words misread, over `usual_rate`."""
        return round(math.log10((self.misread / usual_rate + 30) / (self.word_counts.total + 30)), 3)

    def rules(
        self, usual: Mapping[Rule, float], noise: float, max_cost: float, min_count: float = _MIN_NEW_COUNT
    ) -> dict[Rule, float]:
        """Each rule's cost. Its rate is smoothed towards the `usual` one, scaled by the noise."""
        opportunities = count_sides({word: n for word, n in self.word_counts.words.items() if word[0].isalpha()})
        exposure, scale, min_rate, rules = _exposure(noise), 10 ** max(noise, 0), 10**-max_cost, {}
        for rule in sorted({*usual, *self.counts.rules}):
            count, chances = self.counts.rules.get(rule, 0.0), exposure * opportunities.get(rule[0], 0)
            if rule in usual:
                prior = min(scale * 10 ** -usual[rule], 1)
                strength = max(_PRIOR_COUNT / prior, RULE_SMOOTHING)
                rate = (count + strength * prior) / (chances + strength)
            else:
                rate = (count - _NEW_RULE_DISCOUNT) / (chances + RULE_SMOOTHING) if count >= min_count else 0
            if rate > min_rate:
                rules[rule] = round(-math.log10(min(rate, 0.9)), 2)
        return without_needless_context(rules)

    def spacing_costs(self, usual: Mapping[str, float], noise: float) -> dict[str, float]:
        costs = {}
        for name, cost in usual.items():
            # The edits that delete or move a word stay as rare as they are.
            exposure = 1 if name in ("stray", "line_break") else _exposure(noise)
            chances = exposure * (self.lines if name == "line_break" else self.word_counts.total)
            prior = 10 ** (noise - cost) / exposure
            rate = (self.spacing[name] + _SPACING_SMOOTHING * prior) / (chances + _SPACING_SMOOTHING)
            costs[name] = round(-math.log10(min(rate, 0.5)), 2)
        return costs

    def speck_costs(self, usual: Mapping[str, float], default_cost: float) -> dict[str, float]:
        total = sum(self.specks.values()) + _SPECK_SMOOTHING
        shares = {
            letter: (self.specks[letter] + _SPECK_SMOOTHING * 10 ** -usual.get(letter, default_cost)) / total
            for letter in sorted({*usual, *self.specks})
            if letter.isalnum() or letter in usual
        }
        return {letter: round(-math.log10(share), 2) for letter, share in shares.items()}


def _exposure(noise: float) -> float:
    """A good scan's rates are scaled up to the usual noise, so that they say only which errors it makes.

    The judge sees for itself how few errors a text has. If the costs said so too, that would count twice.
    """
    return float(10 ** min(noise, 0))


def without_needless_context(costs: Mapping[Rule, float]) -> dict[Rule, float]:
    return {
        rule: cost
        for rule, cost in costs.items()
        if (bare := _without_context(rule)) == rule or cost < costs.get(bare, 99) - _MIN_CONTEXT_GAIN
    }


def _add_counts(own: dict[Any, float], others: Mapping[Any, float]) -> None:
    for key, count in others.items():
        own[key] += count


def _without_context(rule: Rule) -> Rule:
    """The rule without the letter of context that it may have."""
    meant, seen = rule
    if meant[:1] == seen[:1]:
        return meant[1:], seen[1:]
    return (meant[:-1], seen[:-1]) if meant[-1:] == seen[-1:] else rule


def _differences(seen: list[str], meant: list[str]) -> Iterator[tuple[str, str]]:
    """The pieces in which two lines differ, less the punctuation around both."""
    seen_line, meant_line = " ".join(seen), " ".join(meant)
    for start, end, piece in differing_pieces(lower_by_letter(seen_line), meant_line):
        yield from _trimmed(seen_line[start:end], piece)


def _trimmed(seen: str, meant: str) -> Iterator[tuple[str, str]]:
    core = meant.strip("\"'“”‘’()[].,;:!?-—")
    head, _, tail = meant.partition(core) if core else ("", "", "")
    seen = seen.removeprefix(head).removesuffix(tail).strip(".,;: ")
    pieces = seen.split()
    if len(pieces) == 2 and core in map(str.lower, pieces) and min(map(len, pieces)) <= 2:
        yield min(pieces, key=len), ""
    elif seen and core.replace(" ", "").replace("'", "").isalpha():
        yield seen, core
