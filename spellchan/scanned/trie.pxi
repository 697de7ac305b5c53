# A trie over a lexicon's suggested words, each wrapped in the start and end marks. Node 0 is the root.
#
# Each node has an A* heuristic for each number of letters that remain to be read:
#
#     h(node, n) = min over the words below it of -log10 P(word) + LENGTH_PENALTY · |its remaining letters - n|
#
# That lets a search prune a branch early. The trie takes a few milliseconds to build, so it is not stored.

cimport cython
from libc.string cimport memset
from libcpp.algorithm cimport sort
from libcpp.vector cimport vector

from spellchan.lexicon.lexicon cimport SUGGESTED, Lexicon
from spellchan.text.chars cimport WORD_END, WORD_START, Char

cdef enum:
    LENGTH_PENALTY = 14    # in heuristic steps: about the cost of the cheapest rules that add or drop a letter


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
        cdef int first = self.nodes.size(), start = 0, end, child, remaining, cost, longest = HEURISTIC_LENGTHS - 1
        cdef Char letter
        cdef Node child_node
        memset(&child_node, 0, sizeof(Node))
        for end in range(count):
            letter = letter_at(self.lexicon, words[end], depth)
            if not end or letter != self.nodes.back().letter:
                child_node.letter, child_node.first = letter, end
                self.nodes.push_back(child_node)
                self.nodes[node].letters |= 1U << (letter & 31)
        cdef int children = self.nodes.size() - first
        self.nodes[node].first, self.nodes[node].children = first, children
        memset(self.nodes[node].heuristic, 255, HEURISTIC_LENGTHS)
        for child in range(first, first + children):
            end = self.nodes[child + 1].first if child + 1 < first + children else count
            if self.nodes[child].letter == WORD_END:
                self.nodes[child].first = words[start]
                cost = <int>(-self.lexicon.entries[words[start]].prior * HEURISTIC_STEPS)
                memset(self.nodes[child].heuristic, max(0, min(cost, 255)), HEURISTIC_LENGTHS)
                for remaining in range(HEURISTIC_LENGTHS):
                    lower_heuristic(&self.nodes[node], remaining, cost + LENGTH_PENALTY * remaining)
            else:
                self.grow(child, words + start, end - start, depth + 1)
                lower_heuristic(&self.nodes[node], 0, self.nodes[child].heuristic[0] + LENGTH_PENALTY)
                lower_heuristic(&self.nodes[node], longest, self.nodes[child].heuristic[longest])
                for remaining in range(1, HEURISTIC_LENGTHS):
                    lower_heuristic(&self.nodes[node], remaining, self.nodes[child].heuristic[remaining - 1])
            start = end
        sort(self.nodes.begin() + first, self.nodes.begin() + first + children, &comes_before)
        return 0


cdef bint comes_before(const Node& one, const Node& other) noexcept nogil:
    return ((one.letter & 31) << 16 | one.letter) < ((other.letter & 31) << 16 | other.letter)


cdef inline Char letter_at(Lexicon lexicon, int word, int depth) noexcept:
    return lexicon.words.spelling(word)[depth] if depth < lexicon.words.length(word) else <Char>WORD_END


cdef inline void lower_heuristic(Node* node, int remaining, int cost) noexcept:
    if cost < node.heuristic[remaining]:
        node.heuristic[remaining] = max(cost, 0)
