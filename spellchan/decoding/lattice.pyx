"""The lattice of one sentence: a node between each two tokens, and an arc for each way to read some of them.

All scores are log10, and a cost is a score with its sign turned.
"""

cimport cython
from libc.math cimport INFINITY
from libc.stdint cimport uint64_t

from spellchan.decoding.usage cimport Usage, pair_key
from spellchan.lexicon.lexicon cimport Entry
from spellchan.text.chars cimport hash_chars
from spellchan.text.tokens cimport APOSTROPHE, LOWER, WORD, TokenizedText, Token

cdef int LEAST_FOR_PAIRS = 60  # words; in fewer, a pair that recurs is chance or the same slip


@cython.final
cdef class CandidateList:
    """Readings that a cache can hold. They are never changed once shared, so threads need no lock."""


@cython.final
cdef class AnnotatedText:
    """A document with the status of each token, and the unknown words that it seems to mean."""

    cdef Usage usage(self):
        """That of the text's project, or else its own."""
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
            if not token.opens and self.word_count >= LEAST_FOR_PAIRS:
                usage.add(pair_key(self.usage_key(at - 1), self.usage_key(at)))
        return 0

    cdef uint64_t usage_key(self, int token) noexcept:
        """What a token is counted under: its name in the language model, or else its spelling."""
        cdef const Token* place = &self.tokenized.tokens[token]
        if place.kind != WORD or self.infos[token].known and self.infos[token].entry.token:
            return self.infos[token].entry.token
        return hash_chars(&self.tokenized.folded[place.start], place.end - place.start)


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
    """Fills lattices. There is one kind for each way that text gets damaged."""

    cdef int prepare(self, AnnotatedText annotated) except -1:
        """Look at the whole text before its first sentence."""
        return 0

    cdef int propose(self, AnnotatedText annotated, Lattice lattice) except -1:
        raise NotImplementedError


cdef bint is_elided(TokenizedText tokenized, const Token* token) noexcept:
    """As in goin' and p'int; a possessive is not."""
    cdef int at
    if tokenized.classes[token.end - 1] == APOSTROPHE:  # l' is standard
        return False
    for at in range(token.start, token.end + 1 if token.shape == LOWER else 0):
        if tokenized.classes[at] == APOSTROPHE and tokenized.folded[at + 1] != ord("s"):
            return True
    return False
