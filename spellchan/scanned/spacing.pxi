# The candidates for a sentence that change its spacing.
#
# Consecutive tokens that spell a word exactly are found by look-up. For the rest, the tokens around each suspect one
# are laid out as a `TokenRun`, and searched by `segmentation.pxi`.

cimport cython
from libc.math cimport INFINITY
from libc.string cimport memcpy
from libcpp.algorithm cimport stable_sort
from libcpp.vector cimport vector

from spellchan.decoding.lattice cimport (
    INTERRUPTED, MERGE, SAME_LETTERS, AnnotatedText, Arc, Candidate, Lattice, TokenInfo, one_word,
)
from spellchan.decoding.shortlist cimport same_words
from spellchan.decoding.vocabulary cimport Vocabulary
from spellchan.lexicon.lexicon cimport APOSTROPHE, DOUBTFUL, SUGGESTED, VERIFIED, Entry
from spellchan.scanned.search cimport MAX_RUN, Gap, SegmentationSearch, TokenRun, Trie, append_to_run, clear_run
from spellchan.text.chars cimport BEYOND_BMP, MAX_WORD, Char, to_chars
from spellchan.text.tokens cimport (
    APART, COMMA, COMMA_SIGN, DASH, DIGIT, HYPHEN, HYPHEN_LINE_END, HYPHEN_SPACE, LINE_END, NEWLINE, NUMBER,
    ONE_HYPHEN, ONE_SPACE, PAUSE_SIGN, SPACE, WORD, Token, TokenizedText, is_alphanumeric,
)

import string

from spellchan.scanned import gaps

cdef enum:
    MAX_MERGED_TOKENS = 20
    MAX_GAP = 4             # characters between two tokens of a run
    MAX_AMBIGUOUS_NUMBER = 7
    MAX_INTRUDER = 2
    MAX_INTERRUPTION = 9    # characters between the halves of a word
    MIN_TRUSTED_LENGTH = 5  # a word that is not suspect is trusted if it is this long,

cdef float MIN_TRUSTED_PRIOR = -2.3     # or this frequent
cdef float MAX_POSSESSIVE_COST = 2
# Unless the collection often loses the hyphen at a line end, only exact merges cross a line end that has none.
cdef float COMMON_LINE_BREAK = gaps.COMMON_LINE_BREAK
# By length: a short word that is rarer than this is as likely to be a piece of another word.
cdef float SUSPECT_PRIORS[4]
SUSPECT_PRIORS[:] = [0, -1.5, -3.2, -4.3]

cdef struct SpacingSettings:    # the fields are keys of the model's settings
    float space_added           # the cost of a space inside a word
    float further_space         # of each one after the first, or of one after the hyphen of a broken word
    float hyphen_added          # of a hyphen inside a word
    float line_break            # of a line end without a hyphen inside a word
    float sign                  # of a punctuation mark that is meant
    float speck                 # of one that is a speck
    float intruder              # of each letter of a token between the halves of a word
    float rarest_sound          # a known word of four or more letters is suspect below this log10 frequency
    int most_respaced           # the number of candidates kept for one span of tokens


@cython.final
cdef class Spacing:
    cdef Vocabulary vocabulary
    cdef Trie trie
    cdef SegmentationSearch segmentation
    cdef SpacingSettings settings
    cdef str possessive
    cdef dict possessive_costs  # by the character that is read for its letter, after a space for its apostrophe

    def __init__(self, Vocabulary vocabulary, Trie trie, SegmentationSearch segmentation, str possessive, settings):
        self.vocabulary, self.trie, self.segmentation, self.settings = vocabulary, trie, segmentation, settings
        self.possessive, letter = possessive, possessive[1:]
        misread = {ord(seen): segmentation.channel.distance(letter, seen) for seen in letter + string.digits}
        self.possessive_costs = {
            code: self.settings.space_added + cost
            for code, cost in misread.items() if len(letter) == 1 and cost < MAX_POSSESSIVE_COST
        }

    cdef int find(self, AnnotatedText annotated, Lattice lattice, const float* scores, vector[Arc]& arcs) except -1:
        """Fill `arcs` in the lattice's order. `scores` has each token's best score when it is corrected alone."""
        cdef vector[float] baseline = vector[float](lattice.size + 1, -INFINITY)
        cdef int at, kept = 0, same_span = 0, other
        cdef bint is_new
        baseline[0] = 0
        for at in range(lattice.size):
            baseline[at + 1] = max(baseline[at + 1], baseline[at] + scores[at])
            self.add_exact_merges(annotated, lattice, at, baseline.data(), arcs)
            self.add_interrupted(annotated, lattice, at, arcs)
            self.add_lost_apostrophe(annotated, lattice, at, arcs)
        self.search_runs(annotated, lattice, baseline.data(), arcs)
        stable_sort(arcs.begin(), arcs.end(), &comes_before)
        for at in range(<int>arcs.size()):
            if not kept or arcs[at].first != arcs[kept - 1].first or arcs[at].last != arcs[kept - 1].last:
                same_span = 0
            is_new = same_span < self.settings.most_respaced
            for other in range(kept - same_span, kept):
                is_new &= not same_words(&arcs[other].candidate, &arcs[at].candidate)
            if is_new:
                arcs[kept], kept, same_span = arcs[at], kept + 1, same_span + 1
        arcs.resize(kept)
        return 0

    cdef int add_exact_merges(
        self, AnnotatedText annotated, Lattice lattice, int at, float* baseline, vector[Arc]& arcs
    ) except -1:
        """Add the words that the tokens from `at` on spell, and raise `baseline` where they end."""
        cdef TokenizedText tokenized = annotated.tokenized
        cdef const Token* tokens = &tokenized.tokens[lattice.start]
        cdef const TokenInfo* infos = &annotated.infos[lattice.start]
        cdef Char letters[MAX_WORD]
        cdef const Entry* entry
        cdef Candidate candidate
        cdef int last, node = 1, spaces = 0, length = 0, size, position, unused, start = tokens[at].start
        cdef float cost = 0
        cdef bint is_unsure = False, is_further
        for last in range(at, min(at + MAX_MERGED_TOKENS, lattice.size)):
            size = tokens[last].end - tokens[last].start
            if tokens[last].locked or tokens[last].kind != WORD or tokens[last].end - start >= MAX_WORD:
                return 0
            if last > at:
                if tokens[last].separator == APART or tokens[last].separator >= LINE_END and min(length, size) < 2:
                    return 0
                is_further = spaces and tokens[last].separator == ONE_SPACE
                cost += self.settings.further_space if is_further else self.separator_cost(&tokens[last])
                spaces += tokens[last].separator == ONE_SPACE
                is_unsure |= tokens[last].separator == LINE_END and self.settings.line_break > COMMON_LINE_BREAK
            memcpy(letters + length, &tokenized.folded[tokens[last].start], 2 * size)
            length, is_unsure = length + size, is_unsure or infos[last].is_foreign
            entry = self.vocabulary.find_joined(letters, length, annotated) if last > at else NULL
            if entry != NULL and (entry.flags & SUGGESTED or not cost) and not (is_unsure and entry.flags & DOUBTFUL):
                attestation = self.vocabulary.lexicon.attestation(
                    &tokenized.folded[start], tokens[last].end - start, &unused
                )
                if attestation != VERIFIED:
                    candidate = one_word(entry, MERGE, cost, cost)
                    candidate.edits, candidate.flags = 1, SAME_LETTERS
                    arcs.push_back(Arc(at, last + 1, INFINITY, candidate))
                    baseline[last + 1] = max(baseline[last + 1], baseline[at] + entry.prior - cost)
            for position in range(length - size, length):
                node = self.trie.child(node, letters[position]) if node >= 0 else node
            if node >= 0 or self.vocabulary.scans_search_forms and last == at:
                continue
            # No word in the trie starts so. But a user's word may, or a rare one that is hyphenated at a line end.
            if last > at + 1 or not self.vocabulary.extras and not follows_line_end_hyphen(tokens, last + 1, lattice):
                return 0
        return 0

    cdef int add_interrupted(self, AnnotatedText annotated, Lattice lattice, int at, vector[Arc]& arcs) except -1:
        """Add the word whose hyphenated halves have specks between them, as in `com- a plained` and `hang- . ing`."""
        cdef TokenizedText tokenized = annotated.tokenized
        cdef const Token* tokens = &tokenized.tokens[lattice.start]
        cdef Char letters[MAX_WORD]
        cdef const Entry* entry
        cdef Candidate candidate
        cdef int last, size, length = tokens[at].end - tokens[at].start
        cdef float cost = self.settings.further_space + self.settings.intruder
        if tokens[at].locked or length < 2 or not is_first_half(tokenized, &tokens[at]):
            return 0
        for last in range(at + 1, lattice.size):
            size = tokens[last].end - tokens[last].start
            if tokens[last].start - tokens[at].end > MAX_INTERRUPTION or length + size > MAX_WORD:
                return 0
            if tokens[last].kind >= COMMA:
                continue
            if not may_be_in_run(annotated, lattice.start + last):
                return 0
            memcpy(letters, &tokenized.folded[tokens[at].start], 2 * length)
            memcpy(letters + length, &tokenized.folded[tokens[last].start], 2 * size)
            entry = self.vocabulary.find_joined(letters, length + size, annotated) if size > 1 else NULL
            if entry != NULL and entry.flags & SUGGESTED and not (last == at + 1 and tokens[last].separator):
                candidate = one_word(entry, MERGE, cost, cost)
                candidate.edits, candidate.flags = 1, INTERRUPTED
                arcs.push_back(Arc(at, last + 1, INFINITY, candidate))
            if size > MAX_INTRUDER + 1:
                return 0
            cost += self.settings.intruder * size
        return 0

    cdef int add_lost_apostrophe(self, AnnotatedText annotated, Lattice lattice, int at, vector[Arc]& arcs) except -1:
        """Add the word that has a space for its apostrophe, as in `bank s`, and perhaps a misread ending: `bank 5`."""
        cdef TokenizedText tokenized = annotated.tokenized
        cdef const Token* token = &tokenized.tokens[lattice.start + at]
        cdef const Token* ending = token + 1
        cdef Char letters[MAX_WORD]
        cdef const Entry* entry
        cdef Candidate candidate
        if at + 1 == lattice.size or token.kind != WORD or token.locked or ending.end != token.end + 2:
            return 0
        if tokenized.chars[token.end] != ord(" ") or not may_be_in_run(annotated, lattice.start + at + 1):
            return 0
        if (cost := self.possessive_costs.get(tokenized.chars[ending.start])) is None:
            return 0
        cdef int length = to_chars(tokenized.word(token) + self.possessive, letters)
        entry = self.vocabulary.find(letters, length) if length > 0 else NULL
        if entry != NULL and entry.flags & SUGGESTED:
            candidate = one_word(entry, MERGE, cost, cost)
            candidate.edits, candidate.flags = 1, APOSTROPHE
            arcs.push_back(Arc(at, at + 2, INFINITY, candidate))
        return 0

    cdef int search_runs(
        self, AnnotatedText annotated, Lattice lattice, const float* baseline, vector[Arc]& arcs
    ) except -1:
        """A run continues for as long as each gap has a suspect token on at least one side."""
        cdef const Token* tokens = &annotated.tokenized.tokens[lattice.start]
        cdef TokenizedText tokenized = annotated.tokenized
        cdef TokenRun run
        cdef Gap gap
        cdef int at, before = -1, length
        cdef bint is_suspect, is_usable, is_trusted, is_mid_word
        cdef bint was_suspect = False, needs_search = False, intrudes = False
        clear_run(&run)
        for at in range(lattice.size + 1):
            if at < lattice.size and tokens[at].kind >= COMMA:
                continue
            is_usable = at < lattice.size and may_be_in_run(annotated, lattice.start + at)
            is_suspect = is_usable and self.is_suspect(annotated, lattice.start + at)
            length = tokens[at].end - tokens[at].start if is_usable else 0
            is_mid_word = before >= 0 and (intrudes or is_first_half(tokenized, &tokens[before]))
            if not (
                is_usable and before >= 0 and (is_suspect or was_suspect or is_mid_word)
                and run.length + MAX_GAP + length <= MAX_RUN
                and self.may_cross(tokenized, &tokens[before], &tokens[at], is_mid_word)
            ):
                if needs_search:
                    self.segmentation.search(&run, baseline, &arcs)
                clear_run(&run)
                needs_search = False
            intrudes = run.length and may_intrude(tokenized, &tokens[before], &tokens[at])
            if is_usable:
                needs_search |= run.length > 0 or not annotated.infos[lattice.start + at].known
                gap = Gap(0, 0, False)
                if run.length:
                    gap = self.append_gap(&run, tokenized, &tokens[before], &tokens[at], is_mid_word)
                is_trusted = (
                    length >= MIN_TRUSTED_LENGTH or annotated.infos[lattice.start + at].entry.prior > MIN_TRUSTED_PRIOR
                )
                append_token(
                    &run, gap, tokenized, &tokens[at], at, self.settings.intruder if intrudes else INFINITY,
                    self.settings.speck, is_trusted and not is_suspect and not intrudes,
                )
            before, was_suspect = at if is_usable else -1, is_suspect or intrudes
        return 0

    cdef bint is_suspect(self, AnnotatedText annotated, int at) noexcept:
        cdef const Token* token = &annotated.tokenized.tokens[at]
        cdef const TokenInfo* info = &annotated.infos[at]
        cdef int length = token.end - token.start
        if not info.known or token.kind == NUMBER:
            return True
        return info.entry.prior < (SUSPECT_PRIORS[length] if length < 4 else self.settings.rarest_sound)

    cdef bint may_cross(
        self, TokenizedText tokenized, const Token* before, const Token* after, bint is_mid_word
    ) noexcept:
        """Whether a word can continue across the gap between two tokens."""
        cdef int at, spaces = 0
        if before.kind == NUMBER and after.kind == NUMBER:
            return False
        if is_line_break(before, after):
            if after.separator == LINE_END and self.settings.line_break > COMMON_LINE_BREAK:
                return False
            return min(before.end - before.start, after.end - after.start) > 1
        if after.start - before.end > MAX_GAP:
            return False
        for at in range(before.end, after.start):
            if tokenized.classes[at] == SPACE:
                spaces += 1
            elif tokenized.classes[at] <= DASH or tokenized.chars[at] == BEYOND_BMP:
                return False
        return is_mid_word or spaces < 2

    cdef Gap append_gap(
        self, TokenRun* run, TokenizedText tokenized, const Token* before, const Token* after, bint is_mid_word
    ) noexcept:
        """Append the punctuation between two tokens as characters, and return the white space after the last mark."""
        cdef Gap gap = Gap(0, 0, False)
        cdef int at, kind
        cdef float skip_cost
        if is_line_break(before, after):
            return Gap(self.separator_cost(after), 1, False)
        if is_mid_word:
            return Gap(self.settings.further_space, 0, False)
        for at in range(before.end, after.start):
            kind = tokenized.classes[at]
            if kind == SPACE:
                gap.cost, gap.has_space = gap.cost + self.settings.space_added, True
                continue
            # A word across the mark saves its cost as punctuation, unless that is part of the language model's score.
            gap.cost -= self.settings.sign * (kind != COMMA_SIGN and kind != PAUSE_SIGN)
            skip_cost = self.settings.hyphen_added + self.settings.sign if kind == HYPHEN else self.settings.speck
            append_to_run(run, gap, tokenized.chars[at], tokenized.folded[at], skip_cost, False, False)
            gap = Gap(0, 0, False)
        return gap

    cdef inline float separator_cost(self, const Token* token) noexcept:
        """Of taking what stands before the token to be inside a word. A hyphen at a line end is free."""
        if token.separator == ONE_SPACE:
            return self.settings.space_added
        if token.separator == ONE_HYPHEN:
            return self.settings.hyphen_added
        if token.separator == HYPHEN_SPACE:
            return self.settings.further_space
        return self.settings.line_break if token.separator == LINE_END else 0


cdef inline bint is_line_break(const Token* before, const Token* after) noexcept:
    """This includes the hyphen and space that are left of one when lines are joined."""
    return after.separator >= HYPHEN_SPACE and after == before + 1


cdef inline bint follows_line_end_hyphen(const Token* tokens, int at, Lattice lattice) noexcept:
    return at < lattice.size and tokens[at].separator == HYPHEN_LINE_END


cdef inline bint is_first_half(TokenizedText tokenized, const Token* token) noexcept:
    """Whether a hyphen and white space follow it, as at a line's end or where lines have been joined."""
    return token.kind == WORD and tokenized.classes[token.end] == HYPHEN and tokenized.classes[token.end + 1] <= NEWLINE


cdef inline bint may_intrude(TokenizedText tokenized, const Token* before, const Token* token) noexcept:
    """Whether it may be a scrap of the next column between the halves of a word, as in `pri- d soners`."""
    cdef bint is_short = token.end - token.start <= MAX_INTRUDER
    return is_short and is_first_half(tokenized, before) and token.separator != HYPHEN_LINE_END


cdef inline bint may_be_in_run(AnnotatedText annotated, int at) noexcept:
    cdef const Token* token = &annotated.tokenized.tokens[at]
    if token.kind == NUMBER and starts_with_real_number(annotated.tokenized, token):
        return False
    return not (token.locked or annotated.infos[at].is_foreign or annotated.infos[at].keeps_digits)


cdef inline bint starts_with_real_number(TokenizedText tokenized, const Token* token) noexcept:
    """As 18monthsold does: a long token opens with two digits, and not just with 0 and 1, which look like letters."""
    cdef const Char* chars = &tokenized.chars[token.start]
    cdef bint are_digits = tokenized.classes[token.start] == DIGIT and tokenized.classes[token.start + 1] == DIGIT
    return are_digits and token.end - token.start > MAX_AMBIGUOUS_NUMBER and max(chars[0], chars[1]) > ord("1")


cdef inline void append_token(
    TokenRun* run, Gap gap, TokenizedText tokenized, const Token* token, int index, float skip_cost, float speck_cost,
    bint is_trusted,
) noexcept:
    """Dropping a character costs `skip_cost`; one that is neither a letter nor a digit costs at most `speck_cost`."""
    cdef int at, start = run.length
    cdef float cost
    cdef bint is_inner
    for at in range(token.start, token.end):
        cost = skip_cost if is_alphanumeric(tokenized.classes[at]) else min(skip_cost, speck_cost)
        is_inner = token.kind == WORD and at > token.start
        append_to_run(run, gap, tokenized.chars[at], tokenized.folded[at], cost, is_inner, is_trusted)
        gap = Gap(0, 0, False)
    run.starts[start], run.ends[run.length] = index, index + 1


cdef bint comes_before(const Arc& one, const Arc& other) noexcept nogil:
    """By span, and then best first. Until the beam search sets it, an arc's `margin` is its gain over the baseline."""
    if one.first != other.first:
        return one.first < other.first
    return one.last < other.last if one.last != other.last else one.margin > other.margin
