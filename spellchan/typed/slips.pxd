cimport cython

from spellchan.decoding.lattice cimport Lattice, AnnotatedText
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

    cdef int add_doubled(self, AnnotatedText annotated, Lattice lattice, int at) except -1
    cdef int add_article(self, AnnotatedText annotated, Lattice lattice, int at) except -1
    cdef int add_capital(self, AnnotatedText annotated, Lattice lattice, int at) except -1
    cdef bint is_spoken(self, AnnotatedText annotated, Lattice lattice) except -1
    cdef bint is_vouched(self, str first, str second) except -1
