"""Words that a scanner may have read as a given string: a best-first walk of the trie under the channel's rules.

The walk is bounded by cost, not by a number of edits, so three cheap confusions (biixl for bird) are within reach
while one unlikely letter is not worth following. For each position in the string only the most promising places
in the trie are kept, which bounds the time that garbage can take.
"""

cimport cython
from libc.stdint cimport uint32_t, uint64_t
from libcpp.vector cimport vector

from spellchan.channel.costs cimport MAX_SIDE, Channel, Rule, RuleGroup
from spellchan.lexicon.lexicon cimport Lexicon
from spellchan.lexicon.trie cimport Node, Trie
from spellchan.lexicon.words cimport Match
from spellchan.text.chars cimport MAX_WORD, WORD_END, Char, prefetch, to_chars

cdef float LEAST_UNLIKELY = 2.5  # the walk finds the words whose edits cost less than this each
cdef float LONG_WORD_PRIOR = -3.3


@cython.final
cdef class LookalikeSearch:
    """Holds working memory. Its methods run no Python code, so the interpreter's lock keeps threads apart."""

    def __init__(self, Channel channel):
        self.channel = channel

    cdef void observe(self, const Char* chars, const Char* folded, int length) noexcept:
        self.channel.observe(chars, folded, length, &self.observed)

    cdef int run(self, Trie trie, Bounds bounds, vector[Lookalike]& found) except -1:
        """Find the words for the string last observed, best first."""
        cdef int end = self.observed.length, at, best_at
        cdef Stack* stack
        cdef Place* best
        self.bounds = bounds
        self.bounds.breadth = min(max(bounds.breadth, 1), <int>MOST_BREADTH)
        for at in range(end + 1):
            self.stacks[at].size, self.stacks[at].next, self.stacks[at].bar = 0, 0, bounds.floor
        self.insert(&self.stacks[0], Place(0, 0, 0, 0, False))
        while True:
            best = NULL
            for at in range(end + 1):
                stack = &self.stacks[at]
                while stack.next < stack.size and stack.places[stack.next].done:
                    stack.next += 1
                if stack.next < stack.size and (best == NULL or stack.places[stack.next].promise >= best.promise):
                    best, best_at = &stack.places[stack.next], at
            if best == NULL or best.promise <= self.bounds.floor:
                break
            best.done = True
            if best_at < end:
                self.expand(trie, best[0], best_at)
            elif best.edits:
                self.bounds.floor = max(self.bounds.floor, best.promise - bounds.window)
        found.clear()
        stack = &self.stacks[end]
        for at in range(stack.size):
            if stack.places[at].done:
                found.push_back(
                    Lookalike(trie.nodes[stack.places[at].node].first, stack.places[at].cost, stack.places[at].edits)
                )
        if bounds.near_edits:
            self.add_near_words(trie.lexicon, found)
        return 0

    cdef int add_near_words(self, Lexicon lexicon, vector[Lookalike]& found) except -1:
        """An unlikely letter early in a long word loses it its place in the stacks; the delete index still has it."""
        cdef int edits = self.bounds.near_edits, walked = found.size(), at
        cdef Match match
        cdef float cost, prior
        if self.bounds.floor + edits * LEAST_UNLIKELY > LONG_WORD_PRIOR:
            edits -= 1
        if not edits:
            return 0
        lexicon.deletes.search(
            self.observed.folded + 1, self.observed.length - 2, edits, edits,
            self.bounds.floor + LEAST_UNLIKELY, self.matches,
        )
        for match in self.matches:
            at, prior = 0, lexicon.entries[match.word].prior
            while at < walked and found[at].word != match.word:
                at += 1
            if at == walked and match.edits and prior - match.edits * LEAST_UNLIKELY > self.bounds.floor:
                cost = self.channel.cost(
                    &self.observed, lexicon.words.spelling(match.word), lexicon.words.length(match.word),
                    min(prior - self.bounds.floor, self.bounds.most_cost),
                )
                if cost <= self.bounds.most_cost:
                    found.push_back(Lookalike(match.word, cost, match.edits))
                    self.bounds.floor = max(self.bounds.floor, prior - cost - self.bounds.window)
        return 0

    cdef void expand(self, Trie trie, Place place, int at) noexcept:
        cdef const Node* node = &trie.nodes[place.node]
        cdef const Rule* rule
        cdef const RuleGroup* group
        cdef int end = self.observed.length - 1, span, target
        cdef uint32_t index
        cdef uint64_t meant
        cdef float room = self.bounds.most_cost - place.cost, budget
        cdef float hope = place.promise + self.bounds.slack + self.mismatch(trie, place.node, at)
        room = min(room, hope - self.bounds.floor)
        self.go_on(trie, place.node, at, place.cost, place.edits)
        for span in range(MAX_SIDE + 1):
            group = self.observed.groups[at][span]
            if group == NULL:
                continue
            budget = min(room, hope - self.stacks[at + span].bar)
            for index in range(group.start, group.end):
                rule = &self.channel.rules[index]
                if rule.cost > budget:
                    break
                meant, target = rule.meant, place.node
                if meant and not node.letters >> (meant & 31) & 1:
                    continue
                while meant and target >= 0:
                    target = trie.child(target, meant & 0xFFFF)
                    meant >>= 16
                if target > 0 and (trie.nodes[target].letter == WORD_END) == (at + span > end):
                    self.push(trie, target, at + span, place.cost + rule.cost, place.edits + 1)
        if not place.node:
            return
        budget = min(room, hope - min(self.stacks[at].bar, self.stacks[at + 1].bar))
        if at < end and self.channel.insertion <= budget:
            self.push(trie, place.node, at + 1, place.cost + self.channel.insertion, place.edits + 1)
        if min(self.channel.substitution, self.channel.deletion) <= budget:
            # A guessed letter has to be followed by a sure one, since two guesses lead anywhere.
            for index in range(node.first, node.first + node.children):
                if self.channel.deletion <= budget:
                    self.go_on(trie, index, at, place.cost + self.channel.deletion, place.edits + 1)
                if at < end and self.channel.substitution <= budget:
                    self.go_on(trie, index, at + 1, place.cost + self.channel.substitution, place.edits + 1)

    cdef inline void go_on(self, Trie trie, int node, int at, float cost, int edits) noexcept:
        node = trie.child(node, self.observed.folded[at])
        if node >= 0:
            self.push(trie, node, at + 1, cost, edits)

    cdef inline void push(self, Trie trie, int node, int at, float cost, int edits) noexcept:
        cdef float promise = trie.heuristic(node, max(self.observed.length - 1 - at, 0)) - cost
        promise -= self.mismatch(trie, node, at)
        if promise > self.stacks[at].bar and promise > self.bounds.floor and cost <= self.bounds.most_cost:
            prefetch(trie.nodes.data() + trie.nodes[node].first)
            self.insert(&self.stacks[at], Place(promise, cost, node, edits, False))

    cdef inline float mismatch(self, Trie trie, int node, int at) noexcept:
        """A node that cannot go on with the next letter needs another edit."""
        if at == self.observed.length or trie.nodes[node].letters >> (self.observed.folded[at] & 31) & 1:
            return 0
        return self.bounds.mismatch

    cdef void insert(self, Stack* stack, Place place) noexcept:
        """A node is in a stack once, by the cheapest way to it."""
        cdef int at = 0
        while at < stack.size and stack.places[at].node != place.node:
            at += 1
        if at < stack.size and stack.places[at].cost <= place.cost:
            return
        stack.size = min(max(stack.size, at + 1), self.bounds.breadth)
        while at and stack.places[at - 1].promise < place.promise:
            stack.places[at] = stack.places[at - 1]
            at -= 1
        stack.places[at], stack.next = place, min(stack.next, at)
        if stack.size == self.bounds.breadth:
            stack.bar = max(stack.bar, stack.places[stack.size - 1].promise)
        if stack != &self.stacks[self.observed.length]:
            stack.bar = max(stack.bar, place.promise - self.bounds.beam)

    def within(self, Trie trie, str seen, float most_cost):
        """The words that come out as the folded `seen` for `most_cost` or less, as (id, cost)."""
        cdef Char chars[MAX_WORD]
        cdef vector[Lookalike] found
        cdef int length = to_chars(seen, chars)
        if length >= 0:
            self.observe(chars, chars, length)
            self.run(trie, Bounds(-99, 99, most_cost, 0, 99, 99, 0, MOST_BREADTH), found)
        return [(lookalike.word, lookalike.cost) for lookalike in found]
