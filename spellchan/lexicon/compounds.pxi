# Closed compounds, as in German Daten·bank·erweiterung: one or more modifiers, and then the head.
#
#     P(compound) = P(head) · P(modifier 1) · P(modifier 2) · ...
#
# The parts have an automaton of their own, since some, such as Sprach- and Arbeits-, are not words. An entry's flags
# give the positions that the part may take. Its prior is the log10 probability that a word has it as a modifier.

cimport cython
from libc.math cimport INFINITY
from libc.stdint cimport uint32_t

from spellchan.lexicon.lexicon cimport Entry
from spellchan.text.chars cimport MAX_WORD, Char

cdef float MIN_MODIFIER_SCORE = -10  # nearly any typo can be segmented into several rare modifiers


@cython.final
cdef class Compounds:
    def __init__(self, tables):
        self.parts = Forms(tables)

    cdef void score_modifiers(self, const Char* word, int length, float* scores) noexcept nogil:
        """Viterbi: scores[i] is the log10 probability of the best sequence of modifiers that spells word[:i]."""
        cdef const Entry* entry
        cdef uint32_t node, leaf
        cdef int start, end
        for end in range(length + 1):
            scores[end] = -INFINITY
        for start in range(length):
            node = self.parts.root
            for end in range(start + 1, length + 1 if not start or scores[start] > -INFINITY else 0):
                node = self.parts.follow(node, self.parts.label_of(word[end - 1]))
                if node == NOWHERE:
                    break
                leaf = self.parts.follow(node, 0)
                entry = &self.parts.entries[leaf - 1] if leaf != NOWHERE else NULL
                if entry != NULL and entry.flags & (CONTINUES if start else BEGINS):
                    scores[end] = max(scores[end], (scores[start] if start else 0) + entry.prior)

    cdef bint is_modifier(self, const Char* word, int length) noexcept nogil:
        """Whether the whole string can stand before a head, as Arbeits does in Arbeits-Kreis."""
        cdef float scores[MAX_WORD + 1]
        self.score_modifiers(word, length, scores)
        return scores[length] > MIN_MODIFIER_SCORE

    cdef bint may_be_head(self, const Char* word, int length) noexcept nogil:
        cdef const Entry* entry = self.parts.find(word, length)
        return entry != NULL and entry.flags & ENDS
