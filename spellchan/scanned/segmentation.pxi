# Joint word segmentation and correction of a run of tokens, such as `de r frauded`, `ofhls` or `concepts uch`.
#
# This is a beam search over characters, from left to right, with one stack for each position. A hypothesis follows the
# trie under the channel's rules. Its word may continue across a gap, at the cost of an added space, or end inside a
# token, at the cost of a lost one. Scores are gains over the baseline, which corrects the tokens one by one. A
# hypothesis is pruned once it cannot come near the baseline, so in undamaged text the search ends at once. The stacks
# are small, so the time is linear in the number of characters, however damaged they are.

cimport cython
from libc.math cimport INFINITY, ceil
from libc.stdint cimport int16_t, uint8_t, uint32_t, uint64_t
from libcpp.vector cimport vector

from spellchan.channel.costs cimport MAX_SIDE, Channel, Rule, RuleGroup
from spellchan.decoding.lattice cimport (
    FIRST_LETTER, FROM_TEXT, MAX_WORDS, MERGE, NON_WORD, SAME_LETTERS, SPLIT, Arc, Candidate, one_word,
)
from spellchan.decoding.splitting cimport find_part
from spellchan.decoding.vocabulary cimport Vocabulary
from spellchan.lexicon.lexicon cimport Entry, Lexicon
from spellchan.text.chars cimport MAX_WORD, WORD_END, WORD_START, Char

cdef enum:
    PENALISED_LETTERS = 5   # how many of the letters ahead each get the penalty `unread`
    UNREACHABLE = 20_000    # in heuristic steps, as is the next
    MAX_STEPS = 15_000
    MAX_HISTORIES = 30_000  # their indexes have 16 bits

# Row n rules out a word's end after n more letters, by a prohibitive cost. The last row rules out nothing.
cdef int16_t EXCLUDED_ENDS[HEURISTIC_LENGTHS + 1][HEURISTIC_LENGTHS]
for _length in range(HEURISTIC_LENGTHS):
    EXCLUDED_ENDS[_length][_length] = 4000


@cython.final
cdef class SegmentationSearch:
    """Holds working memory. Its methods run no Python code, so the GIL keeps threads apart."""

    def __init__(self, Vocabulary vocabulary, Channel channel, list tries, settings):
        self.vocabulary, self.channel, self.tries, self.settings = vocabulary, channel, tries[:MAX_TRIES], settings
        self.settings.breadth = min(max(self.settings.breadth, 1), <int>MAX_RUN_STACK)
        for index, trie in enumerate(self.tries):
            self.nodes[index] = (<Trie?>trie).nodes.data()

    cdef int search(self, TokenRun* run, const float* baseline, vector[Arc]* found) except -1:
        """Add the candidates that change the spacing. `baseline` is the best score up to each token without them."""
        cdef const RuleGroup* inner[MAX_SIDE]   # the rules that apply here, by the number of characters that they read
        cdef const RuleGroup* final[MAX_SIDE]   # and those that also end the word
        cdef History history
        cdef RunStack* stack
        cdef uint64_t seen
        cdef int at, span, index
        # Scores count from the run's start: those of a long sentence would not fit the 16 bits of `end_costs`.
        cdef float zero = ceil(baseline[run.starts[0]])
        terminate_run(run)
        self.run, self.found = run, found
        self.histories.clear()
        self.estimate_word_ends(baseline, zero)
        for at in range(run.length + 1):
            self.stacks[at].size, self.stacks[at].threshold = 0, -self.settings.window
        for at in range(run.length + 1):
            if run.starts[at] >= 0:
                history.candidate, history.start, history.first_token_end = one_word(NULL, NON_WORD, 0, 0), at, at + 1
                history.candidate.count, history.score = 0, baseline[run.starts[at]] - zero + run.gap_costs[at + 1]
                while run.ends[history.first_token_end] < 0:
                    history.first_token_end += 1
                self.start_word(history, at, 0, 0)
            stack, seen = &self.stacks[at], 0
            for span in range(MAX_SIDE if stack.size else 0):
                inner[span] = final[span] = NULL
                if at + span <= run.length:
                    inner[span] = self.channel.group(seen)
                    if run.ends[at + span] >= 0:
                        final[span] = self.channel.group(seen | <uint64_t>WORD_END << 16 * span)
                    seen |= <uint64_t>run.chars[at + span] << 16 * span
            index = 0
            while index < stack.size and stack.items[index].priority >= stack.threshold:
                if stack.expanded[index]:
                    index += 1
                else:
                    stack.expanded[index] = True
                    self.expand(stack.items[index], at, inner, final)
                    index = 0  # an edit that reads no character adds to this same stack
        return 0

    cdef void estimate_word_ends(self, const float* baseline, float zero) noexcept:
        """A backward pass that fills `end_scores`, `end_costs` and `next_letters`."""
        cdef const TokenRun* run = self.run
        cdef int at, end, remaining, token_ends, longest = HEURISTIC_LENGTHS - 1
        cdef const Entry* word
        cdef float rest
        for at in range(run.length, -1, -1):
            self.end_scores[at], token_ends = -INFINITY, 0
            if run.ends[at] >= 0:
                self.end_scores[at] = zero - baseline[run.ends[at]] - run.gap_costs[at]
            # After an end inside a token, another word has to reach one of the next two token ends.
            for end in range(at + 1, min(run.length, at + MAX_WORD) + 1 if run.inner[at] else 0):
                if run.ends[end] >= 0 and token_ends < 2:
                    word, token_ends = find_part(self.vocabulary, run.folded + at, end - at), token_ends + 1
                    rest = -self.settings.damaged_word - self.settings.damaged_letter * (end - at)
                    rest = max(rest, word.prior) if word != NULL else rest
                    self.end_scores[at] = max(
                        self.end_scores[at], self.end_scores[end] + rest - self.settings.space_lost
                    )
                    word = find_part(self.vocabulary, run.folded + at + 1, end - at - 1) if end > at + 1 else NULL
                    if word != NULL:
                        rest = word.prior - self.settings.space_lost - self.settings.space_filled
                        self.end_scores[at] = max(self.end_scores[at], self.end_scores[end] + rest)
            self.end_costs[at][0] = UNREACHABLE
            if self.end_scores[at] > -INFINITY:
                self.end_costs[at][0] = clamped(ceil(-self.end_scores[at] * HEURISTIC_STEPS))
            self.next_letters[at] = 1U << WORD_END if self.end_scores[at] > -INFINITY else 0
            self.next_letters[at] |= 1U << (run.folded[at] & 31) if at < run.length else 0
            for remaining in range(1, HEURISTIC_LENGTHS):
                self.end_costs[at][remaining] = (
                    self.end_costs[at + 1][remaining - 1] if at < run.length else UNREACHABLE
                )
                # The trie's heuristic assumes that the remaining letters will match, and they seldom do.
                self.end_costs[at][remaining] += (
                    clamped(self.settings.unread * HEURISTIC_STEPS) * (remaining <= PENALISED_LETTERS)
                )
            for end in range(at + HEURISTIC_LENGTHS, min(run.length, at + 2 * HEURISTIC_LENGTHS) + 1):
                self.end_costs[at][longest] = min(self.end_costs[at][longest], self.end_costs[end][0])

    cdef int start_word(self, History history, int at, float cost, int edits) except -1:
        cdef RunHypothesis hypothesis = RunHypothesis(0, cost, 1, self.histories.size(), 0, edits)
        cdef const RuleGroup* group
        cdef uint64_t seen = WORD_START
        cdef int span, trie
        if self.histories.size() == MAX_HISTORIES:
            return 0
        history.word_start = at
        self.histories.push_back(history)
        for trie in range(len(self.tries)):
            hypothesis.trie = trie
            self.push(hypothesis, at)
            if history.candidate.count:
                self.match_to_token_end(hypothesis, at)
        # The rules for a word's start are mostly those of capitals, which seldom follow a lost space.
        hypothesis.node = 0
        spans = min(<int>MAX_SIDE, self.run.length - at + 1)
        for span in range(spans if not (history.candidate.count or self.run.trusted[at]) else 0):
            group = self.channel.group(seen)
            for trie in range(len(self.tries) if group != NULL else 0):
                hypothesis.trie = trie
                self.apply_rules(hypothesis, group, at + span, self.channel.substitution)
            if span + 1 < MAX_SIDE:
                seen |= <uint64_t>self.run.chars[at + span] << 16 * (span + 1)
        return 0

    cdef int match_to_token_end(self, RunHypothesis hypothesis, int at) except -1:
        """Finish the word without edits. This bypasses the stacks, which might prune it before it is read."""
        cdef const Node* nodes = self.nodes[hypothesis.trie]
        cdef int start = at
        while hypothesis.node >= 0 and (at == start or self.run.ends[at] < 0):
            hypothesis.node, at = child_of(nodes, hypothesis.node, self.run.folded[at]), at + 1
        hypothesis.node = child_of(nodes, hypothesis.node, WORD_END) if hypothesis.node >= 0 else -1
        if hypothesis.node >= 0:
            self.finish_word(hypothesis, at)
        return 0

    cdef int expand(self, RunHypothesis hypothesis, int at, const RuleGroup** inner, const RuleGroup** final) except -1:
        cdef const Node* nodes = self.nodes[hypothesis.trie]
        cdef RunHypothesis next = hypothesis
        cdef int span, child
        cdef bint needs_edit = not nodes[hypothesis.node].letters & self.next_letters[at]
        cdef float upper_bound = hypothesis.priority + self.settings.mismatch * needs_edit
        cdef float budget
        self.match_letter(hypothesis, at)
        if self.run.after_space[at] and self.histories[hypothesis.history].word_start < at:
            self.guess_letter(hypothesis, at, self.settings.letter_faded, upper_bound - self.stacks[at + 1].threshold)
            first = nodes[hypothesis.node].first
            for child in range(first, first + nodes[hypothesis.node].children * (not hypothesis.edits)):
                if nodes[child].letter != WORD_END:
                    cost = hypothesis.cost + self.settings.letter_faded
                    self.match_to_token_end(RunHypothesis(0, cost, child, hypothesis.history, hypothesis.trie, 1), at)
        if self.run.trusted[at]:
            return 0
        for span in range(MAX_SIDE):
            if inner[span] != NULL and (span or at > self.histories[hypothesis.history].word_start):
                budget = min(upper_bound - self.stacks[at + span].threshold, self.settings.dearest)
                self.apply_rules(hypothesis, inner[span], at + span, budget)
            if final[span] != NULL:
                self.apply_rules(hypothesis, final[span], at + span, upper_bound + self.settings.window)
        if at == self.run.length:
            return 0
        budget = upper_bound - self.stacks[at + 1].threshold
        next.node, next.edits = hypothesis.node, hypothesis.edits + 1
        next.cost = hypothesis.cost + min(self.channel.insertion, self.run.skip_costs[at])
        if next.cost - hypothesis.cost <= budget:
            self.push(next, at + 1)
        self.guess_letter(hypothesis, at + 1, self.channel.substitution, budget)
        return 0

    cdef inline int guess_letter(self, RunHypothesis hypothesis, int at, float cost, float budget) except -1:
        """The character at `at` or the word's end must follow: two guesses in a row would reach almost any node."""
        cdef const Node* nodes = self.nodes[hypothesis.trie]
        cdef int first = nodes[hypothesis.node].first, children = nodes[hypothesis.node].children, child
        hypothesis.cost, hypothesis.edits = hypothesis.cost + cost, hypothesis.edits + 1
        for child in range(first, first + children if cost <= budget else 0):
            if nodes[child].letters & self.next_letters[at]:
                hypothesis.node = child
                self.match_letter(hypothesis, at)
        return 0

    cdef inline int match_letter(self, RunHypothesis hypothesis, int at) except -1:
        """The two steps that need no edit: end the word here, and read the next character."""
        cdef const Node* nodes = self.nodes[hypothesis.trie]
        cdef int node = hypothesis.node
        hypothesis.node = child_of(nodes, node, WORD_END)
        if hypothesis.node >= 0 and self.end_scores[at] > -INFINITY:
            self.finish_word(hypothesis, at)
        hypothesis.node = child_of(nodes, node, self.run.folded[at]) if at < self.run.length else -1
        if hypothesis.node >= 0:
            self.push(hypothesis, at + 1)
        return 0

    cdef int apply_rules(self, RunHypothesis hypothesis, const RuleGroup* group, int to, float budget) except -1:
        cdef const Node* nodes = self.nodes[hypothesis.trie]
        cdef const Rule* rules = self.channel.rules.data()
        cdef uint32_t index, letters = nodes[hypothesis.node].letters
        cdef uint64_t meant
        cdef RunHypothesis next = hypothesis
        next.edits += 1
        for index in range(group.start, group.end):
            if rules[index].cost > budget:
                break
            meant, next.node = rules[index].meant, hypothesis.node
            if meant and not letters >> (meant & 31) & 1:
                continue
            while meant and next.node >= 0:
                next.node = child_of(nodes, next.node, meant & 0xFFFF)
                meant >>= 16
            if next.node > 0:
                next.cost = hypothesis.cost + rules[index].cost
                if nodes[next.node].letter == WORD_END:
                    self.finish_word(next, to)
                else:
                    self.push(next, to)
        return 0

    cdef inline void push(self, RunHypothesis hypothesis, int at) noexcept:
        cdef const History* history = &self.histories[hypothesis.history]
        cdef const Node* node = &self.nodes[hypothesis.trie][hypothesis.node]
        cdef RunStack* stack = &self.stacks[at]
        cdef int rank = 0, excluded = history.first_token_end - at
        # A first word that ends with its token would change no spacing.
        excluded = excluded if not history.candidate.count and 0 <= excluded < HEURISTIC_LENGTHS else HEURISTIC_LENGTHS
        cdef int steps = min_sum(node.heuristic, self.end_costs[at], EXCLUDED_ENDS[excluded])
        hypothesis.priority = history.score - hypothesis.cost - steps * (1.0 / HEURISTIC_STEPS)
        if not node.letters & self.next_letters[at]:
            hypothesis.priority -= self.settings.mismatch
        if hypothesis.priority <= stack.threshold:
            return
        while rank < stack.size and not can_recombine(&stack.items[rank], &hypothesis):
            rank += 1
        if rank < stack.size and stack.items[rank].priority >= hypothesis.priority:
            return
        stack.size = min(max(stack.size, rank + 1), self.settings.breadth)
        while rank and stack.items[rank - 1].priority < hypothesis.priority:
            stack.items[rank], stack.expanded[rank] = stack.items[rank - 1], stack.expanded[rank - 1]
            rank -= 1
        stack.items[rank], stack.expanded[rank] = hypothesis, False
        stack.threshold = max(stack.threshold, hypothesis.priority - self.settings.beam)
        if stack.size == self.settings.breadth:
            stack.threshold = max(stack.threshold, stack.items[stack.size - 1].priority)

    cdef int finish_word(self, RunHypothesis hypothesis, int at) except -1:
        """The hypothesis is at a leaf. At a token's end that gives a candidate; inside a token another word starts."""
        cdef const TokenRun* run = self.run
        cdef const Node* leaf = &self.nodes[hypothesis.trie][hypothesis.node]
        cdef float rough_cost = leaf.heuristic[0] * (1.0 / HEURISTIC_STEPS) + hypothesis.cost
        threshold = self.stacks[at].threshold if run.ends[at] < 0 else -self.settings.window
        if self.histories[hypothesis.history].score - rough_cost + self.end_scores[at] <= threshold:
            return 0
        cdef History history = self.histories[hypothesis.history]
        cdef Candidate* candidate = &history.candidate
        cdef Lexicon lexicon = (<Trie>self.tries[hypothesis.trie]).lexicon
        cdef int word = leaf.first, tokens
        cdef const Entry* entry = &lexicon.entries[word]
        cdef float gain = history.score + entry.prior - hypothesis.cost + self.end_scores[at]
        cdef bint is_single = run.ends[at] >= 0 and not candidate.count  # the candidate has only this word
        if gain <= -self.settings.window or at == history.word_start or is_single and at == history.first_token_end:
            return 0
        if not is_single and (
            run.line_ends[at] != run.line_ends[history.start + 1] or gain <= self.stacks[at].threshold
        ):
            return 0
        cdef const Char* spelling = lexicon.words.spelling(word)
        cdef int size = lexicon.words.length(word)
        if entry != (self.vocabulary.find(spelling, size) if is_single else find_part(self.vocabulary, spelling, size)):
            return 0
        if not candidate.count:
            candidate.flags = FIRST_LETTER * (spelling[0] != run.folded[history.start])
            candidate.flags |= FROM_TEXT * (lexicon is not self.vocabulary.lexicon)
        candidate.words[candidate.count], candidate.count = entry, candidate.count + 1
        history.score += entry.prior
        if run.ends[at] < 0:
            if candidate.count < MAX_WORDS:
                hypothesis.cost += self.settings.space_lost
                self.start_word(history, at, hypothesis.cost, hypothesis.edits)
                if run.inner[at + 1]:
                    self.start_word(history, at + 1, hypothesis.cost + self.settings.space_filled, hypothesis.edits + 1)
            return 0
        tokens = run.ends[at] - run.starts[history.start]
        if hypothesis.edits or tokens > 1 and candidate.count > 1:  # exact splits and merges need no search
            candidate.kind = MERGE if tokens > candidate.count else SPLIT
            candidate.edits = hypothesis.edits + 1
            candidate.flags |= SAME_LETTERS * (not hypothesis.edits)
            candidate.cost = hypothesis.cost + run.gap_costs[at] - run.gap_costs[history.start + 1]
            candidate.cost = candidate.channel = candidate.cost + self.settings.burst * (hypothesis.edits > 0)
            gain -= self.settings.burst * (hypothesis.edits > 0)
            self.found.push_back(Arc(run.starts[history.start], run.ends[at], gain, candidate[0]))
        return 0


cdef inline void terminate_run(TokenRun* run) noexcept:
    cdef int end = run.length
    run.chars[end], run.folded[end], run.skip_costs[end], run.starts[end] = 0, 0, 0, -1
    run.after_space[end] = run.inner[end] = run.trusted[end] = False


cdef inline int16_t clamped(float steps) noexcept nogil:
    return <int16_t>steps if -MAX_STEPS < steps < MAX_STEPS else -MAX_STEPS if steps < 0 else MAX_STEPS


cdef inline int16_t min_sum(const uint8_t* one, const int16_t* other, const int16_t* third) noexcept nogil:
    """The least of one[n] + other[n] + third[n], over the numbers n of remaining letters."""
    cdef int16_t least = UNREACHABLE, total
    cdef int at
    for at in range(HEURISTIC_LENGTHS):
        total = one[at] + other[at] + third[at]
        least = total if total < least else least
    return least


cdef inline bint can_recombine(const RunHypothesis* one, const RunHypothesis* other) noexcept nogil:
    return one.node == other.node and one.history == other.history and one.trie == other.trie
