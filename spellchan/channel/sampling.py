"""Sample from a channel: give a word an error, drawn by the probabilities of the rules."""

import random
from collections.abc import Mapping

from spellchan.channel.costs import END, LONGEST_SIDE, START


class ErrorSampler:
    def __init__(self, rules: Mapping[tuple[str, str], float]) -> None:
        self._outcomes: dict[str, list[tuple[str, float]]] = {}
        for (meant, seen), cost in rules.items():
            self._outcomes.setdefault(meant, []).append((seen, 10**-cost))

    def damage(self, word: str, rng: random.Random) -> str:
        """The folded `word` with one rule applied, drawn by its probability; as it is if none applies."""
        marked = START + word + END
        results: dict[str, float] = {}
        for start in range(len(marked)):
            for end in range(start + (start == 0), min(start + LONGEST_SIDE, len(marked)) + 1):
                for seen, probability in self._outcomes.get(marked[start:end], ()):
                    result = (marked[:start] + seen + marked[end:]).strip(START + END)
                    # Several rules describe one error with more or less context; the channel takes the likeliest.
                    if result.strip() and result != word and probability > results.get(result, 0):
                        results[result] = probability
        return rng.choices(list(results), list(results.values()))[0] if results else word
