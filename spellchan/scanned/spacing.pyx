"""The readings of a sentence that change its spacing.

Pieces that simply spell a word are looked up, however many they are. Around each suspect token a stretch is laid out
for the search of `stretches.pyx`.
"""

cimport cython
from libc.math cimport INFINITY
from libc.string cimport memcpy
from libcpp.algorithm cimport stable_sort
from libcpp.vector cimport vector

from spellchan.decoding.lattice cimport MERGE, SAME_LETTERS, Arc, Lattice, AnnotatedText, Candidate, TokenInfo, one_word
from spellchan.decoding.shortlist cimport same_words
from spellchan.decoding.vocabulary cimport Vocabulary
from spellchan.lexicon.lexicon cimport DOUBTFUL, SUGGESTED, VERIFIED, Entry
from spellchan.lexicon.trie cimport Trie
from spellchan.scanned.stretches cimport LONGEST_STRETCH, Gap, Stretch, StretchSearch, append, clear
from spellchan.text.chars cimport BEYOND_BMP, MAX_WORD, Char
from spellchan.text.tokens cimport (
    APART, COMMA, COMMA_SIGN, DASH, DIGIT, HYPHEN, HYPHEN_LINE_END, HYPHEN_SPACE, LINE_END, NEWLINE, NUMBER,
    ONE_HYPHEN, ONE_SPACE, PAUSE_SIGN, SPACE, SYMBOL, WORD, TokenizedText, Token, is_alphanumeric,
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

    cdef int find(self, AnnotatedText annotated, Lattice lattice, const float* alone, vector[Arc]& arcs) except -1:
        """Fill `arcs` in the lattice's order. `alone` is each token's best score by itself."""
        cdef vector[float] base = vector[float](lattice.size + 1, -INFINITY)
        cdef int at, kept = 0, rivals = 0, other
        cdef bint is_new
        base[0] = 0
        for at in range(lattice.size):
            base[at + 1] = max(base[at + 1], base[at] + alone[at])
            self.add_exact_merges(annotated, lattice, at, base.data(), arcs)
        self.search_stretches(annotated, lattice, base.data(), arcs)
        stable_sort(arcs.begin(), arcs.end(), &comes_before)
        for at in range(<int>arcs.size()):
            if not kept or arcs[at].first != arcs[kept - 1].first or arcs[at].last != arcs[kept - 1].last:
                rivals = 0
            is_new = rivals < self.costs.most_respaced
            for other in range(kept - rivals, kept):
                is_new &= not same_words(&arcs[other].candidate, &arcs[at].candidate)
            if is_new:
                arcs[kept], kept, rivals = arcs[at], kept + 1, rivals + 1
        arcs.resize(kept)
        return 0

    cdef int add_exact_merges(self, AnnotatedText annotated, Lattice lattice, int at, float* base, vector[Arc]& arcs) except -1:
        cdef TokenizedText tokenized = annotated.tokenized
        cdef const Token* tokens = &tokenized.tokens[lattice.start]
        cdef const TokenInfo* infos = &annotated.infos[lattice.start]
        cdef Char letters[MAX_WORD]
        cdef const Entry* entry
        cdef Candidate candidate
        cdef int last, node = 1, spaces = 0, length = 0, size, place, unused
        cdef float cost = 0
        cdef bint is_unsure = False, is_further
        for last in range(at, min(at + MOST_PIECES, lattice.size)):
            size = tokens[last].end - tokens[last].start
            if tokens[last].locked or tokens[last].kind != WORD or tokens[last].end - tokens[at].start >= MAX_WORD:
                return 0
            if last > at:
                if tokens[last].separator == APART or tokens[last].separator >= LINE_END and min(length, size) < 2:
                    return 0
                is_further = spaces and tokens[last].separator == ONE_SPACE
                cost += self.costs.further_space if is_further else joint_cost(&self.costs, &tokens[last])
                spaces += tokens[last].separator == ONE_SPACE
                is_unsure |= tokens[last].separator == LINE_END and self.costs.line_break > COMMON_LINE_BREAK
            memcpy(letters + length, &tokenized.folded[tokens[last].start], 2 * size)
            length, is_unsure = length + size, is_unsure or infos[last].is_foreign
            entry = self.vocabulary.find_joined(letters, length, annotated) if last > at else NULL
            if entry != NULL and (entry.flags & SUGGESTED or not cost) and not (is_unsure and entry.flags & DOUBTFUL):
                place = tokens[at].start
                attestation = self.vocabulary.lexicon.attestation(&tokenized.folded[place], tokens[last].end - place, &unused)
                if attestation != VERIFIED:
                    candidate = one_word(entry, MERGE, cost, cost)
                    candidate.edits, candidate.flags = 1, SAME_LETTERS
                    arcs.push_back(Arc(at, last + 1, INFINITY, candidate))
                    base[last + 1] = max(base[last + 1], base[at] + entry.prior - cost)
            for place in range(length - size, length):
                node = self.trie.child(node, letters[place]) if node >= 0 else node
            if node >= 0 or self.vocabulary.scans_search_forms and last == at:
                continue
            if last > at + 1 or not self.vocabulary.extras and not has_line_end(tokens, last + 1, lattice):
                return 0
        return 0

    cdef int search_stretches(self, AnnotatedText annotated, Lattice lattice, const float* base, vector[Arc]& arcs) except -1:
        """A stretch runs on for as long as there is a suspect on one side of each gap."""
        cdef const Token* tokens = &annotated.tokenized.tokens[lattice.start]
        cdef TokenizedText tokenized = annotated.tokenized
        cdef Stretch stretch
        cdef Gap gap
        cdef int at, before = -1, length
        cdef bint is_suspect, was_suspect = False, is_worth = False, is_usable, is_firm, is_mid_word, intrudes = False
        clear(&stretch)
        for at in range(lattice.size + 1):
            if at < lattice.size and tokens[at].kind >= COMMA:
                continue
            is_usable = at < lattice.size and may_be_piece(annotated, lattice.start + at)
            is_suspect = is_usable and self.is_suspect(annotated, lattice.start + at)
            length = tokens[at].end - tokens[at].start if is_usable else 0
            is_mid_word = before >= 0 and (intrudes or is_broken(tokenized, &tokens[before]))
            if not (
                is_usable and before >= 0 and (is_suspect or was_suspect or is_mid_word)
                and stretch.length + WIDEST_GAP + length <= LONGEST_STRETCH
                and self.may_cross(tokenized, &tokens[before], &tokens[at], is_mid_word)
            ):
                if is_worth:
                    self.search.run(&stretch, base, &arcs)
                clear(&stretch)
                is_worth = False
            intrudes = stretch.length and may_intrude(tokenized, &tokens[before], &tokens[at])
            if is_usable:
                is_worth |= stretch.length > 0 or not annotated.infos[lattice.start + at].known
                gap = Gap(0, 0, False)
                if stretch.length:
                    gap = self.add_gap(&stretch, tokenized, &tokens[before], &tokens[at], is_mid_word)
                is_firm = length >= FIRM_LENGTH or annotated.infos[lattice.start + at].entry.prior > FIRM_PRIOR
                add_token(
                    &stretch, gap, tokenized, &tokens[at], at, self.costs.intruder if intrudes else INFINITY,
                    self.costs.speck, is_firm and not is_suspect and not intrudes,
                )
            before, was_suspect = at if is_usable else -1, is_suspect or intrudes
        return 0

    cdef bint is_suspect(self, AnnotatedText annotated, int at) noexcept:
        cdef const Token* token = &annotated.tokenized.tokens[at]
        cdef const TokenInfo* info = &annotated.infos[at]
        cdef int length = token.end - token.start
        if not info.known or token.kind == NUMBER:
            return True
        return info.entry.prior < (SOUND_PRIORS[length] if length < 4 else self.costs.rarest_sound)

    cdef bint may_cross(self, TokenizedText tokenized, const Token* before, const Token* after, bint is_mid_word) noexcept:
        """Whether a word can run across the gap between two tokens."""
        cdef int at, spaces = 0
        if before.kind == NUMBER and after.kind == NUMBER:
            return False
        if is_line_break(before, after):
            if after.separator == LINE_END and self.costs.line_break > COMMON_LINE_BREAK:
                return False
            return min(before.end - before.start, after.end - after.start) > 1
        if after.start - before.end > WIDEST_GAP:
            return False
        for at in range(before.end, after.start):
            if tokenized.classes[at] == SPACE:
                spaces += 1
            elif tokenized.classes[at] <= DASH or tokenized.chars[at] == BEYOND_BMP:
                return False
        return is_mid_word or spaces < 2

    cdef Gap add_gap(
        self, Stretch* stretch, TokenizedText tokenized, const Token* before, const Token* after, bint is_mid_word
    ) noexcept:
        """Its signs become characters, and its spaces a toll. Returns what is left to go before the next token."""
        cdef Gap gap = Gap(0, 0, False)
        cdef int at, kind
        cdef float drop
        if is_line_break(before, after):
            return Gap(joint_cost(&self.costs, after), 1, False)
        if is_mid_word:
            return Gap(self.costs.further_space, 0, False)
        for at in range(before.end, after.start):
            kind = tokenized.classes[at]
            if kind == SPACE:
                gap.toll, gap.blank = gap.toll + self.costs.space_added, True
                continue
            # What the sign would cost as punctuation is gained, unless the language model has charged for it.
            gap.toll -= self.costs.sign * (kind != COMMA_SIGN and kind != PAUSE_SIGN)
            drop = self.costs.hyphen_added + self.costs.sign if kind == HYPHEN else self.costs.speck
            append(stretch, gap, tokenized.chars[at], tokenized.folded[at], drop, False, False)
            gap = Gap(0, 0, False)
        return gap


cdef inline bint is_line_break(const Token* before, const Token* after) noexcept:
    """Or what is left of one when lines are joined."""
    return after.separator >= HYPHEN_SPACE and after == before + 1


cdef inline float joint_cost(const Costs* costs, const Token* token) noexcept:
    if token.separator == ONE_SPACE:
        return costs.space_added
    if token.separator == ONE_HYPHEN:
        return costs.hyphen_added
    return costs.further_space if token.separator == HYPHEN_SPACE else costs.line_break if token.separator == LINE_END else 0


cdef inline bint has_line_end(const Token* tokens, int at, Lattice lattice) noexcept:
    """The halves of any word in the lexicon make it, also of one that is too rare to be in the trie."""
    return at < lattice.size and tokens[at].separator == HYPHEN_LINE_END


cdef inline bint is_broken(TokenizedText tokenized, const Token* token) noexcept:
    """Whether it ends as the first half of a word does, at a line's end or where lines have been joined."""
    return token.kind == WORD and tokenized.classes[token.end] == HYPHEN and tokenized.classes[token.end + 1] <= NEWLINE


cdef inline bint may_intrude(TokenizedText tokenized, const Token* before, const Token* token) noexcept:
    """A scrap of the next column comes between the halves of a word: pri- d soners."""
    cdef bint is_short = token.end - token.start <= LONGEST_INTRUDER
    return is_short and is_broken(tokenized, before) and token.separator != HYPHEN_LINE_END


cdef inline bint may_be_piece(AnnotatedText annotated, int at) noexcept:
    cdef const Token* token = &annotated.tokenized.tokens[at]
    cdef bint is_amount = annotated.tokenized.classes[token.start - (token.start > 0)] == SYMBOL
    cdef bint is_digit = token.kind == NUMBER and token.end - token.start == 1 and not is_amount
    if token.kind == NUMBER and has_sure_number(annotated.tokenized, token):
        return False
    return (is_digit or not token.locked) and not annotated.infos[at].is_foreign


cdef inline bint has_sure_number(TokenizedText tokenized, const Token* token) noexcept:
    """As in 18monthsold: two digits that are not just the strokes and rings of letters, and then words."""
    cdef const Char* chars = &tokenized.chars[token.start]
    cdef bint are_digits = tokenized.classes[token.start] == DIGIT and tokenized.classes[token.start + 1] == DIGIT
    return are_digits and token.end - token.start > LONGEST_FIGURE and max(chars[0], chars[1]) > ord("1")


cdef inline void add_token(
    Stretch* stretch, Gap gap, TokenizedText tokenized, const Token* token, int index, float drop, float speck, bint is_firm
) noexcept:
    cdef int at, start = stretch.length
    cdef float cost
    cdef bint is_inner
    for at in range(token.start, token.end):
        cost = drop if is_alphanumeric(tokenized.classes[at]) else min(drop, speck)
        is_inner = token.kind == WORD and at > token.start
        append(stretch, gap, tokenized.chars[at], tokenized.folded[at], cost, is_inner, is_firm)
        gap = Gap(0, 0, False)
    stretch.opens[start], stretch.closes[stretch.length] = index, index + 1


cdef bint comes_before(const Arc& one, const Arc& other) noexcept nogil:
    """Until the beam sets it, an arc's margin is its gain."""
    if one.first != other.first:
        return one.first < other.first
    return one.last < other.last if one.last != other.last else one.margin > other.margin
