cimport cython
from libcpp.vector cimport vector

from spellchan.decoding.lattice cimport Lattice
from spellchan.lm.scorer cimport NgramModel, State


cdef struct Hypothesis:
    State state
    float score         # of the best path to here
    float ahead         # of the best path from here to the end
    int next            # the next hypothesis at the same node, or -1
    int step            # the last step of the best path to here

cdef struct Step:
    int source, target, arc
    float score


@cython.final
cdef class Beam:
    cdef NgramModel model
    cdef float width
    cdef int most
    cdef readonly long queries
    cdef vector[Hypothesis] hypotheses
    cdef vector[Step] steps
    cdef vector[int] heads, alive
    cdef vector[float] best

    cdef float search(self, Lattice lattice) except? -1 nogil
    cdef int select(self, int node) except -1 nogil
    cdef int extend(self, Lattice lattice, int source, int arc) except -1 nogil
    cdef float look_back(self, Lattice lattice) except? -1 nogil
