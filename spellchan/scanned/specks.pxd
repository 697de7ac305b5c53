cimport cython

from spellchan.decoding.lattice cimport AnnotatedText, Candidate

cdef enum:
    PRICED_LETTERS = 0x500  # up to the end of Cyrillic


@cython.final
cdef class Specks:
    cdef float cost
    cdef float letter_costs[PRICED_LETTERS]

    cdef Candidate candidate(self, AnnotatedText annotated, int at) noexcept
