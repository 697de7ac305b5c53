# Words that are made of others, in the languages that write them as one: Daten·bank·erweiterung.
#
# The parts lie in an automaton of their own, since some, as Sprach- and Arbeits-, are no words. An entry's flags say
# where the part may stand, and its prior how often a word gets it put in front.

cimport cython
from libc.math cimport INFINITY
from libc.stdint cimport uint32_t

from spellchan.lexicon.lexicon cimport Entry
from spellchan.text.chars cimport MAX_WORD, Char

cdef float RAREST_FRONT = -10  # nearly any typo can be cut into several rare ones


@cython.final
cdef class Compounds:
    def __init__(self, tables):
        self.parts = Forms(tables)

    cdef void score_modifiers(self, const Char* word, int length, float* fronts) noexcept nogil:
        """For each place, the log10 chance of the likeliest parts that spell all before it."""
        cdef const Entry* entry
        cdef uint32_t node, leaf
        cdef int start, end
        for end in range(length + 1):
            fronts[end] = -INFINITY
        for start in range(length):
            node = self.parts.root
            for end in range(start + 1, length + 1 if not start or fronts[start] > -INFINITY else 0):
                node = self.parts.follow(node, self.parts.label_of(word[end - 1]))
                if node == NOWHERE:
                    break
                leaf = self.parts.follow(node, 0)
                entry = &self.parts.entries[leaf - 1] if leaf != NOWHERE else NULL
                if entry != NULL and entry.flags & (CONTINUES if start else BEGINS):
                    fronts[end] = max(fronts[end], (fronts[start] if start else 0) + entry.prior)

    cdef bint is_modifier(self, const Char* word, int length) noexcept nogil:
        """As the first half of Arbeits-Kreis is."""
        cdef float fronts[MAX_WORD + 1]
        self.score_modifiers(word, length, fronts)
        return fronts[length] > RAREST_FRONT

    cdef bint may_be_head(self, const Char* word, int length) noexcept nogil:
        cdef const Entry* entry = self.parts.find(word, length)
        return entry != NULL and entry.flags & ENDS
