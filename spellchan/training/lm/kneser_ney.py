"""Interpolated modified Kneser-Ney estimation, with the conventions of KenLM's lmplz.

    P(w | h) = (a(h w) - D(a(h w))) / Σ a(h ·)  +  backoff(h) · P(w | h without its first word)

The adjusted count `a` is the plain count for the longest n-grams and for those that start a sentence; otherwise it is
the number of distinct words seen before the n-gram. Each order has three discounts D, for adjusted counts of 1, 2 and
more. What they take from a history, with the whole count of each n-gram too rare to keep, is its back-off. Below the
unigrams lies the uniform distribution.
"""

from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np

from spellchan.errors import InputError, OptionError
from spellchan.lm.counting import CountedLevel, balanced_slices, count_ngrams, count_values
from spellchan.lm.kenlm_format import MAX_ORDER
from spellchan.lm.table import (
    BEGIN,
    NEVER,
    SPECIAL_WORDS,
    Floats,
    Integers,
    Level,
    Mask,
    NgramTable,
    from_log10,
    sum_by,
    to_log10,
)

_FALLBACK_DISCOUNTS = (0.0, 0.5, 1.0, 1.5)
_BLOCK_NGRAMS = 1 << 20


def estimate(
    chunks: Iterable[Integers], vocabulary: Sequence[str], order: int, min_counts: Sequence[int] = ()
) -> NgramTable:
    """Estimate a model from chunks of whole sentences, each written as 1, indexes into `vocabulary`, 2.

    An n-gram is kept if it occurs `min_counts[n - 1]` times; a limit also holds for all longer n-grams. Every word
    stays in the vocabulary: one that is unseen or too rare gets only its share of the uniform distribution.
    """
    if not 1 <= order <= MAX_ORDER:
        raise OptionError(f"the n-gram order must be between 1 and {MAX_ORDER}, not {order}")
    if tuple(vocabulary[:3]) != SPECIAL_WORDS:
        raise ValueError(f"the vocabulary must start with {SPECIAL_WORDS}")
    counted = count_ngrams(chunks, len(vocabulary), order)
    if not counted[0].occurrences.any():
        raise InputError("there is no sentence to learn from; give a corpus with some text")
    keep = [level.occurrences >= max([0, *min_counts[: depth + 1]]) for depth, level in enumerate(counted)]
    keep[0][: len(SPECIAL_WORDS)] = True
    _adjust_counts(counted)
    table = NgramTable(list(vocabulary), _smooth_levels(counted, keep))
    keep[0][:] = True
    return table if all(kept.all() for kept in keep) else table.subset(keep)


def _adjust_counts(counted: Sequence[CountedLevel]) -> None:
    for depth, level in enumerate(counted[:-1]):
        predecessors = count_values(counted[depth + 1].suffix, len(level.word))
        np.copyto(level.occurrences, predecessors, where=predecessors > 0)  # only sentence starts have none
    counted[0].occurrences[BEGIN] = 0  # never predicted


def _smooth_levels(counted: list[CountedLevel], keep: Sequence[Mask]) -> list[Level]:
    """Turn counts into probabilities, from the unigrams up. `counted` is emptied to free its memory."""
    levels: list[Level] = []
    lower_log10 = to_log10(np.array([1 / (len(keep[0]) - 1)]))
    for kept in keep:
        level, backoff = _smooth(counted.pop(0), kept, lower_log10)
        if levels:
            levels[-1] = replace(levels[-1], backoff=backoff)
        levels.append(level)
        lower_log10 = level.log10
    levels[0].log10[BEGIN] = NEVER
    return levels


def _smooth(level: CountedLevel, kept: Mask, lower_log10: Floats) -> tuple[Level, Floats]:
    """One order's probabilities and its histories' back-offs, in blocks of histories to bound the memory used."""
    discounts = _discounts(level.occurrences)
    log10, backoff = np.empty(len(kept), np.float32), np.zeros(len(lower_log10), np.float32)
    sizes = count_values(level.context, len(lower_log10))
    end = 0
    for low, high in balanced_slices(sizes, _BLOCK_NGRAMS):
        start, end = end, end + int(sizes[low:high].sum())
        history, counts = level.context[start:end] - low, level.occurrences[start:end]
        discounted = np.where(kept[start:end], counts - discounts[np.minimum(counts, 3)], 0)
        own = discounted / sum_by(history, counts.astype(np.float64), high - low)[history]
        leftover = 1 - sum_by(history, own, high - low)
        log10[start:end] = to_log10(own + leftover[history] * from_log10(lower_log10[level.suffix[start:end]]))
        backoff[low:high] = to_log10(leftover)
    return Level(level.context, level.word, level.suffix, log10, np.zeros(len(kept), np.float32)), backoff


def _discounts(counts: Integers) -> Floats:
    """Chen and Goodman's discounts for counts of 0, 1, 2 and more; fixed ones where the counts are too regular."""
    n = [int(np.count_nonzero(counts == count)) for count in range(5)]
    if all(n[1:4]):
        y = n[1] / (n[1] + 2 * n[2])
        discounts = [count - (count + 1) * y * n[count + 1] / n[count] for count in (1, 2, 3)]
        if min(discounts) > 0:
            return np.array([0.0, *discounts])
    return np.array(_FALLBACK_DISCOUNTS)
