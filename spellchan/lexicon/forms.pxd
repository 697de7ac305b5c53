cimport cython
from libc.stdint cimport uint8_t, uint32_t
from libcpp.vector cimport vector

from spellchan.lexicon.lexicon cimport Entry
from spellchan.text.chars cimport MAX_WORD, Char


cdef enum:
    NOWHERE = 0         # the target of a missing edge; nodes and entries are numbered from 1
    LABEL = 0x7F        # as a label, a letter that no form has
    LAST = 0x80

cpdef enum Role:        # the positions that a compound's part may take; the numbers are stored in models
    BEGINS = 1
    CONTINUES = 2
    ENDS = 4

cdef struct Form:       # an entry with its spelling. The entry comes first, so a pointer to it leads to both.
    Entry entry
    int length
    Char chars[MAX_WORD + 1]

cdef struct Walk:       # the state of one search
    uint8_t word[MAX_WORD + 1]      # the query, as labels
    uint8_t path[MAX_WORD + 1]
    int length
    int parts                       # of a compound, the number begun so far; 0 in a search for single forms
    vector[Form]* found


@cython.final
cdef class Forms:
    cdef object tables
    cdef const uint32_t* edges
    cdef const Entry* entries
    cdef const Char* letters
    cdef const uint8_t* families
    cdef const uint8_t* plain
    cdef vector[uint8_t] labels
    cdef uint32_t root

    cdef uint32_t follow(self, uint32_t node, uint8_t label) noexcept nogil
    cdef uint8_t label_of(self, Char letter) noexcept nogil
    cdef const Entry* find(self, const Char* word, int length) noexcept nogil
    cdef int search(self, const Char* word, int length, vector[Form]& found, bint as_compounds=*) except -1 nogil
    cdef int walk(self, Walk* walk, uint32_t node, int at, int depth, int budget) except -1 nogil
    cdef int end_part(self, Walk* walk, uint32_t entry, int at, int depth, int budget) except -1 nogil
    cdef int report(self, Walk* walk, uint32_t entry, int length) except -1 nogil


# compounds.pxi implements it.
@cython.final
cdef class Compounds:
    cdef Forms parts

    cdef void score_modifiers(self, const Char* word, int length, float* scores) noexcept nogil
    cdef bint is_modifier(self, const Char* word, int length) noexcept nogil
    cdef bint may_be_head(self, const Char* word, int length) noexcept nogil
