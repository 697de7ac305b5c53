"""Scalar quantisation of log-probabilities: choose the few centres that replace millions of values.

Squared error is least when the density of the centres follows the cube root of the density of the values. Centres
start out that way and Lloyd's iteration refines them. Unlike bins of equal population, this keeps the error small in
the sparse tail of likely n-grams, which are the ones that text uses most.
"""

import numpy as np

from spellchan.lm.table import Floats, Integers

_ROUNDS = 20


def quantise(values: Floats, size: int) -> tuple[Floats, Integers]:
    """`size` centres in ascending order, and the index of the centre nearest to each value."""
    distinct, counts = np.unique(values, return_counts=True)
    centres = distinct if len(distinct) <= size else _fit_centres(distinct.astype(np.float64), counts, size)
    if not len(centres):
        centres = np.zeros(1)
    codes = np.searchsorted(_midpoints(centres.astype(np.float64)), values)
    return np.pad(centres, (0, size - len(centres)), "edge").astype(np.float32), codes


def _fit_centres(values: Floats, counts: Integers, size: int) -> Floats:
    need = np.cumsum(np.cbrt(counts * np.gradient(values) ** 2))
    centres: Floats = np.interp((np.arange(size) + 0.5) * need[-1] / size, need, values)
    count_before = np.append(0, np.cumsum(counts))
    sum_before = np.append(0, np.cumsum(counts * values))
    for _ in range(_ROUNDS):
        edges = np.concatenate([[0], np.searchsorted(values, _midpoints(centres)), [len(values)]])
        members = np.diff(count_before[edges])
        centres = np.where(members > 0, np.diff(sum_before[edges]) / np.maximum(members, 1), centres)
    return np.sort(centres)


def _midpoints(centres: Floats) -> Floats:
    return (centres[1:] + centres[:-1]) / 2
