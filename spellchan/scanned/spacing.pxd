cimport cython
from libcpp.vector cimport vector

from spellchan.decoding.lattice cimport Arc, Lattice, AnnotatedText
from spellchan.decoding.vocabulary cimport Vocabulary
from spellchan.lexicon.trie cimport Trie
from spellchan.scanned.stretches cimport Gap, Stretch, StretchSearch
from spellchan.text.tokens cimport TokenizedText, Token

cdef struct Costs:
    float space_added, further_space, hyphen_added, line_break, sign, speck, intruder, rarest_sound
    int most_respaced


@cython.final
cdef class Spacing:
    cdef Vocabulary vocabulary
    cdef Trie trie
    cdef StretchSearch search
    cdef Costs costs

    cdef int find(self, AnnotatedText annotated, Lattice lattice, const float* alone, vector[Arc]& arcs) except -1
    cdef int add_exact_merges(self, AnnotatedText annotated, Lattice lattice, int at, float* base, vector[Arc]& arcs) except -1
    cdef int search_stretches(self, AnnotatedText annotated, Lattice lattice, const float* base, vector[Arc]& arcs) except -1
    cdef bint is_suspect(self, AnnotatedText annotated, int at) noexcept
    cdef bint may_cross(self, TokenizedText tokenized, const Token* before, const Token* after, bint is_mid_word) noexcept
    cdef Gap add_gap(
        self, Stretch* stretch, TokenizedText tokenized, const Token* before, const Token* after, bint is_mid_word
    ) noexcept
