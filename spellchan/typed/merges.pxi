# Candidates for two or three tokens that are one word, and for a space that is off by one letter.

cimport cython
from libc.string cimport memcpy

from spellchan.decoding.lattice cimport (
    HYPHENATED, MERGE, SAME_LETTERS, SPLIT, AnnotatedText, Candidate, Lattice, TokenInfo, one_word,
)
from spellchan.decoding.vocabulary cimport Vocabulary
from spellchan.lexicon.lexicon cimport CONFUSED, DOUBTFUL, SUGGESTED, VERIFIED, Entry
from spellchan.text.chars cimport MAX_WORD, Char
from spellchan.text.tokens cimport ONE_HYPHEN, ONE_SPACE, TITLE, Token

cdef enum:
    MAX_MERGED = 3

cdef float MAX_MERGED_PRIOR = -1.2  # about the log10 frequency of the most frequent word
cdef float MAX_MERGE_GAIN = 1.0  # heuristic: the most that context adds to the score of one word against two


@cython.final
@cython.internal
cdef class Merges:
    cdef Vocabulary vocabulary
    cdef float merge_cost, split_cost, non_word_cost
    cdef float hyphen_cost  # of a space written for a hyphen

    def __init__(self, Vocabulary vocabulary, costs, float split_cost):
        self.vocabulary, self.split_cost, self.non_word_cost = vocabulary, split_cost, costs["non_word"]
        self.merge_cost, self.hyphen_cost = costs["merge"], costs.get("hyphen", costs["merge"])

    cdef int add_merges(self, AnnotatedText annotated, Lattice lattice, int at) except -1:
        cdef const Token* tokens = &annotated.tokenized.tokens[lattice.start]
        cdef const TokenInfo* infos = &annotated.infos[lattice.start]
        cdef const Char* folded = annotated.tokenized.folded.data()
        cdef Char joined[2 * MAX_WORD + 1]
        cdef int length = tokens[at].end - tokens[at].start, first_length = length, last, more
        cdef bint all_known = infos[at].known
        memcpy(joined, folded + tokens[at].start, 2 * length)
        for last in range(at + 1, min(at + MAX_MERGED, lattice.size)):
            more = tokens[last].end - tokens[last].start
            all_known &= infos[last].known
            if tokens[last].locked or length + more >= MAX_WORD or tokens[last].shape == TITLE:
                return 0
            if last > at + 1 and all_known:
                return 0
            # A hyphen between two real words is the writer's choice: co-operate, to-day.
            if tokens[last].separator != ONE_SPACE and (tokens[last].separator != ONE_HYPHEN or all_known):
                return 0
            if last == at + 1 and tokens[last].separator == ONE_SPACE and self.vocabulary.hyphenated_words:
                joined[length] = ord("-")
                memcpy(joined + length + 1, folded + tokens[last].start, 2 * more)
                self.add_merge(annotated, lattice, at, last + 1, joined, length + 1 + more, HYPHENATED | CONFUSED)
            memcpy(joined + length, folded + tokens[last].start, 2 * more)
            length += more
            self.add_merge(annotated, lattice, at, last + 1, joined, length, 0)
            if last == at + 1 and not all_known and tokens[last].separator == ONE_SPACE:
                self.add_moved_space(lattice, at, joined, length, first_length - 1)
                self.add_moved_space(lattice, at, joined, length, first_length + 1)
        return 0

    cdef int add_merge(
        self, AnnotatedText annotated, Lattice lattice, int first, int last, const Char* word, int length, int flags
    ) except -1:
        cdef const Entry* entry
        cdef float cost = self.hyphen_cost if flags & HYPHENATED else self.merge_cost * (last - first - 1)
        cdef Candidate candidate
        cdef int start = annotated.tokenized.tokens[lattice.start + first].start, at, unused
        cdef int end = annotated.tokenized.tokens[lattice.start + last - 1].end
        cdef float apart = 0
        for at in range(first, last):
            apart += annotated.infos[lattice.start + at].entry.prior
        cdef float min_prior = apart + cost - MAX_MERGE_GAIN
        if min_prior > MAX_MERGED_PRIOR:
            return 0
        entry = self.vocabulary.find(word, length)
        if entry == NULL or entry.flags & (SUGGESTED | DOUBTFUL) != SUGGESTED or entry.prior < min_prior:
            return 0
        if self.vocabulary.lexicon.attestation(&annotated.tokenized.folded[start], end - start, &unused) != VERIFIED:
            candidate = one_word(entry, MERGE, cost, cost)
            candidate.edits, candidate.flags = last - first - 1, SAME_LETTERS | flags
            lattice.add(first, last, &candidate, 0)
        return 0

    cdef int add_moved_space(self, Lattice lattice, int at, const Char* joined, int length, int cut) except -1:
        cdef const Entry* first = self.vocabulary.find(joined, cut)
        cdef const Entry* second = self.vocabulary.find(joined + cut, length - cut)
        cdef Candidate candidate
        if (
            first != NULL
            and second != NULL
            and first.flags & second.flags & SUGGESTED
            and min(first.prior, second.prior) > -6
        ):
            candidate = one_word(first, SPLIT, self.split_cost, self.split_cost)
            candidate.words[1], candidate.count, candidate.edits, candidate.flags = second, 2, 1, SAME_LETTERS
            lattice.add(at, at + 2, &candidate, self.non_word_cost)
        return 0
