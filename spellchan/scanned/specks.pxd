cimport cython

from spellchan.decoding.lattice cimport Passage, Reading

cdef enum:
    PRICED_LETTERS = 0x500  # up to the end of Cyrillic


@cython.final
cdef class Specks:
    cdef float cost
    cdef float letter_costs[PRICED_LETTERS]

    cdef Reading reading(self, Passage passage, int at) noexcept
