"""A trie over a lexicon's suggested words, each wrapped in the start and end marks. Node 0 is the root.

Every node knows the best that can come of it for each length still to be read, which lets a search drop a branch
early. It takes a few milliseconds to build, so it is not stored.
"""

cimport cython
from libc.string cimport memset
from libcpp.algorithm cimport sort
from libcpp.vector cimport vector

from spellchan.lexicon.lexicon cimport SUGGESTED, Lexicon
from spellchan.text.chars cimport WORD_END, WORD_START, Char

cdef enum:
    LENGTH_TOLL = 14    # in outlook steps: about what the cheapest rules cost that add or drop a letter


@cython.final
cdef class Trie:
    def __init__(self, Lexicon lexicon):
        cdef vector[int] words
        cdef int word
        self.lexicon = lexicon
        for word in range(lexicon.words.size):
            if lexicon.entries[word].flags & SUGGESTED:
                words.push_back(word)
        self.nodes.reserve(4 * words.size() + 2)
        self.nodes.resize(2)
        self.nodes[0].first, self.nodes[0].children, self.nodes[0].letters = 1, 1, 1U << WORD_START
        self.nodes[1].letter = WORD_START
        self.grow(1, words.data(), words.size(), 0)

    cdef int grow(self, int node, const int* words, int count, int depth) except -1:
        """Add what lies below `node`: `words`, which are sorted and share their first `depth` letters."""
        cdef int first = self.nodes.size(), start = 0, end, child, left, rarity
        cdef Char letter
        cdef Node blank
        memset(&blank, 0, sizeof(Node))
        for end in range(count):
            letter = letter_at(self.lexicon, words[end], depth)
            if not end or letter != self.nodes.back().letter:
                blank.letter, blank.first = letter, end
                self.nodes.push_back(blank)
                self.nodes[node].letters |= 1U << (letter & 31)
        cdef int children = self.nodes.size() - first
        self.nodes[node].first, self.nodes[node].children = first, children
        memset(self.nodes[node].outlook, 255, OUTLOOKS)
        for child in range(first, first + children):
            end = self.nodes[child + 1].first if child + 1 < first + children else count
            if self.nodes[child].letter == WORD_END:
                self.nodes[child].first = words[start]
                rarity = <int>(-self.lexicon.entries[words[start]].prior * OUTLOOK_STEPS)
                memset(self.nodes[child].outlook, max(0, min(rarity, 255)), OUTLOOKS)
                for left in range(OUTLOOKS):
                    improve(&self.nodes[node], left, rarity + LENGTH_TOLL * left)
            else:
                self.grow(child, words + start, end - start, depth + 1)
                improve(&self.nodes[node], 0, self.nodes[child].outlook[0] + LENGTH_TOLL)
                improve(&self.nodes[node], OUTLOOKS - 1, self.nodes[child].outlook[OUTLOOKS - 1])
                for left in range(1, OUTLOOKS):
                    improve(&self.nodes[node], left, self.nodes[child].outlook[left - 1])
            start = end
        sort(self.nodes.begin() + first, self.nodes.begin() + first + children, &comes_before)
        return 0


cdef bint comes_before(const Node& one, const Node& other) noexcept nogil:
    return ((one.letter & 31) << 16 | one.letter) < ((other.letter & 31) << 16 | other.letter)


cdef inline Char letter_at(Lexicon lexicon, int word, int depth) noexcept:
    return lexicon.words.spelling(word)[depth] if depth < lexicon.words.length(word) else <Char>WORD_END


cdef inline void improve(Node* node, int left, int rarity) noexcept:
    if rarity < node.outlook[left]:
        node.outlook[left] = max(rarity, 0)
