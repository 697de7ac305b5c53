# distutils: language = c++
# cython: language_level=3, boundscheck=False, wraparound=False, cdivision=True, auto_pickle=False
"""Words that a scanner may have read as a given string: a best-first walk of the trie under the channel's rules.

The walk is bounded by cost, not by a number of edits, so three cheap confusions (biixl for bird) are within reach
while one unlikely letter is not worth following.
"""

cimport cython
from libc.stdint cimport uint32_t, uint64_t
from libcpp.algorithm cimport pop_heap, push_heap
from libcpp.vector cimport vector

from spellchan.channel.costs cimport MAX_SIDE, Channel, Rule, RuleGroup
from spellchan.lexicon.trie cimport Node, Trie
from spellchan.text.chars cimport MAX_WORD, WORD_END, Char, to_chars

cdef enum:
    VISITED_SLOTS = 1 << 15
    MOST_PLACES = VISITED_SLOTS // 2

cdef float LENGTH_SLACK = 1.2   # a rule that changes the length can win back one toll of the trie's outlook


cdef inline bint less_promising(const Place& a, const Place& b) noexcept nogil:
    return a.promise < b.promise


@cython.final
cdef class LookalikeSearch:
    """Holds working memory. Its methods run no Python code, so the interpreter's lock keeps threads apart."""

    def __init__(self, Channel channel):
        self.channel = channel
        self.visited.resize(VISITED_SLOTS)

    cdef void observe(self, const Char* chars, const Char* folded, int length) noexcept:
        self.channel.observe(chars, folded, length, &self.observed)

    cdef void run(self, Trie trie, Bounds bounds, vector[Lookalike]& found) noexcept:
        """Find the words for the string last observed, best first."""
        cdef Place place
        cdef int slot
        self.bounds = bounds
        self.heap.clear()
        found.clear()
        self.heap.push_back(Place(0, 0, 0, 0, 0))
        while self.heap.size() and <int>self.filled.size() < min(bounds.most_places, <int>MOST_PLACES):
            pop_heap(self.heap.begin(), self.heap.end(), &less_promising)
            place = self.heap.back()
            self.heap.pop_back()
            if place.promise <= self.bounds.floor:
                break
            if not self.first_visit(place.node, place.at):
                continue
            if trie.nodes[place.node].letter != WORD_END:
                self.expand(trie, place)
            else:
                found.push_back(Lookalike(trie.nodes[place.node].first, place.cost, place.edits))
                if place.edits:
                    self.bounds.floor = max(self.bounds.floor, place.promise - bounds.window)
        for slot in self.filled:
            self.visited[slot] = 0
        self.filled.clear()

    cdef void expand(self, Trie trie, Place place) noexcept:
        cdef const Node* node = &trie.nodes[place.node]
        cdef const Rule* rule
        cdef const RuleGroup* group
        cdef int at = place.at, end = self.observed.length - 1, span, target
        cdef uint32_t index
        cdef uint64_t meant
        cdef float budget = self.bounds.most_cost - place.cost
        if place.node:
            budget = min(budget, place.promise + LENGTH_SLACK - self.bounds.floor)
        target = trie.child(place.node, self.observed.folded[at])
        if target >= 0:
            self.push(trie, target, at + 1, place.cost, place.edits)
        for span in range(MAX_SIDE + 1):
            group = self.observed.groups[at][span]
            if group == NULL:
                continue
            for index in range(group.start, group.end):
                rule = &self.channel.rules[index]
                if rule.cost > budget:
                    break
                meant, target = rule.meant, place.node
                while meant and target >= 0:
                    target = trie.child(target, meant & 0xFFFF)
                    meant >>= 16
                if target > 0 and (trie.nodes[target].letter == WORD_END) == (at + span > end):
                    self.push(trie, target, at + span, place.cost + rule.cost, place.edits + 1)
        if not place.node:
            return
        if at < end and self.channel.insertion <= budget:
            self.push(trie, place.node, at + 1, place.cost + self.channel.insertion, place.edits + 1)
        if min(self.channel.substitution, self.channel.deletion) <= budget:
            for index in range(node.first, node.first + node.children):
                if trie.nodes[index].letter != WORD_END:
                    self.push(trie, index, at, place.cost + self.channel.deletion, place.edits + 1)
                    if at < end:
                        self.push(trie, index, at + 1, place.cost + self.channel.substitution, place.edits + 1)

    cdef inline void push(self, Trie trie, int node, int at, float cost, int edits) noexcept:
        cdef float promise = trie.outlook(node, max(self.observed.length - 1 - at, 0)) - cost
        if promise > self.bounds.floor and cost <= self.bounds.most_cost:
            self.heap.push_back(Place(promise, cost, node, at, edits))
            push_heap(self.heap.begin(), self.heap.end(), &less_promising)

    cdef inline bint first_visit(self, int node, int at) noexcept:
        cdef uint32_t key = (<uint32_t>node << 6 | at) + 1, slot = key * 0x9E3779B1U >> 17
        while self.visited[slot]:
            if self.visited[slot] == key:
                return False
            slot = (slot + 1) & (VISITED_SLOTS - 1)
        self.visited[slot] = key
        self.filled.push_back(slot)
        return True

    def within(self, Trie trie, str seen, float most_cost):
        """The words that come out as the folded `seen` for `most_cost` or less, as (id, cost)."""
        cdef Char chars[MAX_WORD]
        cdef vector[Lookalike] found
        cdef int length = to_chars(seen, chars)
        if length >= 0:
            self.observe(chars, chars, length)
            self.run(trie, Bounds(-99, 99, most_cost, MOST_PLACES), found)
        return [(lookalike.word, lookalike.cost) for lookalike in found]
