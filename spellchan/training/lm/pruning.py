"""Stolcke's relative-entropy pruning: drop the n-grams whose loss changes the model least.

Dropping h w makes w back off after h, and shifts the back-off of h for every other word that uses it. The cost is the
relative entropy between the two distributions after h, times how often h occurs.

Stolcke takes that frequency from the model's lower orders. Under Kneser-Ney those count contexts, not occurrences, and
would all but erase sentence starts. Here it comes from running the whole model as a Markov chain for a few steps.
"""

import numpy as np

from spellchan.lm.table import BEGIN, END, Floats, Level, NgramTable, from_log10, leftover_mass, sum_by

_CHAIN_STEPS = 8
_TINY = 1e-9


def prune(table: NgramTable, max_ngrams: int) -> NgramTable:
    """Keep the `max_ngrams` most useful n-grams, with their contexts and suffixes. Unigrams count, and always stay."""
    if sum(table.counts) <= max_ngrams or table.order == 1:
        return table
    frequencies = _history_frequencies(table)
    costs = [np.full(table.counts[0], np.inf)]
    for lower, level, frequency in zip(table.levels, table.levels[1:], frequencies, strict=False):
        costs.append(frequency[level.context] * _divergence(lower, level))
    for depth in range(table.order - 1, 1, -1):
        np.maximum.at(costs[depth - 1], table.levels[depth].context, costs[depth])
        np.maximum.at(costs[depth - 1], table.levels[depth].suffix, costs[depth])
    all_costs, size = np.concatenate(costs), max(max_ngrams, table.counts[0])
    threshold = np.partition(all_costs, -size)[-size]
    keep = all_costs > threshold
    # Shorter n-grams come first and so win ties, as they must against the n-grams that need them.
    keep[np.flatnonzero(all_costs == threshold)[: size - np.count_nonzero(keep)]] = True
    return table.subset(np.split(keep, np.cumsum(table.counts[:-1]))).normalised()


def _divergence(lower: Level, level: Level) -> Floats:
    """For each n-gram, the relative entropy after its history if it alone is dropped."""
    left, left_below = (np.maximum(mass, _TINY)[level.context] for mass in leftover_mass(lower, level))
    own, below = from_log10(level.log10), from_log10(lower.log10)[level.suffix]
    new_backoff = (left + own) / (left_below + below)
    return np.asarray(own * np.log(own / (new_backoff * below)) + left * np.log(left / left_below / new_backoff))


def _history_frequencies(table: NgramTable) -> list[Floats]:
    """For each level but the last, how often the model consults each n-gram as a history while generating text."""
    probabilities = [from_log10(level.log10) for level in table.levels]
    backoffs = [from_log10(level.backoff) for level in table.levels[:-1]]
    states: list[Floats] = [probabilities[0].copy(), *(np.zeros(count) for count in table.counts[1:-1])]
    average: list[Floats] = [np.zeros(count) for count in table.counts[:-1]]
    for _ in range(_CHAIN_STEPS):
        _restart_sentences(table, states)
        visits, states = _step(table, probabilities, backoffs, states)
        # Early steps fade out, yet still smooth the waves that sentences of similar length set off.
        average = [(old + new) / 2 for old, new in zip(average, visits, strict=True)]
    return average


def _restart_sentences(table: NgramTable, states: list[Floats]) -> None:
    for level, mass in zip(table.levels, states, strict=False):
        ended = level.word == END
        states[0][BEGIN] += mass[ended].sum()
        mass[ended] = 0


def _step(
    table: NgramTable, probabilities: list[Floats], backoffs: list[Floats], states: list[Floats]
) -> tuple[list[Floats], list[Floats]]:
    """Generate one word from a distribution over longest known histories: the histories consulted, and the next one."""
    visits: list[Floats] = []
    emitted: list[Floats] = []
    visiting = states[-1]
    handled: Floats | float = 0.0  # the visits in which a longer n-gram has already supplied the word
    for depth in range(table.order - 1, 0, -1):
        level, lower = table.levels[depth], table.levels[depth - 1]
        visits.insert(0, visiting)
        emitted.insert(0, np.maximum(visiting[level.context] - handled, 0) * probabilities[depth])
        backing_off = visiting * backoffs[depth - 1]
        handled = sum_by(level.suffix, backing_off[level.context], len(lower))
        shorter = states[depth - 2] if depth > 1 else np.zeros(1)
        visiting = shorter + sum_by(lower.suffix, backing_off, len(shorter))
    emitted.insert(0, np.maximum(visiting - handled, 0) * probabilities[0])
    longest = emitted.pop()
    emitted[-1] += sum_by(table.levels[-1].suffix, longest, table.counts[-2])
    return visits, emitted
