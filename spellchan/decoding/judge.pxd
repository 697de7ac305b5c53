from libc.stdint cimport uint16_t
from libcpp.vector cimport vector

from spellchan.decoding.features cimport FeatureVector
from spellchan.decoding.lattice cimport AnnotatedText, Arc, Candidate, Lattice
from spellchan.lexicon.lexicon cimport Entry
from spellchan.lm.context cimport ContextModel
from spellchan.lm.scorer cimport NgramModel

ctypedef const Entry* EntryPointer

cdef struct WindowScore:    # the n-gram model's scores for some words in their context
    float score             # log10 probability of the words, and of those after them that depend on them
    float fit               # that, minus their unigram log10 probabilities
    float matched           # the total length of the histories that the model has for them

cdef struct ScoredArc:
    int arc
    bint real_word
    float log_odds          # natural log, against leaving the tokens as written
    float probability
    float any_error         # the probability of this edit or of another of the same tokens
    float lm_score, old_lm_score
    FeatureVector features


cdef class Weights:
    cdef FeatureVector values[2]    # indexed by `real_word`, as is the next
    cdef float runner_up[2]
    cdef int feature_count
    cdef float min_margin, min_log_odds, decisive_lead, odds_exponent, error_factor

    cdef float log_odds(self, const ScoredArc* edit) noexcept
    cdef Judge new_judge(self, NgramModel word_model, ContextModel context_model)


cdef class Judge:
    cdef NgramModel word_model
    cdef ContextModel context_model
    cdef Weights weights
    cdef readonly long queries
    cdef vector[ScoredArc] scored
    cdef vector[EntryPointer] path          # the words of the best path
    cdef vector[uint16_t] path_vectors      # their rows in the context model
    cdef vector[int] word_at_node           # each node's index in `path`, or -1 if an arc of the path passes over it
    cdef vector[EntryPointer] window_words
    cdef vector[double] forward, backward

    cdef int score_arcs(self, AnnotatedText annotated, Lattice lattice) except -1
    cdef int score_span(self, AnnotatedText annotated, Lattice lattice, int start, int end) except -1
    cdef bint extract_features(
        self, AnnotatedText annotated, Lattice lattice, const Arc* arc, FeatureVector* features
    ) except -1
    cdef bint needs_context_model(self, int first_scored) noexcept
    cdef int add_context_features(self, Lattice lattice, int first_scored) except -1
    cdef void penalise_runners_up(self, Lattice lattice) noexcept
    cdef int expand_best_path(self, Lattice lattice) except -1
    cdef int node_before(self, int node) noexcept
    cdef int node_after(self, int node) noexcept
    cdef WindowScore score_window(self, Lattice lattice, int first, int last, const Candidate* candidate) except *
    cdef int compute_posteriors(self, Lattice lattice) except -1
