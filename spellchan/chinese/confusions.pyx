"""The Chinese channel: each character's confusion set, the characters that it may stand for, cheapest first.

The table is an offset for each Han code point and one more, then four bytes for each confusion.
"""

cimport cython
from libcpp.vector cimport vector

from spellchan.text.chars cimport address, to_bytes


HAN = range(FIRST_HAN, FIRST_HAN + HAN_COUNT)  # the code points that a table can hold


def is_han(str text):
    """Whether `text` is not empty and has only characters that a table can hold."""
    return bool(text) and all([is_han_code(ord(character)) for character in text])


def pack_confusions(confusions):
    """Pack a mapping from (meant, seen) to (cost, traits)."""
    cdef vector[uint32_t] starts = vector[uint32_t](HAN_COUNT + 1)
    cdef vector[Confusion] rows
    cdef int at
    for seen, cost, meant, traits in sorted([(pair[1], row[0], pair[0], row[1]) for pair, row in confusions.items()]):
        if not is_han(meant + seen):
            raise ValueError(f"{meant!r} and {seen!r} are not both Han characters")
        rows.push_back(packed(meant, cost, traits))
        starts[ord(seen) - FIRST_HAN + 1] += 1
    for at in range(HAN_COUNT):
        starts[at + 1] += starts[at]
    return joined(starts, rows)


cdef bytes joined(const vector[uint32_t]& starts, const vector[Confusion]& rows):
    return to_bytes(starts.data(), 4 * starts.size()) + to_bytes(rows.data(), sizeof(Confusion) * rows.size())


cdef Confusion packed(str meant, double cost, int traits) except *:
    return Confusion(ord(meant), min(max(round(cost * COST_STEPS), 1), 255), traits)


@cython.final
cdef class Confusions:
    def __init__(self, table):
        cdef Py_ssize_t row_count = (len(table) - 4 * (HAN_COUNT + 1)) // <Py_ssize_t>sizeof(Confusion)
        self.table = table
        self.starts = <const uint32_t*>address(table)
        self.rows = <const Confusion*>(self.starts + HAN_COUNT + 1)
        if len(table) < 4 * (HAN_COUNT + 1) or not is_valid(self.starts, self.rows, row_count):
            raise ValueError("a channel's table of characters does not agree with itself")

    cdef const Confusion* find(self, Char seen, Char meant) noexcept nogil:
        cdef const Confusion* row = self.first(seen)
        while row < self.end(seen):
            if row.meant == meant:
                return row
            row += 1
        return NULL

    def meant_by(self, str seen):
        """The (character, cost, traits) of each that the character `seen` may stand for."""
        cdef const Confusion* rows
        if len(seen) != 1 or not is_han(seen):
            return []
        rows = self.first(ord(seen))
        return [
            (chr(rows[at].meant), rows[at].cost / <double>COST_STEPS, rows[at].traits)
            for at in range(self.end(ord(seen)) - rows)
        ]

    def replaced(self, dict changed not None):
        """A copy with other confusions for some characters. `changed` maps seen, and then meant, to (cost, traits)."""
        cdef vector[uint32_t] starts
        cdef vector[Confusion] rows
        cdef uint32_t at
        starts.push_back(0)
        for code in HAN:
            if (row := changed.get(chr(code))) is None:
                for at in range(self.starts[code - FIRST_HAN], self.starts[code - FIRST_HAN + 1]):
                    rows.push_back(self.rows[at])
            else:
                for cost, meant, traits in sorted([(value[0], key, value[1]) for key, value in row.items()]):
                    rows.push_back(packed(meant, cost, traits))
            starts.push_back(rows.size())
        return Confusions(joined(starts, rows))

    def unpack(self):
        """The inverse of `pack_confusions`."""
        return {
            (meant, seen): (cost, traits)
            for seen in map(chr, HAN)
            for meant, cost, traits in self.meant_by(seen)
        }


cdef bint is_valid(const uint32_t* starts, const Confusion* rows, size_t row_count) noexcept:
    """Whether every row lies within the table, and changes its character into another Han character."""
    cdef uint32_t seen, at
    for seen in range(HAN_COUNT):
        if not starts[seen] <= starts[seen + 1] <= row_count:
            return False
        for at in range(starts[seen], starts[seen + 1]):
            if not is_han_code(rows[at].meant) or rows[at].meant == FIRST_HAN + seen:
                return False
    return True
