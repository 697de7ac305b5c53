"""Decode a text, a sentence at a time: tokenize, fill the lattice, search it, judge the arcs, select the edits."""

cimport cython

from spellchan.decoding.judge cimport Judge, Weights
from spellchan.decoding.lattice cimport AnnotatedText, Lattice, Proposer
from spellchan.decoding.usage cimport Usage
from spellchan.decoding.vocabulary cimport Vocabulary, annotate
from spellchan.lm.context cimport ContextModel
from spellchan.lm.scorer cimport NgramModel
from spellchan.lm.sentence cimport SentenceModel
from spellchan.text.tokens cimport APART, ONE_SPACE, Token, Tokenizer

from spellchan.errors import ModelError

include "beam.pxi"
include "blocking.pxi"
include "selection.pxi"

cdef enum:
    MAX_SENTENCE_LENGTH = 256  # tokens; text without punctuation is cut, to keep the lattice small


@cython.final
cdef class Decoder:
    cdef readonly Tokenizer tokenizer
    cdef readonly Vocabulary vocabulary
    cdef readonly Proposer proposer
    cdef readonly long long queries
    cdef NgramModel word_model
    cdef ContextModel context_model
    cdef SentenceModel sentence_model
    cdef Weights weights
    cdef float beam_width
    cdef int beam_size

    def __init__(
        self, Tokenizer tokenizer, Vocabulary vocabulary, Proposer proposer, NgramModel word_model,
        ContextModel context_model, SentenceModel sentence_model, Weights weights, float beam_width, int beam_size,
    ):
        self.tokenizer, self.vocabulary, self.proposer = tokenizer, vocabulary, proposer
        self.word_model, self.context_model, self.sentence_model = word_model, context_model, sentence_model
        self.weights, self.beam_width, self.beam_size = weights, beam_width, beam_size

    def survey(self, Usage usage, str text, protect=()):
        """Add a text to a project's counts. Its protected spans are counted as code."""
        for start, end in set(map(tuple, protect)):
            usage.add_code(text, max(start, 0), max(end, 0))
        annotate(self.vocabulary, self.tokenizer.tokenize(text, protect), None, True).count_into(usage)

    def decode(
        self, str text, float min_confidence, protect=(), word_confidences=(), Usage usage=None, list trace=None
    ):
        """Returns a `DecoderOutput`. `usage` has the counts of a project that includes this text.

        `trace`, if given, receives a `TracedEdit` for every edit that the judge scores.
        """
        cdef EditSelector selector = self.new_selector(text, protect, word_confidences, usage)
        selector.min_confidence, selector.trace = min_confidence, trace
        self.decode_sentences(selector)
        return selector.output()

    def hold(self, str text, float min_probability, protect=(), word_confidences=(), Usage usage=None):
        """As `decode`, but every edit with at least that probability is held for a second pass, and none selected."""
        cdef EditSelector selector = self.new_selector(text, protect, word_confidences, usage)
        selector.min_confidence, selector.held, selector.held_sentences = min_probability, [], []
        self.decode_sentences(selector)
        return selector

    cdef EditSelector new_selector(self, str text, protect, word_confidences, Usage usage):
        cdef EditSelector selector = EditSelector.__new__(EditSelector)
        selector.annotated = annotate(self.vocabulary, self.tokenizer.tokenize(text, protect), usage, False)
        selector.vocabulary, selector.edits = self.vocabulary, []
        selector.judge = self.new_judge()
        selector.edited.resize(selector.annotated.tokenized.tokens.size())
        if word_confidences:
            attach_confidences(selector.annotated, word_confidences)
        return selector

    cdef Judge new_judge(self):
        cdef Judge judge = self.weights.new_judge()
        judge.word_model, judge.context_model = self.word_model, self.context_model
        judge.sentence_model, judge.vocabulary, judge.weights = self.sentence_model, self.vocabulary, self.weights
        return judge

    cdef int decode_sentences(self, EditSelector selector) except -1:
        cdef AnnotatedText annotated = selector.annotated
        cdef Lattice lattice = Lattice.__new__(Lattice)
        cdef Beam beam = Beam(self.word_model, self.beam_width, self.beam_size)
        cdef Token* tokens = annotated.tokenized.tokens.data()
        cdef int count = annotated.tokenized.tokens.size(), start = 0, end
        cdef bint has_blocklist = bool(self.vocabulary.blocklist)
        self.proposer.prepare(annotated)
        while start < count:
            end = sentence_end(tokens, start, count)
            lattice.reset(start, end - start)
            lattice.opens, lattice.closes = tokens[start].opens, tokens[end - 1].closes
            self.proposer.propose(annotated, lattice)
            if <int>lattice.arcs.size() > lattice.size:
                search(beam, lattice)
                while has_blocklist and drop_blocked_arcs(self.vocabulary, annotated, lattice, self.weights.min_margin):
                    search(beam, lattice)
                selector.judge.score_arcs(annotated, lattice)
                selector.add_sentence(lattice)
            start = end
        self.queries += lattice.queries + beam.queries + selector.judge.queries
        return 0


cdef int search(Beam beam, Lattice lattice) except -1:
    with nogil:  # lets other threads in between the sentences of a long text
        beam.search(lattice)
    if lattice.best_path.empty():
        raise ModelError("the model gives a sentence no probability at all; copy or train it again")
    return 0


cdef int sentence_end(const Token* tokens, int start, int count) noexcept:
    cdef int end = start + 1
    while end < count and not tokens[end].opens:
        # An overlong sentence is cut at punctuation if possible, and otherwise preferably at a space.
        if end - start >= MAX_SENTENCE_LENGTH // 2 and tokens[end].separator == APART:
            break
        if end - start >= MAX_SENTENCE_LENGTH + (tokens[end].separator != ONE_SPACE):
            break
        end += 1
    return end


cdef int attach_confidences(AnnotatedText annotated, word_confidences) except -1:
    cdef size_t at = 0, inside, count = annotated.tokenized.tokens.size()
    cdef int start, end
    for start, end, confidence in sorted(word_confidences):
        while at < count and annotated.tokenized.tokens[at].end <= start:
            at += 1
        inside = at
        while inside < count and annotated.tokenized.tokens[inside].start < end:
            annotated.infos[inside].confidence = min(max(confidence, 0), 1)
            inside += 1
    return 0
