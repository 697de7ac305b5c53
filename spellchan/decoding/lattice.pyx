"""The lattice of one sentence: a node between each two tokens, and an arc for each candidate.

Scores are log10 probabilities, and costs are their negatives.
"""

cimport cython
from libc.math cimport INFINITY
from libc.stdint cimport uint64_t

from spellchan.decoding.usage cimport Usage, pair_key
from spellchan.lexicon.lexicon cimport Entry
from spellchan.text.chars cimport hash_chars
from spellchan.text.tokens cimport APOSTROPHE, LOWER, WORD, Token, TokenizedText

include "casing.pxi"

cdef int MIN_WORDS_FOR_BIGRAMS = 60  # in a shorter text, a bigram recurs by chance or as the same error


@cython.final
cdef class CandidateList:
    """Candidates that a cache can hold. They are never changed once shared, so threads need no lock."""


@cython.final
cdef class AnnotatedText:
    """A tokenized text with what is known of each token, and statistics of the whole."""

    cdef Usage usage(self):
        """The counts of the text's project, or else its own."""
        if self.cached_usage is None:
            self.cached_usage = Usage.__new__(Usage)
            self.cached_usage.reserve(self.word_count)
            self.count_into(self.cached_usage)
        return self.cached_usage

    cdef int count_into(self, Usage usage) except -1:
        cdef const Token* token
        cdef int at
        usage.word_count += self.word_count
        for at in range(<int>self.infos.size()):
            token = &self.tokenized.tokens[at]
            if token.kind == WORD:
                usage.add(self.usage_key(at))
                usage.elisions += not self.infos[at].known and is_elided(self.tokenized, token)
            if not token.opens and self.word_count >= MIN_WORDS_FOR_BIGRAMS:
                usage.add(pair_key(self.usage_key(at - 1), self.usage_key(at)))
        return 0

    cdef uint64_t usage_key(self, int token) noexcept:
        """A token's key in a `Usage`: its id in the language model, or else the hash of its spelling."""
        cdef const Token* written = &self.tokenized.tokens[token]
        if written.kind != WORD or self.infos[token].known and self.infos[token].entry.token:
            return self.infos[token].entry.token
        return hash_chars(&self.tokenized.folded[written.start], written.end - written.start)


@cython.final
cdef class Lattice:
    """Arcs must be added in the order of their first token, and each token must have its `keep` arc."""

    cdef int reset(self, int start, int size) except -1:
        self.start, self.size = start, size
        self.arcs.clear()
        self.arcs.reserve(2 * size)
        self.keeps.reserve(size)
        self.keeps.clear()
        self.best_path.clear()
        return 0

    cdef Arc* add(self, int first, int last, const Candidate* candidate, float extra_cost) except NULL:
        self.arcs.push_back(Arc(first, last, -INFINITY, candidate[0]))
        self.arcs.back().candidate.cost += extra_cost
        return &self.arcs.back()

    cdef int keep(self, int token, const Entry* word, float cost) except -1:
        cdef Candidate candidate = one_word(word, KEEP, 0, cost)
        self.keeps.push_back(self.arcs.size())
        self.add(token, token + 1, &candidate, 0)
        return 0


cdef class Proposer:
    """Fills lattices with candidates. Each pipeline has its own subclass."""

    cdef int prepare(self, AnnotatedText annotated) except -1:
        """Look at the whole text before its first sentence."""
        return 0

    cdef int propose(self, AnnotatedText annotated, Lattice lattice) except -1:
        raise NotImplementedError


cdef bint is_elided(TokenizedText tokenized, const Token* token) noexcept:
    """Whether an apostrophe replaces letters, as in goin' and p'int. A possessive does not count."""
    cdef int at
    if tokenized.classes[token.end - 1] == APOSTROPHE:  # l' is standard
        return False
    for at in range(token.start, token.end + 1 if token.shape == LOWER else 0):
        if tokenized.classes[at] == APOSTROPHE and tokenized.folded[at + 1] != ord("s"):
            return True
    return False
