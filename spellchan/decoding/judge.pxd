from libc.stdint cimport uint16_t
from libcpp.vector cimport vector

from spellchan.decoding.features cimport EditFeatures, FeatureVector
from spellchan.decoding.lattice cimport AnnotatedText, Arc, Candidate, Lattice
from spellchan.decoding.vocabulary cimport Vocabulary
from spellchan.lexicon.lexicon cimport Entry
from spellchan.lm.context cimport ContextModel
from spellchan.lm.scorer cimport NgramModel
from spellchan.lm.sentence cimport SentenceModel
from spellchan.lm.symbols cimport Symbol

ctypedef const Entry* EntryPointer

cdef enum EditGroup:            # each has its own weights
    NON_WORD_GROUP
    REAL_WORD_GROUP
    ENDING_GROUP
    RULE_GROUP              # doubled words, articles and particles
    GROUP_COUNT

cdef struct GroupWeights:
    FeatureVector values
    float runner_up
    bint uses_context_model

cdef struct WindowScore:    # the n-gram model's scores for some words in their context
    float score             # log10 probability of the words, and of those after them that depend on them
    float fit               # that, minus their unigram log10 probabilities
    float matched           # the total length of the histories that the model has for them

cdef struct ScoredArc:
    int arc
    EditGroup group
    const GroupWeights* weights     # those that gave the log odds
    float log_odds          # natural log, against leaving the tokens as written
    float probability
    float any_error         # the probability of this edit or of another of the same tokens
    float lm_score, old_lm_score
    FeatureVector features


cdef class Weights:
    cdef GroupWeights groups[<int>GROUP_COUNT]
    cdef GroupWeights sentence_groups[<int>GROUP_COUNT]
    cdef bint has_endings, has_rules    # without weights of their own, these are real words
    cdef int sentence_reach     # 0 if the sentence model is never asked
    cdef float sentence_min_odds[<int>GROUP_COUNT]
    cdef float sentence_decisive_lead
    cdef bint keeps_real_words  # in the context of other edits
    cdef bint weighs_beside     # the feature sentence_beside is computed
    cdef int feature_count
    cdef float min_margin, min_log_odds, decisive_lead, odds_exponent, error_factor

    cdef float log_odds(self, const ScoredArc* edit) noexcept
    cdef Judge new_judge(self)


cdef class Judge:
    cdef NgramModel word_model
    cdef ContextModel context_model
    cdef SentenceModel sentence_model
    cdef Vocabulary vocabulary
    cdef Weights weights
    cdef readonly long long queries
    cdef vector[ScoredArc] scored
    cdef vector[EntryPointer] path          # the words of the best path
    cdef vector[uint16_t] path_vectors      # their rows in the context model
    cdef vector[Symbol] path_symbols        # the same for the sentence model; empty until it is asked
    cdef vector[int] word_at_node           # each node's index in `path`, or -1 if an arc of the path passes over it
    cdef vector[EntryPointer] window_words
    cdef vector[double] forward, backward

    cdef int score_arcs(self, AnnotatedText annotated, Lattice lattice) except -1
    cdef int score_span(self, AnnotatedText annotated, Lattice lattice, int start, int end) except -1
    cdef bint extract_features(
        self, AnnotatedText annotated, Lattice lattice, const Arc* arc, FeatureVector* features
    ) except -1
    cdef float lead(self, int first_scored) noexcept
    cdef bint needs_context_model(self, int first_scored) noexcept
    cdef bint needs_sentence_model(self, Lattice lattice, int first_scored) noexcept
    cdef int ask_sentence_model(self, AnnotatedText annotated, Lattice lattice, int first_scored) except -1
    cdef int add_pair_features(
        self, AnnotatedText annotated, Lattice lattice, const Arc* arc, EditFeatures* features
    ) except -1
    cdef float bigram_excess(self, AnnotatedText annotated, const Entry* one, const Entry* other, int own) except? -99
    cdef int add_context_features(self, Lattice lattice, int first_scored) except -1
    cdef void penalise_runners_up(self, Lattice lattice) noexcept
    cdef int expand_best_path(self, Lattice lattice) except -1
    cdef int node_before(self, int node) noexcept
    cdef int node_after(self, int node) noexcept
    cdef WindowScore score_window(self, Lattice lattice, int first, int last, const Candidate* candidate) except *
    cdef int compute_posteriors(self, Lattice lattice) except -1
