"""Fill a lattice with the words that a run of characters may stand for.

From each character a walk goes down the tree of the lexicon's prefixes. At each step it takes the character as
written or, while the costs allow, one that the channel says it may have been written for. Every word reached is
an arc, so one search both cuts the text into words and corrects it.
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

cdef enum:
    MOST_CHANGES = 2    # in one word

cdef struct Branch:     # a prefix; its place in the hash table is its id
    int parent
    Char letter
    bint goes_on

cdef struct Costs:
    float pair, single_window

cdef struct Walk:       # what stays the same on the way down from one token
    const Token* tokens
    const Char* chars
    int first, size
    float single_floor


@cython.final
cdef class Prefixes:
    """The prefixes of a lexicon's words. A node may have thousands of children, so they are found by hashing."""

    cdef vector[Branch] branches
    cdef vector[int] words
    cdef Lexicon lexicon
    cdef int shift

    def __init__(self, Lexicon lexicon):
        cdef int word, at, node, bits = 2
        cdef const Char* spelling
        cdef Branch empty = Branch(-2, 0, False)
        while 1 << bits < 1.5 * lexicon.words.offsets[lexicon.words.size]:
            bits += 1
        self.lexicon, self.shift = lexicon, 64 - bits
        self.branches.resize(1 << bits, empty)
        self.words.resize(1 << bits, -1)
        for word in range(lexicon.words.size):
            node, spelling = -1, lexicon.words.spelling(word)
            for at in range(lexicon.words.length(word)):
                if node >= 0:
                    self.branches[node].goes_on = True
                node = self.add(node, spelling[at])
            self.words[node] = word

    cdef int add(self, int parent, Char letter) noexcept:
        cdef int slot = self.slot(parent, letter)
        self.branches[slot].parent, self.branches[slot].letter = parent, letter
        return slot

    cdef inline int slot(self, int parent, Char letter) noexcept:
        cdef int slot = (<uint64_t>parent << 16 | letter) * 0x9E3779B97F4A7C15ULL >> self.shift
        while self.branches[slot].letter:
            if self.branches[slot].letter == letter and self.branches[slot].parent == parent:
                break
            slot = (slot + 1) & (self.branches.size() - 1)
        return slot

    cdef inline int child(self, int parent, Char letter) noexcept:
        """The prefix that is one letter longer, or -1. The empty prefix is -1 as well."""
        cdef int slot = self.slot(parent, letter)
        return slot if self.branches[slot].letter else -1


@cython.final
cdef class HanProposer(Proposer):
    cdef Vocabulary vocabulary
    cdef Confusions confusions
    cdef Prefixes stock
    cdef list extras
    cdef Costs costs
    cdef vector[Entry] signs
    cdef str sign_letters

    def __init__(
        self, Vocabulary vocabulary, Prefixes stock, Confusions confusions, NgramModel word_model, signs, costs
    ):
        """`signs` are the punctuation marks that the language model knows.

        Two changes in a word may cost `pair` together. A character that is a word by itself is tried if, without
        context, it comes within `single_window` of the one written.
        """
        cdef unsigned int token
        self.vocabulary, self.stock, self.confusions, self.costs = vocabulary, stock, confusions, costs
        self.extras = [extra.cached(Prefixes) for extra in vocabulary.extras]
        self.sign_letters = signs
        for sign in signs:
            token = word_model.index(sign)
            self.signs.push_back(Entry(token, word_model.unigram(token), 0, 0, 0, 0))

    cdef int prepare(self, AnnotatedText annotated) except -1:
        """Lock the user's words, and what stands beside a character that the model lacks: it has no context."""
        cdef Token* tokens = annotated.tokenized.tokens.data()
        cdef int count = annotated.tokenized.tokens.size(), at, near
        for at in range(count):
            if tokens[at].kind != WORD:
                continue
            for extra in self.extras:
                self.lock_user_word(extra, annotated, at)
            if not annotated.infos[at].known:
                for near in range(max(at - 2, 0), min(at + 3, count)):
                    tokens[near].locked |= annotated.infos[near].known
        return 0

    cdef void lock_user_word(self, Prefixes extra, AnnotatedText annotated, int first) noexcept:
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
        cdef Walk walk = Walk(tokens, annotated.tokenized.folded.data(), 0, lattice.size, 0)
        cdef const Entry* written
        cdef int at, sign
        for at in range(lattice.size):
            written = &annotated.infos[lattice.start + at].entry
            if walk.tokens[at].kind == PAUSE:
                sign = self.sign_letters.find(chr(walk.chars[walk.tokens[at].start]))
                if sign >= 0:
                    written = &self.signs[sign]
            lattice.keep(at, written, 0)
            if walk.tokens[at].kind == WORD:
                walk.first, walk.single_floor = at, written.prior - self.costs.single_window
                self.descend(self.stock, lattice, &walk, -1, at, 0, 0)
                for extra in self.extras:
                    self.descend(extra, lattice, &walk, -1, at, 0, 0)
        return 0

    cdef int descend(
        self, Prefixes tree, Lattice lattice, const Walk* walk, int node, int at, int changes, float cost
    ) except -1:
        """Read the token `at` in each way that continues the prefix `node`."""
        cdef const Token* token = &walk.tokens[at]
        cdef Char seen = walk.chars[token.start]
        cdef const Confusion* row = self.confusions.first(seen)
        cdef float total
        self.arrive(tree, lattice, walk, tree.child(node, seen), at + 1, changes, cost)
        if token.locked or changes == MOST_CHANGES:
            return 0
        while row < self.confusions.end(seen):
            total = cost + row.cost / <float>COST_STEPS
            if changes and total > self.costs.pair:
                return 0
            self.arrive(tree, lattice, walk, tree.child(node, row.meant), at + 1, changes + 1, total)
            row += 1
        return 0

    cdef inline int arrive(
        self, Prefixes tree, Lattice lattice, const Walk* walk, int node, int at, int changes, float cost
    ) except -1:
        cdef const Entry* word
        cdef Candidate candidate
        if node < 0:
            return 0
        if tree.words[node] >= 0:
            word = &tree.lexicon.entries[tree.words[node]]
            if at > walk.first + 1 or changes and word.prior - cost > walk.single_floor:
                candidate = one_word(word, NON_WORD if changes else KEEP, cost, cost)
                candidate.edits = changes
                lattice.add(walk.first, at, &candidate, 0)
        if tree.branches[node].goes_on and at < walk.size and walk.tokens[at].separator != APART:
            self.descend(tree, lattice, walk, node, at, changes, cost)
        return 0
