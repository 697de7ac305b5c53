"""The readings of a sentence that change its spacing.

Pieces that simply spell a word are looked up, however many they are. Around each suspect token a stretch is laid out
for the search of `stretches.pyx`.
"""

cimport cython
from libc.math cimport INFINITY
from libc.string cimport memcpy
from libcpp.algorithm cimport stable_sort
from libcpp.vector cimport vector

from spellchan.decoding.lattice cimport MERGE, SAME_LETTERS, Arc, Lattice, Passage, Reading, Status, one_word
from spellchan.decoding.shortlist cimport same_words
from spellchan.decoding.vocabulary cimport Vocabulary
from spellchan.lexicon.lexicon cimport DOUBTFUL, SUGGESTED, VOUCHED, Entry
from spellchan.lexicon.trie cimport Trie
from spellchan.scanned.stretches cimport LONGEST_STRETCH, Stretch, StretchSearch
from spellchan.text.chars cimport BEYOND_BMP, MAX_WORD, Char
from spellchan.text.tokens cimport (
    APART, COMMA, COMMA_SIGN, DASH, DIGIT, HYPHEN, HYPHEN_LINE_END, HYPHEN_SPACE, LINE_END, NEWLINE, NUMBER,
    ONE_HYPHEN, ONE_SPACE, PAUSE_SIGN, SPACE, SYMBOL, WORD, Document, Token, is_alphanumeric,
)

from spellchan.scanned import gaps

cdef enum:
    MOST_PIECES = 20
    FIRM_LENGTH = 5
    WIDEST_GAP = 4
    LONGEST_FIGURE = 7
    LONGEST_INTRUDER = 2

# Unless hyphens at line ends are often lost, only exact words are sought across a line end that has none.
cdef float COMMON_LINE_BREAK = gaps.COMMON_LINE_BREAK
cdef float FIRM_PRIOR = -2.3
cdef float SOUND_PRIORS[4]
SOUND_PRIORS[:] = [0, -1.5, -3.2, -4.3]  # by length: a short word that is rarer is as likely a piece of another


@cython.final
cdef class Spacing:
    def __init__(self, Vocabulary vocabulary, Trie trie, StretchSearch search, costs):
        self.vocabulary, self.trie, self.search, self.costs = vocabulary, trie, search, costs

    cdef void find(self, Passage passage, Lattice lattice, const float* alone, vector[Arc]& arcs) noexcept:
        """Fill `arcs` in the lattice's order. `alone` is each token's best score by itself."""
        cdef vector[float] base = vector[float](lattice.size + 1, -INFINITY)
        cdef int at, kept = 0, rivals = 0, other
        cdef bint is_new
        base[0] = 0
        for at in range(lattice.size):
            base[at + 1] = max(base[at + 1], base[at] + alone[at])
            self.add_exact_merges(passage, lattice, at, base.data(), arcs)
        self.search_stretches(passage, lattice, base.data(), arcs)
        stable_sort(arcs.begin(), arcs.end(), &comes_before)
        for at in range(<int>arcs.size()):
            if not kept or arcs[at].first != arcs[kept - 1].first or arcs[at].last != arcs[kept - 1].last:
                rivals = 0
            is_new = rivals < self.costs.most_respaced
            for other in range(kept - rivals, kept):
                is_new &= not same_words(&arcs[other].reading, &arcs[at].reading)
            if is_new:
                arcs[kept], kept, rivals = arcs[at], kept + 1, rivals + 1
        arcs.resize(kept)

    cdef void add_exact_merges(self, Passage passage, Lattice lattice, int at, float* base, vector[Arc]& arcs) noexcept:
        cdef Document document = passage.document
        cdef const Token* tokens = &document.tokens[lattice.start]
        cdef const Status* statuses = &passage.statuses[lattice.start]
        cdef Char letters[MAX_WORD]
        cdef const Entry* entry
        cdef Reading reading
        cdef int last, node = 1, spaces = 0, length = 0, size, place, unused
        cdef float cost = 0
        cdef bint is_unsure = False, is_further
        for last in range(at, min(at + MOST_PIECES, lattice.size)):
            size = tokens[last].end - tokens[last].start
            if tokens[last].locked or tokens[last].kind != WORD or tokens[last].end - tokens[at].start >= MAX_WORD:
                return
            if last > at:
                if tokens[last].joint == APART or tokens[last].joint >= LINE_END and min(length, size) < 2:
                    return
                is_further = spaces and tokens[last].joint == ONE_SPACE
                cost += self.costs.further_space if is_further else joint_cost(&self.costs, &tokens[last])
                spaces += tokens[last].joint == ONE_SPACE
                is_unsure |= tokens[last].joint == LINE_END and self.costs.line_break > COMMON_LINE_BREAK
            memcpy(letters + length, &document.folded[tokens[last].start], 2 * size)
            length, is_unsure = length + size, is_unsure or statuses[last].alien
            entry = self.vocabulary.find_joined(letters, length, passage) if last > at else NULL
            if entry != NULL and (entry.flags & SUGGESTED or not cost) and not (is_unsure and entry.flags & DOUBTFUL):
                place = tokens[at].start
                sighting = self.vocabulary.lexicon.sighting(&document.folded[place], tokens[last].end - place, &unused)
                if sighting != VOUCHED:
                    reading = one_word(entry, MERGE, cost, cost)
                    reading.edits, reading.notes = 1, SAME_LETTERS
                    arcs.push_back(Arc(at, last + 1, INFINITY, reading))
                    base[last + 1] = max(base[last + 1], base[at] + entry.prior - cost)
            for place in range(length - size, length):
                node = self.trie.child(node, letters[place]) if node >= 0 else node
            if node >= 0 or self.vocabulary.seeks_forms and last == at:
                continue
            if last > at + 1 or not self.vocabulary.extras and not has_line_end(tokens, last + 1, lattice):
                return

    cdef void search_stretches(self, Passage passage, Lattice lattice, const float* base, vector[Arc]& arcs) noexcept:
        """A stretch runs on for as long as there is a suspect on one side of each gap."""
        cdef const Token* tokens = &passage.document.tokens[lattice.start]
        cdef Stretch stretch
        cdef int at, before = -1, length, place
        cdef bint is_suspect, was_suspect = False, is_worth = False, is_usable, is_firm, intrudes = False
        stretch.length = 0
        for at in range(lattice.size + 1):
            if at < lattice.size and tokens[at].kind >= COMMA:
                continue
            is_usable = at < lattice.size and may_be_piece(passage, lattice.start + at)
            is_suspect, length = is_usable and self.is_suspect(passage, lattice.start + at), stretch.length
            if not (
                is_usable and before >= 0
                and (is_suspect or was_suspect or is_broken(passage.document, &tokens[before]))
                and length + WIDEST_GAP + tokens[at].end - tokens[at].start <= LONGEST_STRETCH
                and self.add_gap(&stretch, passage.document, &tokens[before], &tokens[at], intrudes)
            ):
                stretch.length = length
                if is_worth:
                    stretch.opens[length], stretch.inner[length], stretch.firm[length] = -1, False, False
                    self.search.run(&stretch, base, &arcs)
                stretch.length, is_worth = 0, False
                stretch.tolls[0] = stretch.tolls[1] = stretch.lines[0] = stretch.lines[1] = 0
                stretch.closes[0], stretch.blank[0] = -1, False
            intrudes = is_usable and stretch.length and may_intrude(passage.document, &tokens[before], &tokens[at])
            if is_usable:
                is_worth |= stretch.length > 0 or not passage.statuses[lattice.start + at].known
                drop = self.costs.intruder if intrudes else INFINITY
                add_token(&stretch, passage.document, &tokens[at], at, drop, self.costs.speck)
                length = tokens[at].end - tokens[at].start
                prior = passage.statuses[lattice.start + at].entry.prior
                is_firm = not is_suspect and (length >= FIRM_LENGTH or prior > FIRM_PRIOR)
                for place in range(stretch.length - length, stretch.length if is_firm and not intrudes else 0):
                    stretch.firm[place] = True
            before, was_suspect = at if is_usable else -1, is_suspect or intrudes

    cdef bint is_suspect(self, Passage passage, int at) noexcept:
        cdef const Token* token = &passage.document.tokens[at]
        cdef const Status* status = &passage.statuses[at]
        cdef int length = token.end - token.start
        if not status.known or token.kind == NUMBER:
            return True
        return status.entry.prior < (SOUND_PRIORS[length] if length < 4 else self.costs.rarest_sound)

    cdef bint add_gap(
        self, Stretch* stretch, Document document, const Token* before, const Token* after, bint is_mid_word
    ) noexcept:
        """Its signs become characters, and its space a toll. False if no word can run across it."""
        cdef int at, spaces = 0, kind
        if before.kind == NUMBER and after.kind == NUMBER:
            return False
        if after.joint >= HYPHEN_SPACE and after == before + 1:
            if after.joint == LINE_END and self.costs.line_break > COMMON_LINE_BREAK:
                return False
            stretch.tolls[stretch.length + 1] += joint_cost(&self.costs, after)
            stretch.lines[stretch.length + 1] += 1
            return min(before.end - before.start, after.end - after.start) > 1
        if after.start - before.end > WIDEST_GAP:
            return False
        if is_mid_word or is_broken(document, before):
            stretch.tolls[stretch.length + 1] += self.costs.further_space
            for at in range(before.end, after.start):
                if document.classes[at] != SPACE and document.classes[at] <= DASH or document.chars[at] == BEYOND_BMP:
                    return False
            return True
        for at in range(before.end, after.start):
            kind = document.classes[at]
            if kind == SPACE:
                stretch.tolls[stretch.length + 1] += self.costs.space_added
                stretch.blank[stretch.length], spaces = True, spaces + 1
                continue
            if kind <= DASH or document.chars[at] == BEYOND_BMP:
                return False
            # What the sign would cost as punctuation is gained, unless the language model has charged for it.
            stretch.tolls[stretch.length + 1] -= self.costs.sign * (kind != COMMA_SIGN and kind != PAUSE_SIGN)
            drop = self.costs.hyphen_added + self.costs.sign if kind == HYPHEN else self.costs.speck
            add_character(stretch, document, at, drop, False)
        return spaces < 2


cdef inline float joint_cost(const Costs* costs, const Token* token) noexcept:
    if token.joint == ONE_SPACE:
        return costs.space_added
    if token.joint == ONE_HYPHEN:
        return costs.hyphen_added
    return costs.further_space if token.joint == HYPHEN_SPACE else costs.line_break if token.joint == LINE_END else 0


cdef inline bint has_line_end(const Token* tokens, int at, Lattice lattice) noexcept:
    """The halves of any word in the lexicon make it, also of one that is too rare to be in the trie."""
    return at < lattice.size and tokens[at].joint == HYPHEN_LINE_END


cdef inline bint is_broken(Document document, const Token* token) noexcept:
    """Whether it ends as the first half of a word does, at a line's end or where lines have been joined."""
    return token.kind == WORD and document.classes[token.end] == HYPHEN and document.classes[token.end + 1] <= NEWLINE


cdef inline bint may_intrude(Document document, const Token* before, const Token* token) noexcept:
    """A scrap of the next column comes between the halves of a word: pri- d soners."""
    is_short = token.end - token.start <= LONGEST_INTRUDER
    return is_short and is_broken(document, before) and token.joint != HYPHEN_LINE_END


cdef inline bint may_be_piece(Passage passage, int at) noexcept:
    cdef const Token* token = &passage.document.tokens[at]
    cdef bint is_amount = passage.document.classes[token.start - (token.start > 0)] == SYMBOL
    cdef bint is_digit = token.kind == NUMBER and token.end - token.start == 1 and not is_amount
    if token.kind == NUMBER and has_sure_number(passage.document, token):
        return False
    return (is_digit or not token.locked) and not passage.statuses[at].alien


cdef inline bint has_sure_number(Document document, const Token* token) noexcept:
    """As in 18monthsold: two digits that are not just the strokes and rings of letters, and then words."""
    cdef const Char* chars = &document.chars[token.start]
    cdef bint are_digits = document.classes[token.start] == DIGIT and document.classes[token.start + 1] == DIGIT
    return are_digits and token.end - token.start > LONGEST_FIGURE and max(chars[0], chars[1]) > ord("1")


cdef inline void add_token(
    Stretch* stretch, Document document, const Token* token, int index, float drop, float speck
) noexcept:
    cdef int at, start = stretch.length
    for at in range(token.start, token.end):
        cost = drop if is_alphanumeric(document.classes[at]) else min(drop, speck)
        add_character(stretch, document, at, cost, token.kind == WORD)
    stretch.opens[start], stretch.inner[start], stretch.closes[stretch.length] = index, False, index + 1


cdef inline void add_character(Stretch* stretch, Document document, int at, float drop, bint inner) noexcept:
    cdef int place = stretch.length
    stretch.chars[place], stretch.folded[place], stretch.drops[place] = document.chars[at], document.folded[at], drop
    stretch.opens[place], stretch.inner[place], stretch.length = -1, inner, place + 1
    stretch.firm[place] = False
    stretch.closes[place + 1], stretch.blank[place + 1] = -1, False
    stretch.tolls[place + 2], stretch.lines[place + 2] = stretch.tolls[place + 1], stretch.lines[place + 1]


cdef bint comes_before(const Arc& one, const Arc& other) noexcept nogil:
    """Until the beam sets it, an arc's margin is its gain."""
    if one.first != other.first:
        return one.first < other.first
    return one.last < other.last if one.last != other.last else one.margin > other.margin
