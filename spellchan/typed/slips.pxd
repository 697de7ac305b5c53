cimport cython

from spellchan.decoding.lattice cimport Lattice, Passage
from spellchan.decoding.vocabulary cimport Vocabulary
from spellchan.lexicon.lexicon cimport Entry


@cython.final
cdef class Slips:
    cdef Vocabulary vocabulary
    cdef float rarest_doubled
    cdef tuple articles
    cdef const Entry* article_entries[2]
    cdef str vowels
    cdef frozenset fillers, determiners

    cdef int add_doubled(self, Passage passage, Lattice lattice, int at) except -1
    cdef int add_article(self, Passage passage, Lattice lattice, int at) except -1
    cdef int add_capital(self, Passage passage, Lattice lattice, int at) except -1
    cdef bint is_spoken(self, Passage passage, Lattice lattice) except -1
    cdef bint is_vouched(self, str first, str second) except -1
