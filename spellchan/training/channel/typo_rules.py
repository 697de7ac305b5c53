"""Learn the channel for typed text from misspellings: Brill-Moore substring rules, and the rates of keyboard slips."""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass

from spellchan.channel.keyboards import is_slip, neighbouring_keys
from spellchan.channel.rules import Rule, RuleCounts

_SMOOTHING = 60.0


@dataclass(frozen=True)
class TypingChannel:
    rules: dict[Rule, float]
    slips: dict[str, float]  # what it costs to hit a neighbouring key "instead" of a letter, or "along" with it


def train_typing_channel(
    pairs: Iterable[tuple[str, str, float]],
    keyboard: str,
    sound_key: Callable[[str], str],
    *,
    min_count: float,
    discount: float,
) -> TypingChannel:
    """Learn from (misspelling, word, weight). Costs are conditional on the word being misspelled.

    Hitting an adjacent key, if that changes the word's sound, is a typographic error and counts towards the rate of
    slips. The rest are cognitive errors, which are the same on any keyboard, and the rules are learned from them.
    """
    counts = RuleCounts()
    slips = {"instead": 1.0, "along": 1.0}
    for seen, meant, weight in pairs:
        if is_slip(meant, seen, keyboard) and sound_key(meant) != sound_key(seen):
            slips["instead" if len(seen) == len(meant) else "along"] += weight
            counts.add_opportunities(meant, weight)
        else:
            counts.add(meant, seen, weight)
    # Costs rise with a key's distance, so the nearest keys take about twice an even share.
    chances = sum(counts.opportunities[letter] for letter, _ in neighbouring_keys(keyboard)) / 2 + 1000
    slip_costs = {"instead": math.log10(chances / slips["instead"]), "along": math.log10(2 * chances / slips["along"])}
    return TypingChannel(
        counts.costs(min_count, discount, _SMOOTHING), {kind: round(cost, 2) for kind, cost in slip_costs.items()}
    )
