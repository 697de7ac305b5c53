from libc.stdint cimport uint16_t
from libcpp.vector cimport vector

from spellchan.decoding.features cimport FEATURE_COUNT
from spellchan.decoding.lattice cimport Arc, Lattice, AnnotatedText, Candidate
from spellchan.lexicon.lexicon cimport Entry
from spellchan.lm.context cimport ContextModel
from spellchan.lm.scorer cimport NgramModel

ctypedef const Entry* Word

cdef struct Window:     # the n-gram model's view of some words in their place
    float score         # log10, of the words and of those after them that depend on them
    float fit
    float matched

cdef struct Verdict:
    int arc
    bint real_word
    float odds          # natural log, against leaving the tokens alone
    float probability
    float any_error     # the probability of this edit or of another of the same tokens
    float language_model, old_language_model
    float features[<int>FEATURE_COUNT]


cdef class Weights:
    cdef float values[2][<int>FEATURE_COUNT]
    cdef float behind[2]
    cdef float least_margin, least_odds, sure_odds, certainty, error_lead

    cdef Judge new_judge(self, NgramModel word_model, ContextModel context_model)


cdef class Judge:
    cdef NgramModel word_model
    cdef ContextModel context_model
    cdef Weights weights
    cdef readonly long queries
    cdef vector[Verdict] verdicts
    cdef vector[Word] path, words
    cdef vector[uint16_t] rows
    cdef vector[int] places
    cdef vector[double] before, after

    cdef int weigh(self, AnnotatedText annotated, Lattice lattice) except -1
    cdef int weigh_rivals(self, AnnotatedText annotated, Lattice lattice, int start, int end) except -1
    cdef bint describe(self, AnnotatedText annotated, Lattice lattice, const Arc* arc, float* features) except -1
    cdef bint is_in_doubt(self, int judged) noexcept
    cdef int ask_context_model(self, Lattice lattice, int judged) except -1
    cdef void sharpen(self, Lattice lattice) noexcept
    cdef int lay_out_path(self, Lattice lattice) except -1
    cdef int node_before(self, int node) noexcept
    cdef int node_after(self, int node) noexcept
    cdef Window score_window(self, Lattice lattice, int first, int last, const Candidate* candidate) except *
    cdef int share_probability(self, Lattice lattice) except -1
