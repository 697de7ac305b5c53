"""Fields of little-endian, bit-packed records, read and written a column at a time.

Eight records fill a whole number of bytes, so a field starts at the same bit of a byte in every eighth record. Eight
strided views therefore cover a column. Records must be at least 8 bits wide and followed by 8 bytes of padding.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from spellchan.lm.table import Integers


class PackedRecords(NamedTuple):
    """Records of `record_bits` bits each, from byte `start` of `data`."""

    data: bytes | bytearray
    start: int
    record_bits: int

    def read(self, first_bit: int, bits: int, size: int) -> Integers:
        """A field of up to 57 bits from each of the first `size` records."""
        values = np.empty(size, np.int64)
        for phase, view, shift in self._views(first_bit, size):
            values[phase::8] = view >> shift & np.uint64((1 << bits) - 1)
        return values

    def write(self, first_bit: int, values: Integers) -> None:
        """Set a field whose bits are still zero."""
        for phase, view, shift in self._views(first_bit, len(values)):
            view |= values[phase::8].astype(np.uint64) << shift

    def _views(self, first_bit: int, size: int) -> Iterator[tuple[int, NDArray[np.uint64], np.uint64]]:
        for phase in range(min(8, size)):
            byte, shift = divmod(phase * self.record_bits + first_bit, 8)
            shape = (len(range(phase, size, 8)),)
            yield phase, np.ndarray(shape, "<u8", self.data, self.start + byte, (self.record_bits,)), np.uint64(shift)


def descend(parents: Integers, first_children: Integers, words: Integers) -> Integers:
    """Spell out one more level of a backward trie: each child's word, followed by its parent's row of words."""
    return np.column_stack([words.astype(np.int32), np.repeat(parents, np.diff(first_children), axis=0)])
