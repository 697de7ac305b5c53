cimport cython

from spellchan.decoding.lattice cimport AnnotatedText, Candidate, Lattice
from spellchan.decoding.shortlist cimport Shortlist
from spellchan.decoding.vocabulary cimport Vocabulary
from spellchan.text.tokens cimport Token


@cython.final
cdef class Elisions:
    cdef Vocabulary vocabulary
    cdef frozenset words
    cdef str next_letters

    cdef bint forbids(self, AnnotatedText annotated, const Token* token, const Candidate* candidate) except -1
    cdef bint read(self, str elided, str rest, float cost, Candidate* candidate) except -1
    cdef int offer_joined(self, str word, float cost, Shortlist* shortlist) except -1
    cdef int add_parted(self, AnnotatedText annotated, Lattice lattice, int at, str elided, float cost) except -1
