"""Counting the n-grams of a text, one order at a time.

Each position of the text holds the index of the n-gram that starts there. That index and the next word make one 64-bit
key for the (n+1)-gram, whatever the order and the vocabulary, and sorting the keys counts them. Keys are sorted in
slices of contexts, so memory stays near 12 bytes a word and 16 bytes a distinct n-gram.
"""

from collections.abc import Iterable, Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from spellchan.lm.table import BEGIN, END, Integers, pair_keys, split_keys

_SLICE_WORDS = 1 << 20
_MAX_SLICES = 32  # each slice costs a pass over the text


class CountedLevel(NamedTuple):
    """The distinct n-grams of one order, sorted and linked as in a table's `Level`, and how often each occurs."""

    context: Integers
    word: Integers
    suffix: Integers
    occurrences: Integers


def count_ngrams(chunks: Iterable[Integers], vocabulary_size: int, order: int) -> list[CountedLevel]:
    """Count orders 1 to `order` in chunks of whole sentences, each written as BEGIN, word ids, END."""
    text = _join(chunks, vocabulary_size)
    empty = np.zeros(vocabulary_size, np.int32)
    levels = [
        CountedLevel(empty, np.arange(vocabulary_size, dtype=np.int32), empty, count_values(text, vocabulary_size))
    ]
    starting = text
    for depth in range(1, order):
        level, starting = _count_next(text[depth:], starting, levels[-1].occurrences, depth + 1 < order)
        levels.append(level)
    return levels


def count_values(values: Integers, size: int) -> Integers:
    """How often each of `size` values occurs. Unlike `bincount`, this makes no 64-bit copy of the input."""
    counts = np.zeros(size, np.int32)
    np.add.at(counts, values, np.int32(1))
    return counts


def balanced_slices(weights: Integers, target: int) -> Iterator[tuple[int, int]]:
    """Cut the indexes of `weights` into runs that weigh about `target` each."""
    running = np.cumsum(weights, dtype=np.int64)
    cuts = np.searchsorted(running, np.arange(target, weights.sum(dtype=np.int64), target))
    return pairwise(sorted({0, *cuts.tolist(), len(weights)}))


def _join(chunks: Iterable[Integers], vocabulary_size: int) -> Integers:
    text = bytearray()  # grows in place, where concatenating would hold the text twice
    for chunk in chunks:
        if not len(chunk):
            continue
        if chunk[0] != BEGIN or chunk[-1] != END or not np.array_equal(chunk[1:] == BEGIN, chunk[:-1] == END):
            raise ValueError("a chunk must hold whole sentences, each written as 1, word ids, 2")
        if chunk.min() < 0 or chunk.max() >= vocabulary_size:
            raise ValueError("a chunk holds a word id outside the vocabulary")
        text += chunk.astype(np.int32).tobytes()
    return np.frombuffer(text, np.int32)


def _count_next(
    next_words: Integers, starting: Integers, occurrences: Integers, more: bool
) -> tuple[CountedLevel, Integers]:
    """Count the n-grams one word longer than those in `starting`; if `more`, say which starts at each position."""
    size = len(next_words)
    # Sizing for the worst case costs nothing: pages that are never written are never allocated.
    columns = [np.empty(size, np.int32) for _ in CountedLevel._fields]
    longer = np.full(size if more else 0, -1, np.int32)
    filled = 0
    for low, high in balanced_slices(occurrences, max(_SLICE_WORDS, size // _MAX_SLICES)):
        positions = np.flatnonzero((starting[:size] >= low) & (starting[:size] < high))
        positions = positions[next_words[positions] != BEGIN]
        keys, index, counts = np.unique(
            pair_keys(starting[positions], next_words[positions]), return_inverse=True, return_counts=True
        )
        context, word, suffix, counted = (column[filled : filled + len(keys)] for column in columns)
        context[:], word[:] = split_keys(keys)
        suffix[index] = starting[positions + 1]
        counted[:] = counts
        if more:
            longer[positions] = index + filled
        filled += len(keys)
    return CountedLevel(*(column[:filled] for column in columns)), longer
