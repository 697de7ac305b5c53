"""Read the word trigram model of the SunPinyin input method.

The file is little-endian: the order, a flag, and the size of each level from the root down; 65,536 probabilities and
16,384 back-offs as float32; then the levels, each ending in a sentinel. A node is three 32-bit words of bit fields
and a leaf two. The spellings are in a second file, as NUL-ended UTF-32 in the order of their ids.
"""

from itertools import pairwise
from pathlib import Path

import numpy as np

from spellchan.lm.table import Ngrams, to_log10

_PROBABILITIES, _BACKOFFS = 1 << 16, 1 << 14


def read_words(path: Path) -> list[str]:
    """By id. The first hundred are classes and punctuation, many of them empty."""
    data = path.read_bytes()
    count, _, start = np.frombuffer(data, "<u4", 3)
    return data[start:].decode("utf-32-le").split("\0")[:count]


def read_ngrams(path: Path) -> list[Ngrams]:
    data = path.read_bytes()
    order = int.from_bytes(data[:4], "little")
    sizes = np.frombuffer(data, "<u4", order + 1, 8).tolist()
    offset = 8 + 4 * len(sizes)
    values = to_log10(np.frombuffer(data, "<f4", _PROBABILITIES + _BACKOFFS, offset))
    offset += values.nbytes + 12 * sizes[0]
    orders, histories = [], np.zeros((sizes[1] - 1, 0), np.int32)
    for size, size_below in pairwise(sizes[1:]):
        nodes = np.frombuffer(data, "<u4", 3 * size, offset).reshape(size, 3)
        offset += nodes.nbytes
        first_child = nodes[:-1, 2] >> 25 << 16 | nodes[:-1, 1] >> 16
        head, middle, _ = nodes[:-1].T
        ids = np.column_stack([histories, (head & 0x3FFFF).astype(np.int32)])
        orders.append(Ngrams(ids, values[middle & 0xFFFF], values[_PROBABILITIES + (head >> 18)]))
        histories = np.repeat(ids, np.diff(first_child, append=size_below - 1), axis=0)
    head, tail = np.frombuffer(data, "<u4", 2 * (sizes[-1] - 1), offset).reshape(-1, 2).T
    ids = np.column_stack([histories, (head & 0x3FFFF).astype(np.int32)])
    return [*orders, Ngrams(ids, values[(tail >> 25 & 3) << 14 | head >> 18], np.zeros(len(ids), np.float32))]
