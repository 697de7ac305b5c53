cimport cython
from libcpp.vector cimport vector

from spellchan.decoding.judge cimport Judge
from spellchan.decoding.lattice cimport Lattice, AnnotatedText
from spellchan.decoding.vocabulary cimport Vocabulary


@cython.final
cdef class Draft:
    cdef AnnotatedText annotated
    cdef Vocabulary vocabulary
    cdef Judge judge
    cdef float min_confidence
    cdef vector[char] edited    # for each token
    cdef list sites, trace
    cdef list held              # sentences that wait for a second pass, or None if none follows
    cdef readonly list candidates
    cdef list flags             # the second pass's, on each verdict of the sentence in hand

    cdef int take(self, Lattice lattice) except -1
    cdef int hold(self, Lattice lattice) except -1
    cdef int choose(self, Lattice lattice) except -1
    cdef tuple site(self, Lattice lattice, int chosen, list options)
    cdef list options(self, Lattice lattice, int chosen)
    cdef tuple option(self, Lattice lattice, int at)
    cdef int record(self, Lattice lattice) except -1
    cpdef tuple findings(self)
