cimport cython
from libc.stdint cimport uint32_t
from libcpp.vector cimport vector

from spellchan.channel.costs cimport Channel, Observed
from spellchan.lexicon.trie cimport Trie
from spellchan.text.chars cimport Char


cdef struct Place:      # a node of the trie, reached by reading the observed string up to `at`
    float promise       # the best score that can still come of it
    float cost
    int node
    short at, edits

cdef struct Lookalike:
    int word
    float cost
    int edits

cdef struct Bounds:
    float floor         # least log10 frequency minus cost
    float window        # how far a word may trail the best
    float most_cost
    int most_places


@cython.final
cdef class LookalikeSearch:
    cdef Channel channel
    cdef vector[Place] heap
    cdef vector[uint32_t] visited
    cdef vector[int] filled
    cdef Observed observed
    cdef Bounds bounds

    cdef void observe(self, const Char* chars, const Char* folded, int length) noexcept
    cdef void run(self, Trie trie, Bounds bounds, vector[Lookalike]& found) noexcept
    cdef void expand(self, Trie trie, Place place) noexcept
    cdef void push(self, Trie trie, int node, int at, float cost, int edits) noexcept
    cdef bint first_visit(self, int node, int at) noexcept
