"""Learn a channel's rules from pairs of what was meant and what was seen.

Each pair is aligned, and each stretch that differs is counted as a rule: bare, and with every choice of the letters
around it that fits in three a side. A rule's probability is its count over how often its `meant` side was there
to go wrong.
"""

import math
import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field

from rapidfuzz.distance import Levenshtein

from spellchan.channel.costs import END, LONGEST_SIDE, START

Rule = tuple[str, str]

_LONGEST = LONGEST_SIDE - 1  # letters; a mark for the start or end comes on top
_UNWRITABLE = re.compile(
    "[\0-\x03\ud800-\udfff\U00010000-\U0010ffff]"
)  # in a rule's 16-bit units, or in a saved channel


@dataclass
class RuleCounts:
    """`context` is how many unchanged letters a rule may include."""

    context: int = 2
    rules: dict[Rule, float] = field(default_factory=lambda: defaultdict(float))
    chances: dict[str, float] = field(default_factory=lambda: defaultdict(float))

    def add(self, meant: str, seen: str, weight: float = 1.0) -> None:
        """Count a pair. `meant` is in lower case; a capital in `seen` matches its small letter."""
        self.add_chances(meant, weight)
        self.add_rules(meant, seen, weight)

    def add_rules(self, meant: str, seen: str, weight: float = 1.0) -> None:
        for rule in dict.fromkeys(rules_in(meant, seen, self.context)):
            self.rules[rule[1:]] += weight

    def add_chances(self, meant: str, weight: float = 1.0) -> None:
        """Count each stretch of a word as a chance to go wrong."""
        marked, chances = START + meant + END, self.chances
        chances[""] += weight * (len(meant) + 1)
        for size in range(1, LONGEST_SIDE + 1):
            for start in range(len(marked) - size + 1):
                chances[marked[start : start + size]] += weight

    def costs(self, least_count: float, discount: float, smoothing: float) -> dict[Rule, float]:
        """The cost of each rule counted often enough. Rare ones are marked down, as the cheapest always wins."""
        return {
            rule: -math.log10(min((count - discount) / (self.chances[rule[0]] + smoothing), 0.9))
            for rule, count in self.rules.items()
            if count >= least_count
        }


def rules_in(meant: str, seen: str, context: int) -> Iterator[tuple[int, str, str]]:
    """The rules that a pair bears out, each as (place, meant side, seen side)."""
    if _UNWRITABLE.search(meant + seen):
        return
    marked, marked_seen = START + meant + END, START + seen + END
    folded = START + "".join(letter.lower()[0] for letter in seen) + END
    changes = _changes(marked, folded)
    for index, (start, end, seen_start, seen_end) in enumerate(changes):
        room_before = start - (changes[index - 1][1] if index else 0)
        room_after = (changes[index + 1][0] if index + 1 < len(changes) else len(marked)) - end
        for before in range(min(room_before, context) + 1):
            for after in range(min(room_after, context - before) + 1):
                sides = marked[start - before : end + after], marked_seen[seen_start - before : seen_end + after]
                if all(len(side) <= LONGEST_SIDE and len(side.strip(START + END)) <= _LONGEST for side in sides):
                    yield start - before, *sides


def _changes(meant: str, seen: str) -> list[tuple[int, int, int, int]]:
    """The stretches that differ. Two that are a letter apart are one if they move that letter, as in ie/ei."""
    changes: list[tuple[int, int, int, int]] = []
    for tag, start, end, seen_start, seen_end in Levenshtein.opcodes(meant, seen).as_list():
        if tag == "equal":
            continue
        if changes:
            first, last, seen_first, _ = changes[-1]
            moved = end - first <= _LONGEST and sorted(meant[first:end]) == sorted(seen[seen_first:seen_end])
            if start == last or moved:
                changes.pop()
                start, seen_start = first, seen_first
        changes.append((start, end, seen_start, seen_end))
    return changes
