"""Build the lattice for Chinese: the words that each run of characters may stand for.

From each character, a depth-first search follows a trie of the lexicon. Each step takes the character as written or,
while the cost allows, a member of its confusion set. Every word that is reached becomes an arc, so the beam search
segments the text and corrects it at once.
"""

cimport cython
from libc.stdint cimport uint64_t
from libcpp.vector cimport vector

from spellchan.chinese.confusions cimport COST_STEPS, Confusion, Confusions
from spellchan.decoding.lattice cimport KEEP, NON_WORD, Lattice, AnnotatedText, Proposer, Candidate, one_word
from spellchan.decoding.vocabulary cimport Vocabulary
from spellchan.lexicon.lexicon cimport FIXED, Entry, Lexicon
from spellchan.lm.scorer cimport NgramModel
from spellchan.text.chars cimport Char
from spellchan.text.tokens cimport APART, PAUSE, WORD, Token

from spellchan.language.traditional import traditional_sentences

cdef enum:
    MAX_CHANGES = 2    # in one word
    FILTER_BITS = 3    # log2 of the filter's bits for each slot

cdef struct PrefixNode:     # its slot in the hash table is its id
    int parent
    Char letter
    bint has_children

cdef struct HanSettings:    # the fields are keys of the model's settings
    float pair              # the highest total cost of two changes in a word
    float single_window     # how far a one-character candidate may be below the character as written, out of context

cdef struct HanSearch:      # what is constant in the search from one token
    const Token* tokens
    const Char* chars
    int first, size
    float min_single_score


cdef inline uint64_t edge_hash(int parent, Char letter) noexcept:
    return (<uint64_t>parent << 16 | letter) * 0x9E3779B97F4A7C15ULL


@cython.final
cdef class PrefixTrie:
    """A trie of a lexicon's words. A node may have thousands of children, so they are found by hashing.

    Nearly every look-up fails. A Bloom filter of one hash, which fits the processor's cache, says so at once.
    """

    cdef vector[PrefixNode] nodes
    cdef vector[int] words
    cdef vector[uint64_t] filter
    cdef Lexicon lexicon
    cdef int shift

    def __init__(self, Lexicon lexicon):
        cdef int word, at, node, bits = 2
        cdef const Char* spelling
        cdef PrefixNode empty = PrefixNode(-2, 0, False)
        while 1 << bits < 1.5 * lexicon.words.offsets[lexicon.words.size]:
            bits += 1
        self.lexicon, self.shift = lexicon, 64 - bits
        self.nodes.resize(1 << bits, empty)
        self.words.resize(1 << bits, -1)
        self.filter.resize(1 + (1 << bits + FILTER_BITS) // 64)
        for word in range(lexicon.words.size):
            node, spelling = -1, lexicon.words.spelling(word)
            for at in range(lexicon.words.length(word)):
                if node >= 0:
                    self.nodes[node].has_children = True
                node = self.add(node, spelling[at])
            self.words[node] = word

    cdef int add(self, int parent, Char letter) noexcept:
        cdef int slot = self.slot(parent, letter)
        cdef uint64_t bit = edge_hash(parent, letter) >> self.shift - FILTER_BITS
        self.filter[bit // 64] |= 1ULL << bit % 64
        self.nodes[slot].parent, self.nodes[slot].letter = parent, letter
        return slot

    cdef inline int slot(self, int parent, Char letter) noexcept:
        cdef int slot = edge_hash(parent, letter) >> self.shift
        while self.nodes[slot].letter:
            if self.nodes[slot].letter == letter and self.nodes[slot].parent == parent:
                break
            slot = (slot + 1) & (self.nodes.size() - 1)
        return slot

    cdef inline int child(self, int parent, Char letter) noexcept:
        """The prefix that is one letter longer, or -1. The empty prefix is -1 as well."""
        cdef uint64_t bit = edge_hash(parent, letter) >> self.shift - FILTER_BITS
        if not self.filter[bit // 64] >> bit % 64 & 1:
            return -1
        cdef int slot = self.slot(parent, letter)
        return slot if self.nodes[slot].letter else -1


@cython.final
cdef class HanProposer(Proposer):
    cdef Vocabulary vocabulary
    cdef Confusions confusions
    cdef PrefixTrie trie
    cdef list extras
    cdef HanSettings settings
    cdef vector[Entry] signs
    cdef str sign_letters

    def __init__(
        self, Vocabulary vocabulary, PrefixTrie trie, Confusions confusions, NgramModel word_model, signs, settings
    ):
        """`signs` are the punctuation marks that the language model knows."""
        cdef unsigned int token
        self.vocabulary, self.trie, self.confusions, self.settings = vocabulary, trie, confusions, settings
        self.extras = [extra.cached(PrefixTrie) for extra in vocabulary.extras]
        self.sign_letters = signs
        for sign in signs:
            token = word_model.index(sign)
            self.signs.push_back(Entry(token, word_model.unigram(token), 0, 0, 0, 0))

    cdef int prepare(self, AnnotatedText annotated) except -1:
        """Lock the user's words, traditional text, and the neighbours of an unknown character, which is no context."""
        cdef Token* tokens = annotated.tokenized.tokens.data()
        cdef int count = annotated.tokenized.tokens.size(), at, near, unknown = 0
        for at in range(count):
            if tokens[at].kind != WORD:
                continue
            for extra in self.extras:
                self.lock_user_word(extra, annotated, at)
            if not annotated.infos[at].known:
                for near in range(max(at - 2, 0), min(at + 3, count)):
                    tokens[near].locked |= annotated.infos[near].known
                unknown += 1
        at = 0
        for start, end in traditional_sentences(annotated.tokenized.text) if unknown > 1 else ():
            while at < count and tokens[at].start < end:
                tokens[at].locked |= tokens[at].start >= start and annotated.infos[at].known
                at += 1
        return 0

    cdef void lock_user_word(self, PrefixTrie extra, AnnotatedText annotated, int first) noexcept:
        cdef Token* tokens = annotated.tokenized.tokens.data()
        cdef int node = -1, at, inside
        for at in range(first, <int>annotated.tokenized.tokens.size()):
            node = extra.child(node, annotated.tokenized.folded[tokens[at].start])
            if node < 0 or at > first and tokens[at].separator == APART:
                return
            if extra.words[node] >= 0 and extra.lexicon.entries[extra.words[node]].flags & FIXED:
                for inside in range(first, at + 1):
                    tokens[inside].locked = True

    cdef int propose(self, AnnotatedText annotated, Lattice lattice) except -1:
        cdef const Token* tokens = &annotated.tokenized.tokens[lattice.start]
        cdef HanSearch search = HanSearch(tokens, annotated.tokenized.folded.data(), 0, lattice.size, 0)
        cdef const Entry* written
        cdef int at, sign
        for at in range(lattice.size):
            written = &annotated.infos[lattice.start + at].entry
            if search.tokens[at].kind == PAUSE:
                sign = self.sign_letters.find(chr(search.chars[search.tokens[at].start]))
                if sign >= 0:
                    written = &self.signs[sign]
            lattice.keep(at, written, 0)
            if search.tokens[at].kind == WORD:
                search.first, search.min_single_score = at, written.prior - self.settings.single_window
                self.expand(self.trie, lattice, &search, -1, at, 0, 0)
                for extra in self.extras:
                    self.expand(extra, lattice, &search, -1, at, 0, 0)
        return 0

    cdef int expand(
        self, PrefixTrie trie, Lattice lattice, const HanSearch* search, int node, int at, int changes, float cost
    ) except -1:
        """Extend the prefix `node` by the token `at`, as written and by each of its confusions."""
        cdef const Token* token = &search.tokens[at]
        cdef Char seen = search.chars[token.start]
        cdef const Confusion* row = self.confusions.first(seen)
        cdef float total
        self.visit(trie, lattice, search, trie.child(node, seen), at + 1, changes, cost)
        if token.locked or changes == MAX_CHANGES:
            return 0
        while row < self.confusions.end(seen):
            total = cost + row.cost / <float>COST_STEPS
            if changes and total > self.settings.pair:
                return 0
            self.visit(trie, lattice, search, trie.child(node, row.meant), at + 1, changes + 1, total)
            row += 1
        return 0

    cdef inline int visit(
        self, PrefixTrie trie, Lattice lattice, const HanSearch* search, int node, int at, int changes, float cost
    ) except -1:
        """Add an arc if `node` is a word, and search on below it."""
        cdef const Entry* word
        cdef Candidate candidate
        if node < 0:
            return 0
        if trie.words[node] >= 0:
            word = &trie.lexicon.entries[trie.words[node]]
            if at > search.first + 1 or changes and word.prior - cost > search.min_single_score:
                candidate = one_word(word, NON_WORD if changes else KEEP, cost, cost)
                candidate.edits = changes
                lattice.add(search.first, at, &candidate, 0)
        if trie.nodes[node].has_children and at < search.size and search.tokens[at].separator != APART:
            self.expand(trie, lattice, search, node, at, changes, cost)
        return 0
