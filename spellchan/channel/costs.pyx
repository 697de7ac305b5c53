"""Weighted Damerau-Levenshtein distance with many-to-many rules (Brill and Moore's error model).

A rule rewrites an intended substring (`meant`) as an observed one (`seen`), at a cost of -log10 P(seen | meant). The
distance from a word to a string is the cost of their cheapest alignment, in which each pair of pieces is equal,
follows a rule, or is a plain edit. Both strings are wrapped in start and end marks. A rule that includes a mark
applies only at that end of a word.
"""

cimport cython
from libc.math cimport INFINITY, isfinite
from libc.stdint cimport uint32_t, uint64_t
from libc.string cimport memcpy
from libcpp.algorithm cimport sort
from libcpp.unordered_map cimport unordered_map
from libcpp.vector cimport vector

from spellchan.text.chars cimport MAX_WORD, WORD_END, WORD_START, Char, address, to_bytes, to_chars, to_str

START, END = chr(WORD_START), chr(WORD_END)
LONGEST_SIDE = MAX_SIDE


cdef inline uint64_t mix(uint64_t value) noexcept nogil:
    value *= 0x9E3779B97F4A7C15ULL
    return value ^ (value >> 32)


cdef extern from "<algorithm>" namespace "std" nogil:
    void inplace_merge[Iterator, Compare](Iterator first, Iterator middle, Iterator last, Compare before)


cdef inline uint64_t filter_bit(uint64_t meant) noexcept nogil:
    return 1ULL << (meant * 0x9E3779B97F4A7C15ULL >> 58)


cdef inline uint64_t pair_hash(uint64_t meant, uint64_t seen) noexcept nogil:
    return mix(meant * 0xD6E8FEB86659FD93ULL + mix(seen))


cdef bint rule_before(const Rule& a, const Rule& b) noexcept nogil:
    if a.seen != b.seen:
        return a.seen < b.seen
    return a.cost < b.cost if a.cost != b.cost else a.meant < b.meant


cdef uint64_t pack(str side) except? 1:
    cdef uint64_t packed = 0
    cdef int i
    for i in range(len(side)):
        if i == MAX_SIDE or not 0 < ord(side[i]) <= 0xFFFF:
            raise ValueError(f"{side!r} cannot be one side of a rule")
        packed |= <uint64_t>ord(side[i]) << 16 * i
    return packed


cdef str unpack(uint64_t side):
    cdef Char chars[MAX_SIDE]
    cdef int length = 0
    while side:
        chars[length], side, length = side & 0xFFFF, side >> 16, length + 1
    return to_str(chars, length)


def pack_rules(rules):
    """Pack a mapping from (meant, seen) to cost as a table."""
    cdef vector[Rule] table
    for (meant, seen), cost in rules.items():
        table.push_back(Rule(pack(seen), pack(meant), cost, 0))
    sort(table.begin(), table.end(), &rule_before)
    return to_bytes(table.data(), table.size() * sizeof(Rule))


def unpack_rules(table):
    cdef const Rule* rules = <const Rule*>address(table)
    return {(unpack(rules[i].meant), unpack(rules[i].seen)): rules[i].cost for i in range(len(table) // sizeof(Rule))}


def count_sides(words):
    """How often each possible side of a rule occurs in these words, given the count of each word."""
    cdef unordered_map[uint64_t, double] counts
    cdef Char marked[MAX_WORD + 2]
    cdef uint64_t side
    cdef double count
    cdef int length, start, size
    for word, count in words.items():
        length = to_chars(word, marked + 1)
        if length >= 0:
            marked[0], marked[length + 1] = WORD_START, WORD_END
            side = 0
            counts[side] += count * (length + 1)
        for start in range(length + 2 if length >= 0 else 0):
            side = 0
            for size in range(min(<int>MAX_SIDE, length + 2 - start)):
                side |= <uint64_t>marked[start + size] << 16 * size
                counts[side] += count
    return {unpack(packed): total for packed, total in dict(counts).items()}


@cython.final
cdef class Channel:
    def __init__(self, tables, *, float substitution, float insertion, float deletion, float transposition):
        """`tables` come from `pack_rules`; of equal rules the cheapest counts. The rest are costs of plain edits."""
        cdef const Rule* rules
        cdef size_t size = 4, group_count = 4, distinct = 0, at, i
        cdef uint64_t hashed
        cdef Rule* rule
        self.substitution, self.insertion = substitution, insertion
        self.deletion, self.transposition = deletion, transposition
        for table in tables:
            rules = <const Rule*>address(table)
            at = self.rules.size()
            self.rules.insert(self.rules.end(), rules, rules + <size_t>len(table) // sizeof(Rule))
            inplace_merge(self.rules.begin(), self.rules.begin() + at, self.rules.end(), &rule_before)
        while size < 2 * self.rules.size():
            size *= 2
        self.slots.resize(size)
        for i in range(self.rules.size()):
            distinct += not i or self.rules[i].seen != self.rules[i - 1].seen
        while group_count < 1.5 * distinct:
            group_count *= 2
        self.groups.resize(group_count)
        for i in range(self.rules.size()):
            rule = &self.rules[i]
            if not (isfinite(rule.cost) and (rule.seen or rule.meant or rule.cost >= 0)):  # a search would never end
                raise ValueError("a channel's rule has an impossible cost")
            at = mix(rule.seen) & (group_count - 1)
            while self.groups[at].end and self.groups[at].seen != rule.seen:
                at = (at + 1) & (group_count - 1)
            if not self.groups[at].end:
                self.groups[at].seen, self.groups[at].start, self.groups[at].cheapest = rule.seen, i, rule.cost
            self.groups[at].end = i + 1
            self.groups[at].meant_filter |= filter_bit(rule.meant)
            hashed = pair_hash(rule.meant, rule.seen)
            at = hashed & (size - 1)
            while self.slots[at].check:
                at = (at + 1) & (size - 1)
            self.slots[at] = RuleSlot(<uint32_t>(hashed >> 32) | 1, rule.cost)

    def with_rules(self, table):
        """This channel with further rules, from `pack_rules`."""
        return Channel(
            [to_bytes(self.rules.data(), self.rules.size() * sizeof(Rule)), table], substitution=self.substitution,
            insertion=self.insertion, deletion=self.deletion, transposition=self.transposition,
        )

    cdef const RuleGroup* group(self, uint64_t seen) noexcept nogil:
        cdef size_t mask = self.groups.size() - 1, at = mix(seen) & mask
        while self.groups[at].end:
            if self.groups[at].seen == seen:
                return &self.groups[at]
            at = (at + 1) & mask
        return NULL

    cdef void observe(self, const Char* chars, const Char* folded, int length, Observed* observed) noexcept nogil:
        """Rules apply to `chars`, while letters match by `folded`: a scanner confuses B and b with different things."""
        cdef int at, span
        cdef uint64_t seen
        cdef const RuleGroup* nothing_seen = self.group(0)
        observed.length = length + 2
        memcpy(observed.chars + 1, chars, 2 * length)
        memcpy(observed.folded + 1, folded, 2 * length)
        observed.chars[0] = observed.folded[0] = WORD_START
        observed.chars[length + 1] = observed.folded[length + 1] = WORD_END
        for at in range(observed.length):
            seen = 0
            observed.groups[at][0] = nothing_seen if at else NULL
            for span in range(1, MAX_SIDE + 1):
                observed.groups[at][span] = NULL
                if at + span <= observed.length:
                    seen |= <uint64_t>observed.chars[at + span - 1] << 16 * (span - 1)
                    observed.groups[at][span] = self.group(seen)

    cdef float cost(self, const Observed* observed, const Char* word, int length, float limit) noexcept nogil:
        """-log10 P(observed | word), or infinity if that is above `limit`."""
        return self.fill(observed, word, length, limit, NULL)

    cdef float fill(
        self, const Observed* observed, const Char* word, int length, float limit, int* steps
    ) noexcept nogil:
        """Fill the distance table, going on only from cells within `limit`. `steps`, if given, gets back-pointers."""
        cdef float cells[MAX_MARKED * MAX_MARKED + 2 * MAX_MARKED + 1]
        cdef Char meant[MAX_MARKED + MAX_SIDE]
        cdef uint64_t sides[MAX_SIDE + 1]
        cdef uint64_t bits[MAX_SIDE + 1]
        cdef const Char* seen = &observed.folded[0]
        cdef const RuleGroup* group
        cdef const RuleSlot* slots = self.slots.data()
        cdef int rows = length + 2, columns = observed.length, width = columns + 1
        cdef int i, j, cell, a, b, longest, last = rows * width + columns
        cdef size_t mask = self.slots.size() - 1, at
        cdef uint64_t hashed
        cdef float here, cheapest_plain = min(self.substitution, self.insertion, self.deletion, self.transposition)
        cdef int live_row = 0
        meant[0], meant[length + 1] = WORD_START, WORD_END
        memcpy(meant + 1, word, 2 * length)
        for cell in range(last + 1):
            cells[cell] = INFINITY
        cells[0], sides[0], bits[0] = 0, 0, filter_bit(0)
        for i in range(rows):
            if i > live_row + MAX_SIDE:
                break
            longest = min(<int>MAX_SIDE, rows - i)
            for a in range(1, longest + 1):
                sides[a] = sides[a - 1] | <uint64_t>meant[i + a - 1] << 16 * (a - 1)
                bits[a] = filter_bit(sides[a])
            for j in range(columns):
                cell = i * width + j
                here = cells[cell]
                if here > limit or here >= cells[last]:
                    continue
                live_row = i
                if meant[i] == seen[j]:
                    relax(cells, steps, cell, cell + width + 1, here)
                if i and j and here + cheapest_plain <= limit:
                    if i <= length:
                        relax(cells, steps, cell, cell + width, here + self.deletion)
                    if j < columns - 1:
                        relax(cells, steps, cell, cell + 1, here + self.insertion)
                    if i <= length and j < columns - 1:
                        relax(cells, steps, cell, cell + width + 1, here + self.substitution)
                        if meant[i] == seen[j + 1] and meant[i + 1] == seen[j]:
                            relax(cells, steps, cell, cell + 2 * width + 2, here + self.transposition)
                for b in range(MAX_SIDE + 1):
                    group = observed.groups[j][b]
                    if group == NULL or here + group.cheapest > limit:
                        continue
                    for a in range(longest + 1):
                        if not group.meant_filter & bits[a]:
                            continue
                        hashed = pair_hash(sides[a], group.seen)
                        at = hashed & mask
                        while slots[at].check:
                            if slots[at].check == <uint32_t>(hashed >> 32) | 1:
                                relax(cells, steps, cell, cell + a * width + b, here + slots[at].cost)
                                break
                            at = (at + 1) & mask
        return cells[last] if cells[last] <= limit else INFINITY

    def distance(self, str meant, str seen, float limit=1e9):
        """-log10 P(seen | meant): infinite above `limit`, and for strings of over 48 characters."""
        cdef Char word[MAX_WORD]
        cdef Observed observed
        cdef int length = to_chars(meant, word)
        if length < 0 or not observe_str(self, seen, &observed):
            return INFINITY
        return self.cost(&observed, word, length, limit)

    def align(self, str meant, str seen):
        """The cheapest alignment, as (piece meant, piece seen) pairs."""
        cdef Char word[MAX_WORD]
        cdef Observed observed
        cdef vector[int] steps = vector[int]((MAX_MARKED + 1) * (MAX_MARKED + 1))
        cdef int length = to_chars(meant, word), width = len(seen) + 3, cell, parent
        if length < 0 or not observe_str(self, seen, &observed):
            return [(meant, seen)]
        self.fill(&observed, word, length, 1e9, steps.data())
        pieces, cell = [], (length + 3) * width - 1
        while cell:
            parent = steps[cell]
            piece = (
                meant[max(parent // width - 1, 0) : max(cell // width - 1, 0)],
                seen[max(parent % width - 1, 0) : max(cell % width - 1, 0)],
            )
            if piece != ("", ""):
                pieces.append(piece)
            cell = parent
        return pieces[::-1]


cdef inline void relax(float* cells, int* steps, int parent, int cell, float cost) noexcept nogil:
    if cost < cells[cell]:
        cells[cell] = cost
        if steps != NULL:
            steps[cell] = parent


cdef bint observe_str(Channel channel, str seen, Observed* observed) except -1:
    cdef Char chars[MAX_WORD]
    cdef Char folded[MAX_WORD]
    cdef int length = to_chars(seen, chars), i
    if length < 0:
        return False
    for i in range(length):
        folded[i] = <Char>ord(chr(chars[i]).lower()[0])
    channel.observe(chars, folded, length, observed)
    return True
