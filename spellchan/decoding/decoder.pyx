"""Run a text through the stages, a sentence at a time: tokens, lattice, beam, judge."""

cimport cython

from spellchan.decoding.beam cimport Beam
from spellchan.decoding.draft cimport Draft
from spellchan.decoding.judge cimport Weights
from spellchan.decoding.lattice cimport Lattice, AnnotatedText, Proposer
from spellchan.decoding.screening cimport drop_barred
from spellchan.decoding.usage cimport Usage
from spellchan.decoding.vocabulary cimport Vocabulary
from spellchan.lm.context cimport ContextModel
from spellchan.lm.scorer cimport NgramModel
from spellchan.text.tokens cimport APART, ONE_SPACE, Token, Tokenizer

from spellchan.decoding.usage import SURVEYING
from spellchan.errors import ModelError

cdef enum:
    LONGEST_SENTENCE = 256  # tokens; text without punctuation is cut, to keep the lattice small


@cython.final
cdef class Decoder:
    cdef readonly Tokenizer tokenizer
    cdef readonly Vocabulary vocabulary
    cdef readonly Proposer proposer
    cdef readonly long queries
    cdef NgramModel word_model
    cdef ContextModel context_model
    cdef Weights weights
    cdef float beam_width
    cdef int beam_size

    def __init__(
        self, Tokenizer tokenizer, Vocabulary vocabulary, Proposer proposer, NgramModel word_model,
        ContextModel context_model, Weights weights, float beam_width, int beam_size,
    ):
        self.tokenizer, self.vocabulary, self.proposer = tokenizer, vocabulary, proposer
        self.word_model, self.context_model, self.weights = word_model, context_model, weights
        self.beam_width, self.beam_size = beam_width, beam_size

    def survey(self, Usage usage, str text, protect=()):
        """Add a text to a project's usage. What is protected is taken for its code."""
        for start, end in set(map(tuple, protect)):
            usage.add_code(text, max(start, 0), min(end, len(text)))
        self.vocabulary.annotate(self.tokenizer.tokenize(text, protect), SURVEYING).count_into(usage)

    def decode(
        self, str text, float min_confidence, protect=(), word_confidences=(), Usage usage=None, list trace=None
    ):
        """Return the sites to edit, in order, and the (start, end) of the unknown words that are left.

        A site is (start, end, kind, initial, old language-model score, options), and its first option is chosen.
        An option is (folded text, probability, channel cost, language-model score, whether it is mostly capitalised,
        what a second pass noted on it). `usage` is that of a project that this text has been surveyed into.
        `trace`, if given, receives (start, end, folded text, real word, features) for every edit judged.
        """
        cdef Draft draft = self.begin(text, protect, word_confidences, usage)
        draft.min_confidence, draft.trace = min_confidence, trace
        self.fill(draft)
        return draft.findings()

    def draft(self, str text, float least_probability, protect=(), word_confidences=(), Usage usage=None):
        """As `decode`, but nothing is chosen yet: every edit that is at least so likely is held for a second pass."""
        cdef Draft draft = self.begin(text, protect, word_confidences, usage)
        draft.min_confidence, draft.candidates, draft.held = least_probability, [], []
        self.fill(draft)
        return draft

    cdef Draft begin(self, str text, protect, word_confidences, Usage usage):
        cdef Draft draft = Draft.__new__(Draft)
        draft.annotated = self.vocabulary.annotate(self.tokenizer.tokenize(text, protect), usage)
        draft.vocabulary, draft.sites = self.vocabulary, []
        draft.judge = self.weights.new_judge(self.word_model, self.context_model)
        draft.edited.resize(draft.annotated.tokenized.tokens.size())
        if word_confidences:
            attach_confidences(draft.annotated, word_confidences)
        return draft

    cdef int fill(self, Draft draft) except -1:
        cdef AnnotatedText annotated = draft.annotated
        cdef Lattice lattice = Lattice.__new__(Lattice)
        cdef Beam beam = Beam(self.word_model, self.beam_width, self.beam_size)
        cdef Token* tokens = annotated.tokenized.tokens.data()
        cdef int count = annotated.tokenized.tokens.size(), start = 0, end
        cdef bint screens = bool(self.vocabulary.blocklist)
        self.proposer.prepare(annotated)
        while start < count:
            end = sentence_end(tokens, start, count)
            lattice.reset(start, end - start)
            lattice.opens, lattice.closes = tokens[start].opens, tokens[end - 1].closes
            self.proposer.propose(annotated, lattice)
            if <int>lattice.arcs.size() > lattice.size:
                search(beam, lattice)
                while screens and drop_barred(self.vocabulary, annotated, lattice, self.weights.least_margin):
                    search(beam, lattice)
                draft.judge.score_arcs(annotated, lattice)
                draft.take(lattice)
            start = end
        self.queries += lattice.queries + beam.queries + draft.judge.queries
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
        # An overlong sentence is cut where no word can be broken, if such a place comes in time.
        if end - start >= LONGEST_SENTENCE // 2 and tokens[end].separator == APART:
            break
        if end - start >= LONGEST_SENTENCE + (tokens[end].separator != ONE_SPACE):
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
