cimport cython
from libc.stdint cimport uint32_t, uint64_t
from libcpp.vector cimport vector

from spellchan.text.chars cimport MAX_WORD, Char

cdef enum:
    MAX_SIDE = 4        # units on one side of a rule, the marks for start and end included
    MAX_MARKED = 50     # MAX_WORD and the two marks


cdef struct Rule:       # each side is up to four 16-bit units, the first in the lowest bits
    uint64_t seen
    uint64_t meant
    float cost
    uint32_t padding

cdef struct RuleGroup:  # the rules that share their `seen` side, cheapest first
    uint64_t seen
    uint64_t meant_filter   # a one-hash Bloom filter of their `meant` sides
    uint32_t start
    uint32_t end
    float cheapest

cdef struct RuleSlot:   # of the hash table from both sides of a rule to its cost
    uint32_t check      # the hash's upper half; 0 in an empty slot
    float cost

cdef struct Observed:   # an observed string with its rules looked up, for comparison with many words
    int length
    Char chars[MAX_MARKED]
    Char folded[MAX_MARKED]
    const RuleGroup* groups[MAX_MARKED][MAX_SIDE + 1]   # by the start and the length of the `seen` side


@cython.final
cdef class Channel:
    cdef readonly float substitution, insertion, deletion, transposition
    cdef vector[Rule] rules
    cdef vector[RuleGroup] groups
    cdef vector[RuleSlot] slots

    cdef const RuleGroup* group(self, uint64_t seen) noexcept nogil
    cdef void observe(self, const Char* chars, const Char* folded, int length, Observed* observed) noexcept nogil
    cdef float cost(self, const Observed* observed, const Char* word, int length, float limit) noexcept nogil
    cdef float fill(
        self, const Observed* observed, const Char* word, int length, float limit, int* steps
    ) noexcept nogil
