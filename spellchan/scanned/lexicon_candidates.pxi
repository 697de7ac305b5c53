# Candidates from the lexicon for one token: words that look like it, and ways to split it into words.

cimport cython
from libcpp.vector cimport vector

from spellchan.channel.costs cimport Channel, Observed
from spellchan.decoding.lattice cimport FIRST_LETTER, FROM_TEXT, HOMOGLYPHS, NON_WORD, Candidate, one_word
from spellchan.decoding.shortlist cimport Shortlist, offer
from spellchan.decoding.splitting cimport offer_splits
from spellchan.decoding.vocabulary cimport Vocabulary
from spellchan.lexicon.lexicon cimport DOUBTFUL, Entry
from spellchan.scanned.search cimport Lookalike, LookalikeSearch, Pruning, Trie
from spellchan.text.chars cimport MAX_WORD, Char
from spellchan.text.tokens cimport TECHNICAL, WORD, Token, TokenizedText

from spellchan.scanned import discount

cdef enum:
    SHORT_WORD = 4  # letters

cdef float MIN_RELIABLE_PRIOR = -6.5
cdef float MIN_DISCOUNTED_COST = discount.MIN_COST

cdef struct LookalikeSettings:      # the fields are keys of the model's settings
    float space_lost                # the cost of a missing space
    float sign, rare_sign           # the cost of a punctuation mark, and of a technical symbol
    float burst                     # the cost of a word's first edit, beyond that of a later one
    float mismatch, beam            # as in Pruning
    float most_cost, most_cost_per_letter   # the highest cost of a candidate: a constant, and a part for each letter
    float most_sound_cost           # the highest if the token is itself a long known word
    int breadth, side_breadth       # the size of a stack: for the token alone, and with attached punctuation


@cython.final
@cython.internal
cdef class LexiconCandidates:
    cdef Vocabulary vocabulary
    cdef list tries
    cdef LookalikeSearch search
    cdef Channel undiscounted
    cdef LookalikeSettings settings
    cdef vector[Lookalike] found

    def __init__(self, Vocabulary vocabulary, Channel channel, Channel undiscounted, list tries, settings):
        # The largest trie first: its results raise the threshold, which prunes most of the search in the others.
        self.vocabulary, self.tries, self.search = vocabulary, tries[::-1], LookalikeSearch(channel)
        self.undiscounted, self.settings = undiscounted, settings

    cdef int offer_words(
        self, TokenizedText tokenized, const Token* token, const ScanToken* seen, Shortlist* shortlist
    ) except -1:
        """For the token alone, and with each number of the marks attached to one side."""
        cdef const Char* chars = seen.chars + seen.head
        cdef const Char* folded = seen.folded + seen.head
        cdef Candidate base = one_word(NULL, NON_WORD, 0, 0)
        cdef int size, length = seen.length
        if token.kind == WORD and not seen.has_twins:
            offer_splits(self.vocabulary, folded, length, self.settings.space_lost, shortlist)
        base.flags = HOMOGLYPHS * seen.has_twins
        self.offer_lookalikes(chars, folded, length, base, shortlist)
        for size in range(1, min(seen.tail, MAX_WORD - length) + 1):
            base.tail, base.cost = size, base.cost - self.punctuation_cost(tokenized, token.end + size - 1)
            self.offer_lookalikes(chars, folded, length + size, base, shortlist)
        base.tail, base.cost = 0, 0
        for size in range(1, min(seen.head, MAX_WORD - length) + 1):
            base.head, base.cost = size, base.cost - self.punctuation_cost(tokenized, token.start - size)
            self.offer_lookalikes(chars - size, folded - size, length + size, base, shortlist)
        return 0

    cdef inline float punctuation_cost(self, TokenizedText tokenized, int at) noexcept:
        """What a mark would cost as punctuation. A candidate that reads it as a letter saves that."""
        return self.settings.rare_sign if tokenized.classes[at] == TECHNICAL else self.settings.sign

    cdef int offer_lookalikes(
        self, const Char* chars, const Char* folded, int length, Candidate base, Shortlist* shortlist
    ) except -1:
        """`base` says how many attached marks the string includes; its cost is minus what that saves."""
        cdef int stack_size = self.settings.side_breadth if base.cost else self.settings.breadth, size
        cdef int near_edits = 0 if length < 5 else 2 if length > 5 and not base.cost else 1
        cdef const Entry* bare = self.vocabulary.find(folded + base.head, length - base.head - base.tail)
        cdef float max_cost = self.settings.most_cost + self.settings.most_cost_per_letter * length
        if bare != NULL and length > SHORT_WORD and bare.prior > MIN_RELIABLE_PRIOR and not bare.flags & DOUBTFUL:
            # Heavy damage seldom results in a long word of the lexicon.
            max_cost, near_edits = self.settings.most_sound_cost - base.cost, 0
        cdef Pruning pruning
        cdef Lookalike lookalike
        cdef Candidate candidate = base
        cdef const Char* spelling
        cdef const Entry* entry
        cdef Trie trie
        cdef bint has_twins = base.flags & HOMOGLYPHS
        self.search.observe(chars, folded, length)
        for trie in self.tries:
            pruning = Pruning(
                shortlist.threshold + base.cost + self.settings.burst, shortlist.width, max_cost,
                self.settings.mismatch, self.settings.beam, near_edits, stack_size,
            )
            self.search.run(trie, pruning, self.found)
            for lookalike in self.found:
                spelling, entry = trie.lexicon.words.spelling(lookalike.word), &trie.lexicon.entries[lookalike.word]
                size = trie.lexicon.words.length(lookalike.word)
                if (not lookalike.edits or entry == bare) and not has_twins:  # dropping punctuation is no correction
                    continue
                if entry == self.vocabulary.find(spelling, size):
                    candidate.words[0], candidate.edits = entry, lookalike.edits
                    candidate.cost = candidate.channel = base.cost + self.full_cost(&lookalike, spelling, size)
                    candidate.flags = FROM_TEXT * (trie.lexicon is not self.vocabulary.lexicon)
                    candidate.flags |= FIRST_LETTER * (spelling[0] != folded[0])
                    candidate.flags |= HOMOGLYPHS * (size == length and only_strokes(spelling, chars, folded, size))
                    offer(self.vocabulary, shortlist, &candidate)
        return 0

    cdef float full_cost(self, const Lookalike* lookalike, const Char* word, int length) noexcept:
        """With the discount added back. The scanner's commonest errors cost less than that, and never had all of it."""
        cdef Observed observed
        cdef const Observed* seen = &self.search.observed
        cdef float cost = lookalike.cost + self.settings.burst
        if self.undiscounted is None or lookalike.cost > lookalike.edits * MIN_DISCOUNTED_COST + 0.01:
            return cost
        self.undiscounted.observe(seen.chars + 1, seen.folded + 1, seen.length - 2, &observed)
        return min(cost, self.undiscounted.cost(&observed, word, length, cost))


cdef inline bint only_strokes(const Char* word, const Char* chars, const Char* folded, int length) noexcept:
    """Whether each change is of one upright stroke into another. Many typefaces draw them the same."""
    cdef int at
    for at in range(length):
        if word[at] != folded[at] and not (<Py_UCS4>word[at] in "il" and <Py_UCS4>chars[at] in "lI1|"):
            return False
    return True
