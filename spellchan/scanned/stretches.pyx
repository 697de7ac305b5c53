"""Read a damaged stretch by its characters, wherever its spaces fall: `de r frauded`, `ofhls`, `concepts uch`.

Paths walk the trie under the channel's rules, from left to right. A word may run on through a gap, at the cost of the
space, or end within a token, at the cost of a lost one. A path is worth following only while it can still come near
what the tokens give one by one, so the search dies at once in sound text. Few paths are kept at each place, which makes
the time linear in the characters, however bad they are.
"""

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
from spellchan.lexicon.trie cimport HEURISTIC_STEPS, HEURISTIC_LENGTHS, Node, Trie, child_of
from spellchan.text.chars cimport MAX_WORD, WORD_END, WORD_START, Char

cdef enum:
    UNTOLD_LETTERS = 5
    NO_PROSPECT = 20_000
    MOST_STEPS = 15_000
    MOST_ORIGINS = 30_000

cdef int16_t BARS[HEURISTIC_LENGTHS + 1][HEURISTIC_LENGTHS]
for _barred in range(HEURISTIC_LENGTHS):
    BARS[_barred][_barred] = 4000


@cython.final
cdef class StretchSearch:
    """Holds working memory. Its methods run no Python code, so the interpreter's lock keeps threads apart."""

    def __init__(self, Vocabulary vocabulary, Channel channel, list tries, costs):
        self.vocabulary, self.channel, self.tries, self.costs = vocabulary, channel, tries[:MOST_TRIES], costs
        self.costs.breadth = min(max(self.costs.breadth, 1), <int>MOST_PATHS)
        for index, trie in enumerate(self.tries):
            self.nodes[index] = (<Trie?>trie).nodes.data()

    cdef int run(self, Stretch* stretch, const float* base, vector[Arc]* found) except -1:
        """Add the readings that change the spacing. `base` is the best score up to each token without them."""
        cdef const RuleGroup* inner[MAX_SIDE]
        cdef const RuleGroup* closing[MAX_SIDE]
        cdef Origin origin
        cdef Stack* stack
        cdef uint64_t seen
        cdef int at, span, index
        # Scores count from the stretch's start: those of a long sentence would not fit the 16 bits of a prospect.
        cdef float zero = ceil(base[stretch.opens[0]])
        write_end(stretch)
        self.stretch, self.found = stretch, found
        self.origins.clear()
        self.look_ahead(base, zero)
        for at in range(stretch.length + 1):
            self.stacks[at].size, self.stacks[at].bar = 0, -self.costs.window
        for at in range(stretch.length + 1):
            if stretch.opens[at] >= 0:
                origin.candidate, origin.start, origin.own_end = one_word(NULL, NON_WORD, 0, 0), at, at + 1
                origin.candidate.count, origin.score = 0, base[stretch.opens[at]] - zero + stretch.tolls[at + 1]
                while stretch.closes[origin.own_end] < 0:
                    origin.own_end += 1
                self.begin(origin, at, 0, 0)
            stack, seen = &self.stacks[at], 0
            for span in range(MAX_SIDE if stack.size else 0):
                inner[span] = closing[span] = NULL
                if at + span <= stretch.length:
                    inner[span] = self.channel.group(seen)
                    if stretch.closes[at + span] >= 0:
                        closing[span] = self.channel.group(seen | <uint64_t>WORD_END << 16 * span)
                    seen |= <uint64_t>stretch.chars[at + span] << 16 * span
            index = 0
            while index < stack.size and stack.paths[index].hope >= stack.bar:
                if stack.done[index]:
                    index += 1
                else:
                    stack.done[index] = True
                    self.expand(stack.paths[index], at, inner, closing)
                    index = 0
        return 0

    cdef void look_ahead(self, const float* base, float zero) noexcept:
        """What follows from ending a word at each place, and from that the prospects by letters still to be read."""
        cdef const Stretch* stretch = self.stretch
        cdef int at, end, left, ends
        cdef const Entry* word
        cdef float rest
        for at in range(stretch.length, -1, -1):
            self.futures[at], ends = -INFINITY, 0
            if stretch.closes[at] >= 0:
                self.futures[at] = zero - base[stretch.closes[at]] - stretch.tolls[at]
            for end in range(at + 1, min(stretch.length, at + MAX_WORD) + 1 if stretch.inner[at] else 0):
                if stretch.closes[end] >= 0 and ends < 2:
                    word, ends = find_part(self.vocabulary, stretch.folded + at, end - at), ends + 1
                    rest = -self.costs.damaged_word - self.costs.damaged_letter * (end - at)
                    rest = max(rest, word.prior) if word != NULL else rest
                    self.futures[at] = max(self.futures[at], self.futures[end] + rest - self.costs.space_lost)
                    word = find_part(self.vocabulary, stretch.folded + at + 1, end - at - 1) if end > at + 1 else NULL
                    if word != NULL:
                        rest = word.prior - self.costs.space_lost - self.costs.space_filled
                        self.futures[at] = max(self.futures[at], self.futures[end] + rest)
            self.prospects[at][0] = NO_PROSPECT
            if self.futures[at] > -INFINITY:
                self.prospects[at][0] = clamped(ceil(-self.futures[at] * HEURISTIC_STEPS))
            self.next_letters[at] = 1U << WORD_END if self.futures[at] > -INFINITY else 0
            self.next_letters[at] |= 1U << (stretch.folded[at] & 31) if at < stretch.length else 0
            for left in range(1, HEURISTIC_LENGTHS):
                self.prospects[at][left] = self.prospects[at + 1][left - 1] if at < stretch.length else NO_PROSPECT
                # The trie's heuristic takes it that the letters still unread will match, and they seldom do.
                self.prospects[at][left] += clamped(self.costs.unread * HEURISTIC_STEPS) * (left <= UNTOLD_LETTERS)
            for end in range(at + HEURISTIC_LENGTHS, min(stretch.length, at + 2 * HEURISTIC_LENGTHS) + 1):
                self.prospects[at][HEURISTIC_LENGTHS - 1] = min(self.prospects[at][HEURISTIC_LENGTHS - 1], self.prospects[end][0])

    cdef int begin(self, Origin origin, int at, float cost, int edits) except -1:
        cdef Path path = Path(0, cost, 1, self.origins.size(), 0, edits)
        cdef const RuleGroup* group
        cdef uint64_t seen = WORD_START
        cdef int span, trie
        if self.origins.size() == MOST_ORIGINS:
            return 0
        origin.word_start = at
        self.origins.push_back(origin)
        for trie in range(len(self.tries)):
            path.trie = trie
            self.push(path, at)
            if origin.candidate.count:
                self.follow_exactly(path, at)
        # The rules for a word's start are mostly those of capitals, which seldom follow a lost space.
        path.node = 0
        spans = min(<int>MAX_SIDE, self.stretch.length - at + 1)
        for span in range(spans if not (origin.candidate.count or self.stretch.firm[at]) else 0):
            group = self.channel.group(seen)
            for trie in range(len(self.tries) if group != NULL else 0):
                path.trie = trie
                self.follow_rules(path, group, at + span, self.channel.substitution)
            if span + 1 < MAX_SIDE:
                seen |= <uint64_t>self.stretch.chars[at + span] << 16 * (span + 1)
        return 0

    cdef int follow_exactly(self, Path path, int at) except -1:
        """Read on to the token's end. A sound word after a gap must not be crowded out while it is still unread."""
        cdef const Node* nodes = self.nodes[path.trie]
        cdef int start = at
        while path.node >= 0 and (at == start or self.stretch.closes[at] < 0):
            path.node, at = child_of(nodes, path.node, self.stretch.folded[at]), at + 1
        path.node = child_of(nodes, path.node, WORD_END) if path.node >= 0 else -1
        if path.node >= 0:
            self.finish(path, at)
        return 0

    cdef int expand(self, Path path, int at, const RuleGroup** inner, const RuleGroup** closing) except -1:
        cdef const Node* nodes = self.nodes[path.trie]
        cdef Path next = path
        cdef int span, child
        cdef bint is_stuck = not nodes[path.node].letters & self.next_letters[at]
        cdef float hope = path.hope + self.costs.slack + self.costs.mismatch * is_stuck
        self.go_on(path, at)
        if self.stretch.blank[at] and self.origins[path.origin].word_start < at:
            self.push_any_letter(path, at, self.costs.letter_faded, hope - self.stacks[at + 1].bar)
            eldest = nodes[path.node].first
            for child in range(eldest, eldest + nodes[path.node].children * (not path.edits)):
                if nodes[child].letter != WORD_END:
                    faded = path.cost + self.costs.letter_faded
                    self.follow_exactly(Path(0, faded, child, path.origin, path.trie, 1), at)
        if self.stretch.firm[at]:
            return 0
        for span in range(MAX_SIDE):
            if inner[span] != NULL and (span or at > self.origins[path.origin].word_start):
                budget = min(hope - self.stacks[at + span].bar, self.costs.dearest)
                self.follow_rules(path, inner[span], at + span, budget)
            if closing[span] != NULL:
                self.follow_rules(path, closing[span], at + span, hope + self.costs.window)
        if at == self.stretch.length:
            return 0
        hope -= self.stacks[at + 1].bar
        next.node, next.edits = path.node, path.edits + 1
        next.cost = path.cost + min(self.channel.insertion, self.stretch.drops[at])
        if next.cost - path.cost <= hope:
            self.push(next, at + 1)
        self.push_any_letter(path, at + 1, self.channel.substitution, hope)
        return 0

    cdef inline int push_any_letter(self, Path path, int at, float cost, float budget) except -1:
        """Guess a letter. The one at `at` has to follow it, or the word to end, since two guesses lead anywhere."""
        cdef const Node* nodes = self.nodes[path.trie]
        cdef int first = nodes[path.node].first, children = nodes[path.node].children, child
        path.cost, path.edits = path.cost + cost, path.edits + 1
        for child in range(first, first + children if cost <= budget else 0):
            if nodes[child].letters & self.next_letters[at]:
                path.node = child
                self.go_on(path, at)
        return 0

    cdef inline int go_on(self, Path path, int at) except -1:
        """Without an edit."""
        cdef const Node* nodes = self.nodes[path.trie]
        cdef int node = path.node
        path.node = child_of(nodes, node, WORD_END)
        if path.node >= 0 and self.futures[at] > -INFINITY:
            self.finish(path, at)
        path.node = child_of(nodes, node, self.stretch.folded[at]) if at < self.stretch.length else -1
        if path.node >= 0:
            self.push(path, at + 1)
        return 0

    cdef int follow_rules(self, Path path, const RuleGroup* group, int to, float budget) except -1:
        cdef const Node* nodes = self.nodes[path.trie]
        cdef const Rule* rules = self.channel.rules.data()
        cdef uint32_t index, letters = nodes[path.node].letters
        cdef uint64_t meant
        cdef Path next = path
        next.edits += 1
        for index in range(group.start, group.end):
            if rules[index].cost > budget:
                break
            meant, next.node = rules[index].meant, path.node
            if meant and not letters >> (meant & 31) & 1:
                continue
            while meant and next.node >= 0:
                next.node = child_of(nodes, next.node, meant & 0xFFFF)
                meant >>= 16
            if next.node > 0:
                next.cost = path.cost + rules[index].cost
                if nodes[next.node].letter == WORD_END:
                    self.finish(next, to)
                else:
                    self.push(next, to)
        return 0

    cdef inline void push(self, Path path, int at) noexcept:
        cdef const Origin* origin = &self.origins[path.origin]
        cdef const Node* node = &self.nodes[path.trie][path.node]
        cdef Stack* stack = &self.stacks[at]
        cdef int place = 0, barred = origin.own_end - at
        # To end where its own token does would change no spacing.
        barred = barred if not origin.candidate.count and 0 <= barred < HEURISTIC_LENGTHS else HEURISTIC_LENGTHS
        cdef int steps = least_sum(node.heuristic, self.prospects[at], BARS[barred])
        path.hope = origin.score - path.cost - steps * (1.0 / HEURISTIC_STEPS)
        if not node.letters & self.next_letters[at]:
            path.hope -= self.costs.mismatch
        if path.hope <= stack.bar:
            return
        while place < stack.size and not is_same(&stack.paths[place], &path):
            place += 1
        if place < stack.size and stack.paths[place].hope >= path.hope:
            return
        stack.size = min(max(stack.size, place + 1), self.costs.breadth)
        while place and stack.paths[place - 1].hope < path.hope:
            stack.paths[place], stack.done[place] = stack.paths[place - 1], stack.done[place - 1]
            place -= 1
        stack.paths[place], stack.done[place] = path, False
        stack.bar = max(stack.bar, path.hope - self.costs.beam)
        if stack.size == self.costs.breadth:
            stack.bar = max(stack.bar, stack.paths[stack.size - 1].hope)

    cdef int finish(self, Path path, int at) except -1:
        """A path has come to a word's end: that gives a reading if a token ends here, and else a new beginning."""
        cdef const Stretch* stretch = self.stretch
        cdef float rough = self.nodes[path.trie][path.node].heuristic[0] * (1.0 / HEURISTIC_STEPS) + path.cost
        bar = self.stacks[at].bar if stretch.closes[at] < 0 else -self.costs.window
        if self.origins[path.origin].score - rough + self.futures[at] <= bar:
            return 0
        cdef Origin origin = self.origins[path.origin]
        cdef Candidate* candidate = &origin.candidate
        cdef Lexicon lexicon = (<Trie>self.tries[path.trie]).lexicon
        cdef int word = self.nodes[path.trie][path.node].first, tokens
        cdef const Entry* entry = &lexicon.entries[word]
        cdef float gain = origin.score + entry.prior - path.cost + self.futures[at]
        cdef bint is_whole = stretch.closes[at] >= 0 and not candidate.count
        if gain <= -self.costs.window or at == origin.word_start or is_whole and at == origin.own_end:
            return 0
        if not is_whole and (stretch.lines[at] != stretch.lines[origin.start + 1] or gain <= self.stacks[at].bar):
            return 0
        cdef const Char* spelling = lexicon.words.spelling(word)
        cdef int size = lexicon.words.length(word)
        if entry != (self.vocabulary.find(spelling, size) if is_whole else find_part(self.vocabulary, spelling, size)):
            return 0
        if not candidate.count:
            candidate.flags = FIRST_LETTER * (spelling[0] != stretch.folded[origin.start])
            candidate.flags |= FROM_TEXT * (lexicon is not self.vocabulary.lexicon)
        candidate.words[candidate.count], candidate.count = entry, candidate.count + 1
        origin.score += entry.prior
        if stretch.closes[at] < 0:
            if candidate.count < MAX_WORDS:
                path.cost += self.costs.space_lost
                self.begin(origin, at, path.cost, path.edits)
                if stretch.inner[at + 1]:
                    self.begin(origin, at + 1, path.cost + self.costs.space_filled, path.edits + 1)
            return 0
        tokens = stretch.closes[at] - stretch.opens[origin.start]
        if path.edits or tokens > 1 and candidate.count > 1:  # the rest are found without a search
            candidate.kind = MERGE if tokens > candidate.count else SPLIT
            candidate.edits, candidate.flags = path.edits + 1, candidate.flags | SAME_LETTERS * (not path.edits)
            candidate.cost = candidate.channel = path.cost + stretch.tolls[at] - stretch.tolls[origin.start + 1]
            candidate.cost = candidate.channel = candidate.cost + self.costs.burst * (path.edits > 0)
            gain -= self.costs.burst * (path.edits > 0)
            self.found.push_back(Arc(stretch.opens[origin.start], stretch.closes[at], gain, candidate[0]))
        return 0


cdef inline void write_end(Stretch* stretch) noexcept:
    cdef int end = stretch.length
    stretch.chars[end], stretch.folded[end], stretch.drops[end], stretch.opens[end] = 0, 0, 0, -1
    stretch.blank[end] = stretch.inner[end] = stretch.firm[end] = False


cdef inline int16_t clamped(float steps) noexcept nogil:
    return <int16_t>steps if -MOST_STEPS < steps < MOST_STEPS else -MOST_STEPS if steps < 0 else MOST_STEPS


cdef inline int16_t least_sum(const uint8_t* one, const int16_t* other, const int16_t* third) noexcept nogil:
    cdef int16_t least = NO_PROSPECT, total
    cdef int at
    for at in range(HEURISTIC_LENGTHS):
        total = one[at] + other[at] + third[at]
        least = total if total < least else least
    return least


cdef inline bint is_same(const Path* one, const Path* other) noexcept nogil:
    return one.node == other.node and one.origin == other.origin and one.trie == other.trie
