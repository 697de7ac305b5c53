# The words that a scanner may have read as a given string: a best-first search of the trie under the channel's rules.
#
# The search is bounded by cost, not by a number of edits. So it reaches a word with three cheap confusions (biixl for
# bird), but may prune one with a single unlikely letter. Each position in the string has a stack of limited size, which
# bounds the time that garbage can take.

cimport cython
from libc.stdint cimport uint32_t, uint64_t
from libcpp.vector cimport vector

from spellchan.channel.costs cimport MAX_SIDE, Channel, Rule, RuleGroup
from spellchan.lexicon.lexicon cimport Lexicon
from spellchan.lexicon.words cimport Match
from spellchan.text.chars cimport MAX_WORD, WORD_END, Char, prefetch, to_chars

cdef float UNLIKELY_EDIT = 2.5      # the trie search finds the words whose edits each cost less than this
cdef float LONG_WORD_PRIOR = -3.3   # about the highest log10 frequency of a long word


@cython.final
cdef class LookalikeSearch:
    """Holds working memory. Its methods run no Python code, so the GIL keeps threads apart."""

    def __init__(self, Channel channel):
        self.channel = channel

    cdef void observe(self, const Char* chars, const Char* folded, int length) noexcept:
        self.channel.observe(chars, folded, length, &self.observed)

    cdef int run(self, Trie trie, Pruning pruning, vector[Lookalike]& found) except -1:
        """Find the words for the string last observed, best first."""
        cdef int end = self.observed.length, at, best_at
        cdef WordStack* stack
        cdef WordHypothesis* best
        self.pruning = pruning
        self.pruning.stack_size = min(max(pruning.stack_size, 1), <int>MAX_WORD_STACK)
        for at in range(end + 1):
            self.stacks[at].size, self.stacks[at].next, self.stacks[at].threshold = 0, 0, pruning.min_score
        self.insert(&self.stacks[0], WordHypothesis(0, 0, 0, 0, False))
        while True:
            best = NULL
            for at in range(end + 1):
                stack = &self.stacks[at]
                while stack.next < stack.size and stack.items[stack.next].expanded:
                    stack.next += 1
                if stack.next < stack.size and (best == NULL or stack.items[stack.next].priority >= best.priority):
                    best, best_at = &stack.items[stack.next], at
            if best == NULL or best.priority <= self.pruning.min_score:
                break
            best.expanded = True
            if best_at < end:
                self.expand(trie, best[0], best_at)
            elif best.edits:
                self.pruning.min_score = max(self.pruning.min_score, best.priority - pruning.window)
        found.clear()
        stack = &self.stacks[end]
        for at in range(stack.size):
            if stack.items[at].expanded:
                found.push_back(
                    Lookalike(trie.nodes[stack.items[at].node].first, stack.items[at].cost, stack.items[at].edits)
                )
        if pruning.near_edits:
            self.add_near_words(trie.lexicon, found)
        return 0

    cdef int add_near_words(self, Lexicon lexicon, vector[Lookalike]& found) except -1:
        """A long word with an unlikely letter near its start is pruned from the stacks; the delete index finds it."""
        cdef int edits = self.pruning.near_edits, from_trie = found.size(), at
        cdef Match match
        cdef float cost, prior
        if self.pruning.min_score + edits * UNLIKELY_EDIT > LONG_WORD_PRIOR:
            edits -= 1
        if not edits:
            return 0
        lexicon.deletes.search(
            self.observed.folded + 1, self.observed.length - 2, edits, edits,
            self.pruning.min_score + UNLIKELY_EDIT, self.matches,
        )
        for match in self.matches:
            at, prior = 0, lexicon.entries[match.word].prior
            while at < from_trie and found[at].word != match.word:
                at += 1
            if at == from_trie and match.edits and prior - match.edits * UNLIKELY_EDIT > self.pruning.min_score:
                cost = self.channel.cost(
                    &self.observed, lexicon.words.spelling(match.word), lexicon.words.length(match.word),
                    min(prior - self.pruning.min_score, self.pruning.max_cost),
                )
                if cost <= self.pruning.max_cost:
                    found.push_back(Lookalike(match.word, cost, match.edits))
                    self.pruning.min_score = max(self.pruning.min_score, prior - cost - self.pruning.window)
        return 0

    cdef void expand(self, Trie trie, WordHypothesis hypothesis, int at) noexcept:
        """Extend it by a matching letter, by each rule that applies at `at`, and by each plain edit."""
        cdef const Node* node = &trie.nodes[hypothesis.node]
        cdef const Rule* rule
        cdef const RuleGroup* group
        cdef int end = self.observed.length - 1, span, target, edits = hypothesis.edits + 1
        cdef uint32_t index
        cdef uint64_t meant
        cdef float max_budget = self.pruning.max_cost - hypothesis.cost, budget
        cdef float upper_bound = hypothesis.priority + self.mismatch(trie, hypothesis.node, at)
        max_budget = min(max_budget, upper_bound - self.pruning.min_score)
        self.match_letter(trie, hypothesis.node, at, hypothesis.cost, hypothesis.edits)
        for span in range(MAX_SIDE + 1):
            group = self.observed.groups[at][span]
            if group == NULL:
                continue
            budget = min(max_budget, upper_bound - self.stacks[at + span].threshold)
            for index in range(group.start, group.end):
                rule = &self.channel.rules[index]
                if rule.cost > budget:
                    break
                meant, target = rule.meant, hypothesis.node
                if meant and not node.letters >> (meant & 31) & 1:
                    continue
                while meant and target >= 0:
                    target = trie.child(target, meant & 0xFFFF)
                    meant >>= 16
                if target > 0 and (trie.nodes[target].letter == WORD_END) == (at + span > end):
                    self.push(trie, target, at + span, hypothesis.cost + rule.cost, edits)
        if not hypothesis.node:
            return
        budget = min(max_budget, upper_bound - min(self.stacks[at].threshold, self.stacks[at + 1].threshold))
        if at < end and self.channel.insertion <= budget:
            self.push(trie, hypothesis.node, at + 1, hypothesis.cost + self.channel.insertion, edits)
        if min(self.channel.substitution, self.channel.deletion) <= budget:
            # A guessed letter must be followed by a matching one: two guesses in a row would reach almost any node.
            for index in range(node.first, node.first + node.children):
                if self.channel.deletion <= budget:
                    self.match_letter(trie, index, at, hypothesis.cost + self.channel.deletion, edits)
                if at < end and self.channel.substitution <= budget:
                    self.match_letter(trie, index, at + 1, hypothesis.cost + self.channel.substitution, edits)

    cdef inline void match_letter(self, Trie trie, int node, int at, float cost, int edits) noexcept:
        node = trie.child(node, self.observed.folded[at])
        if node >= 0:
            self.push(trie, node, at + 1, cost, edits)

    cdef inline void push(self, Trie trie, int node, int at, float cost, int edits) noexcept:
        cdef float priority = trie.heuristic(node, max(self.observed.length - 1 - at, 0)) - cost
        priority -= self.mismatch(trie, node, at)
        if priority > self.stacks[at].threshold and priority > self.pruning.min_score and cost <= self.pruning.max_cost:
            prefetch(trie.nodes.data() + trie.nodes[node].first)
            self.insert(&self.stacks[at], WordHypothesis(priority, cost, node, edits, False))

    cdef inline float mismatch(self, Trie trie, int node, int at) noexcept:
        """A node with no child for the next letter needs another edit."""
        if at == self.observed.length or trie.nodes[node].letters >> (self.observed.folded[at] & 31) & 1:
            return 0
        return self.pruning.mismatch

    cdef void insert(self, WordStack* stack, WordHypothesis hypothesis) noexcept:
        """Hypotheses at the same node are recombined: only the cheapest is kept."""
        cdef int at = 0
        while at < stack.size and stack.items[at].node != hypothesis.node:
            at += 1
        if at < stack.size and stack.items[at].cost <= hypothesis.cost:
            return
        stack.size = min(max(stack.size, at + 1), self.pruning.stack_size)
        while at and stack.items[at - 1].priority < hypothesis.priority:
            stack.items[at] = stack.items[at - 1]
            at -= 1
        stack.items[at], stack.next = hypothesis, min(stack.next, at)
        if stack.size == self.pruning.stack_size:
            stack.threshold = max(stack.threshold, stack.items[stack.size - 1].priority)
        if stack != &self.stacks[self.observed.length]:
            stack.threshold = max(stack.threshold, hypothesis.priority - self.pruning.beam_width)

    def within(self, Trie trie, str seen, float max_cost):
        """The words that are read as the folded `seen` at a cost of `max_cost` or less, as (id, cost)."""
        cdef Char chars[MAX_WORD]
        cdef vector[Lookalike] found
        cdef int length = to_chars(seen, chars)
        if length >= 0:
            self.observe(chars, chars, length)
            self.run(trie, Pruning(-99, 99, max_cost, 0, 99, 0, MAX_WORD_STACK), found)
        return [(lookalike.word, lookalike.cost) for lookalike in found]
