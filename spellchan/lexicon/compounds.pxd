cimport cython

from spellchan.lexicon.forms cimport Forms
from spellchan.text.chars cimport Char


@cython.final
cdef class Compounds:
    cdef Forms parts

    cdef void score_fronts(self, const Char* word, int length, float* fronts) noexcept nogil
    cdef bint is_front(self, const Char* word, int length) noexcept nogil
    cdef bint may_end(self, const Char* word, int length) noexcept nogil
