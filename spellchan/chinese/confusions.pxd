cimport cython
from libc.stdint cimport uint8_t, uint16_t, uint32_t

from spellchan.text.chars cimport Char

# The numbers below are stored in models.
cdef enum:
    FIRST_HAN = 0x3400
    HAN_COUNT = 0x6C00
    COST_STEPS = 25     # costs are in units of 1/25

cpdef enum Trait:
    LOOKS_ALIKE = 1
    SAME_PHONETIC = 2   # both have the same phonetic component
    NOTORIOUS = 4       # on a list of characters that writers mix up, or learned from a collection
    MINED = 8           # the bits from here up count the misspelled words on the web that show this substitution

cdef struct Confusion:
    Char meant
    uint8_t cost
    uint8_t traits


cdef inline bint is_han_code(unsigned int code) noexcept nogil:
    return FIRST_HAN <= code < FIRST_HAN + HAN_COUNT


@cython.final
cdef class Confusions:
    cdef object table
    cdef const uint32_t* starts
    cdef const Confusion* rows

    # A character's confusions; empty unless it is Han.
    cdef inline const Confusion* first(self, Char seen) noexcept nogil:
        return self.rows + (self.starts[seen - FIRST_HAN] if is_han_code(seen) else 0)

    cdef inline const Confusion* end(self, Char seen) noexcept nogil:
        return self.rows + (self.starts[seen - FIRST_HAN + 1] if is_han_code(seen) else 0)

    cdef const Confusion* find(self, Char seen, Char meant) noexcept nogil
