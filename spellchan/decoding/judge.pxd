from libc.stdint cimport uint16_t
from libcpp.vector cimport vector

from spellchan.decoding.features cimport FEATURE_COUNT
from spellchan.decoding.lattice cimport Arc, Lattice, AnnotatedText, Candidate
from spellchan.lexicon.lexicon cimport Entry
from spellchan.lm.context cimport ContextModel
from spellchan.lm.scorer cimport NgramModel

ctypedef const Entry* Word

cdef struct WindowScore:     # the n-gram model's view of some words in their place
    float score         # log10, of the words and of those after them that depend on them
    float fit
    float matched

cdef struct ScoredArc:
    int arc
    bint real_word
    float log_odds          # natural log, against leaving the tokens alone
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
    cdef vector[ScoredArc] scored
    cdef vector[Word] path, words
    cdef vector[uint16_t] rows
    cdef vector[int] places
    cdef vector[double] before, after

    cdef int score_arcs(self, AnnotatedText annotated, Lattice lattice) except -1
    cdef int score_rivals(self, AnnotatedText annotated, Lattice lattice, int start, int end) except -1
    cdef bint extract_features(self, AnnotatedText annotated, Lattice lattice, const Arc* arc, float* features) except -1
    cdef bint needs_context_model(self, int judged) noexcept
    cdef int add_context_features(self, Lattice lattice, int judged) except -1
    cdef void penalise_runners_up(self, Lattice lattice) noexcept
    cdef int expand_best_path(self, Lattice lattice) except -1
    cdef int node_before(self, int node) noexcept
    cdef int node_after(self, int node) noexcept
    cdef WindowScore score_window(self, Lattice lattice, int first, int last, const Candidate* candidate) except *
    cdef int compute_posteriors(self, Lattice lattice) except -1
