"""Learn a channel's rules from pairs of an intended and an observed word, as Brill and Moore do.

Each pair is aligned. Each span that differs is counted as a rule, both alone and with every choice of surrounding
letters that fits in three letters a side. A rule's opportunities are the occurrences of its `meant` side:

    P(seen | meant) = (count of the rule - discount) / (opportunities + smoothing)
"""

import math
import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field

from rapidfuzz.distance import Levenshtein

from spellchan.channel.costs import END, LONGEST_SIDE, START

Rule = tuple[str, str]

_MAX_LETTERS = LONGEST_SIDE - 1  # letters; a mark for the start or end comes on top
# What cannot stand in a rule's 16-bit units, or in a saved channel.
_UNWRITABLE = re.compile("[\0-\x03\ud800-\udfff\U00010000-\U0010ffff]")


@dataclass
class RuleCounts:
    """`context` is how many unchanged letters a rule may include."""

    context: int = 2
    rules: dict[Rule, float] = field(default_factory=lambda: defaultdict(float))
    opportunities: dict[str, float] = field(default_factory=lambda: defaultdict(float))

    def add(self, meant: str, seen: str, weight: float = 1.0) -> None:
        """Count a pair. `meant` is in lower case; a capital in `seen` matches its small letter."""
        self.add_opportunities(meant, weight)
        self.add_rules(meant, seen, weight)

    def add_rules(self, meant: str, seen: str, weight: float = 1.0) -> None:
        for rule in dict.fromkeys(rules_in(meant, seen, self.context)):
            self.rules[rule[1:]] += weight

    def add_opportunities(self, meant: str, weight: float = 1.0) -> None:
        """Count each substring of a word as an opportunity for an error."""
        marked, opportunities = START + meant + END, self.opportunities
        opportunities[""] += weight * (len(meant) + 1)
        for size in range(1, LONGEST_SIDE + 1):
            for start in range(len(marked) - size + 1):
                opportunities[marked[start : start + size]] += weight

    def costs(self, least_count: float, discount: float, smoothing: float) -> dict[Rule, float]:
        """The cost of each rule counted often enough. Rare ones are discounted, as the cheapest always wins."""
        return {
            rule: -math.log10(min((count - discount) / (self.opportunities[rule[0]] + smoothing), 0.9))
            for rule, count in self.rules.items()
            if count >= least_count
        }


def rules_in(meant: str, seen: str, context: int) -> Iterator[tuple[int, str, str]]:
    """The rules that a pair shows, each as (position, meant side, seen side)."""
    if _UNWRITABLE.search(meant + seen):
        return
    marked, marked_seen = START + meant + END, START + seen + END
    folded = START + "".join(letter.lower()[0] for letter in seen) + END
    changes = _changes(marked, folded)
    for index, (start, end, seen_start, seen_end) in enumerate(changes):
        unchanged_before = start - (changes[index - 1][1] if index else 0)
        unchanged_after = (changes[index + 1][0] if index + 1 < len(changes) else len(marked)) - end
        for before in range(min(unchanged_before, context) + 1):
            for after in range(min(unchanged_after, context - before) + 1):
                sides = marked[start - before : end + after], marked_seen[seen_start - before : seen_end + after]
                if all(len(side) <= LONGEST_SIDE and len(side.strip(START + END)) <= _MAX_LETTERS for side in sides):
                    yield start - before, *sides


def _changes(meant: str, seen: str) -> list[tuple[int, int, int, int]]:
    """The spans that differ. Two that are a letter apart are merged if they move that letter, as in ie/ei."""
    changes: list[tuple[int, int, int, int]] = []
    for tag, start, end, seen_start, seen_end in Levenshtein.opcodes(meant, seen).as_list():
        if tag == "equal":
            continue
        if changes:
            first, last, seen_first, _ = changes[-1]
            moved = end - first <= _MAX_LETTERS and sorted(meant[first:end]) == sorted(seen[seen_first:seen_end])
            if start == last or moved:
                changes.pop()
                start, seen_start = first, seen_first
        changes.append((start, end, seen_start, seen_end))
    return changes
