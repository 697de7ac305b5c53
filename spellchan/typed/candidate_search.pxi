# Candidates for one typed string: words a few edits away, words that sound like it, and its segmentations.
#
# The search widens in rounds, by branch and bound. Each word first gets an upper bound on its score from its frequency
# and its edit distance. Only those whose bound beats the shortlist's threshold are aligned by the channel.

cimport cython
from libcpp.algorithm cimport sort
from libcpp.vector cimport vector

from spellchan.channel.costs cimport Channel, Observed
from spellchan.decoding.lattice cimport (
    FIRST_LETTER, FROM_TEXT, HAS_CAPITAL, LISTED, MAX_WORDS, NO_CAPITAL, NON_WORD, SPLIT, Candidate, Casing,
    capital_cost, one_word,
)
from spellchan.decoding.shortlist cimport Shortlist, offer, unigram_score
from spellchan.decoding.splitting cimport offer_splits
from spellchan.decoding.vocabulary cimport Vocabulary
from spellchan.lexicon.forms cimport Form
from spellchan.lexicon.lexicon cimport DOUBTFUL, INFORMAL, MISSPELLING, SUGGESTED, Entry, Lexicon
from spellchan.lexicon.words cimport Match, edit_distance
from spellchan.orthography.elisions cimport Elisions
from spellchan.text.chars cimport MAX_WORD, Char, is_anagram, to_chars, to_str

cdef enum:
    MAX_EDITS = 4
    MAX_SOUND_EDITS = 2
    LONG_WORD = 8       # from this length on, the words that the index happens to find at three edits are kept

cdef float LISTED_WIDTH_FACTOR = 0.6  # narrows the shortlist: a listed misspelling seldom stands for another word
cdef float RARE_CEILING = -6.0  # the log10 frequency that hardly any rare form exceeds
cdef float CEILINGS[LONG_WORD + 1]  # the same for the words of about each length
CEILINGS[:] = [-1.2, -1.2, -1.2, -1.2, -1.8, -2.2, -2.6, -2.9, -3.1]

cdef struct SearchWeights:  # the costs of a candidate's properties; the names are keys of the settings
    float channel, damage, apostrophe, sound_edits, first_letter, last_letter, doubtful, listed, capital, split
    float cheapest_edit, further_edit, variant
    float reordered     # the most that the channel costs where two edits only change the order of the letters

cdef struct SearchInput:
    const Char* word
    int length
    Char sound[MAX_WORD]
    int sound_length
    Casing casing
    bint has_apostrophe
    Observed observed
    Shortlist* shortlist
    float far_width     # the shortlist's width for candidates of several edits

cdef struct Pending:  # a candidate whose channel cost is not yet computed
    float upper_bound
    int word
    Candidate candidate


cdef inline float threshold_at(const SearchInput* query, int edits) noexcept:
    if edits < 2 or query.shortlist.candidates.empty():
        return query.shortlist.threshold
    return max(query.shortlist.threshold, unigram_score(query.shortlist.candidates.data()) - query.far_width)


cdef bint has_higher_bound(const Pending& a, const Pending& b) noexcept nogil:
    return a.upper_bound > b.upper_bound if a.upper_bound != b.upper_bound else a.word < b.word


@cython.final
cdef class CandidateSearch:
    cdef Vocabulary vocabulary
    cdef Channel channel
    cdef Elisions elisions
    cdef object sound_key
    cdef SearchWeights weights
    cdef bint shortens_repeats
    cdef float listed_cost

    def __init__(self, Vocabulary vocabulary, Channel channel, sound_key, weights, Elisions elisions):
        self.elisions = elisions
        self.vocabulary, self.channel, self.sound_key = vocabulary, channel, sound_key
        self.weights = {"last_letter": 0, "doubtful": 0, "variant": 0, "reordered": 99} | weights
        self.shortens_repeats = weights.get("shortens_drawls", False)
        self.listed_cost = weights.get("listed_cost", 0)

    cdef int run(
        self, const Char* word, int length, Casing casing, Shortlist* shortlist, vector[Form]& forms,
        float near_width=0,
    ) except -1:
        """`forms` receives the rare words that the shortlist may point to.

        Candidates of one edit are cheap to find, so they may trail the best by `near_width`, if that is wider.
        """
        cdef Char shortened[MAX_WORD]
        cdef SearchInput query
        cdef vector[Pending] pending
        cdef Lexicon lexicon = self.vocabulary.lexicon
        cdef int intended = 0, edits
        if self.shortens_repeats and (edits := shorten_repeats(word, length, shortened)) < length:
            word, length = shortened, edits
        self.prepare(word, length, casing, shortlist, &query)
        cdef bint is_listed = lexicon.attestation(word, length, &intended) == MISSPELLING
        is_listed &= intended < lexicon.words.size
        query.far_width = shortlist.width * (LISTED_WIDTH_FACTOR if is_listed else 1)
        shortlist.width = max(query.far_width, near_width)
        if is_listed:
            edits = edit_distance(
                word, length, lexicon.words.spelling(intended), lexicon.words.length(intended), MAX_EDITS - 1
            )
            if self.listed_cost:
                self.offer_listed(lexicon.words.text(intended), &query)
            else:
                self.consider(lexicon, intended, edits, LISTED, &query, pending)
                self.score_pending(lexicon, &query, pending)
        for extra in self.vocabulary.extras:
            self.search_lexicon(extra, &query)
        offer_splits(self.vocabulary, word, length, self.weights.split, shortlist)
        if self.vocabulary.has_elisions:
            self.elisions.offer_joined(to_str(word, length), self.weights.apostrophe, shortlist)
        self.search_lexicon(lexicon, &query)
        if self.vocabulary.forms is not None and self.min_prior(&query, 1, 0) < RARE_CEILING:
            self.search_forms(&query, forms)
        return 0

    cdef int run_shallow(self, const Char* word, int length, Casing casing, Shortlist* shortlist) except -1:
        """Only the words of the lexicon that are one edit away, and an elision with a word."""
        cdef SearchInput query
        cdef vector[Match] matches
        cdef vector[Pending] pending
        cdef Match match
        cdef Lexicon lexicon = self.vocabulary.lexicon
        self.prepare(word, length, casing, shortlist, &query)
        if self.vocabulary.has_elisions:
            self.elisions.offer_joined(to_str(word, length), self.weights.apostrophe, shortlist)
        lexicon.deletes.search(word, length, 1, 1, self.min_prior(&query, 1, 0), matches)
        for match in matches:
            self.consider(lexicon, match.word, match.edits, 0, &query, pending)
        return self.score_pending(lexicon, &query, pending)

    cdef int prepare(
        self, const Char* word, int length, Casing casing, Shortlist* shortlist, SearchInput* query
    ) except -1:
        query.word, query.length, query.casing, query.shortlist = word, length, casing, shortlist
        query.sound_length = to_chars(self.sound_key(to_str(word, length))[:MAX_WORD], query.sound)
        query.has_apostrophe, query.far_width = has_apostrophe(word, length), shortlist.width
        self.channel.observe(word, word, length, &query.observed)
        return 0

    cdef int offer_listed(self, str intended, SearchInput* query) except -1:
        """Offer one word or several at `listed_cost`, at any edit distance: a colloquial form is not a typo."""
        cdef Char chars[MAX_WORD]
        cdef Candidate candidate = one_word(NULL, SPLIT if " " in intended else NON_WORD, self.listed_cost, 0)
        candidate.count, candidate.edits, candidate.flags = 0, 1, LISTED
        if query.casing == HAS_CAPITAL:
            return 0
        for part in intended.split(" ")[:MAX_WORDS]:
            candidate.words[candidate.count] = self.vocabulary.find(chars, to_chars(part, chars))
            if candidate.words[candidate.count] == NULL:
                return 0
            candidate.count += 1
        candidate.cost = self.weights.listed + self.weights.channel * self.listed_cost
        candidate.cost += self.weights.capital * capital_cost(candidate.words[0], query.casing)
        offer(self.vocabulary, query.shortlist, &candidate)
        return 0

    cdef int search_forms(self, SearchInput* query, vector[Form]& forms) except -1:
        cdef SearchWeights* weights = &self.weights
        cdef Char sound[MAX_WORD]
        cdef const Form* form
        cdef Candidate candidate
        cdef size_t at
        cdef int edits, sound_length
        self.vocabulary.search_forms(query.word, query.length, forms)
        for at in range(forms.size()):
            form = &forms[at]
            edits = edit_distance(query.word, query.length, form.chars, form.length, MAX_EDITS)
            if not edits or not form.entry.flags & SUGGESTED or form.entry.prior <= self.min_prior(query, edits, 0):
                continue
            if self.vocabulary.find(form.chars, form.length) != NULL:
                continue
            candidate = one_word(
                &form.entry, NON_WORD, self.channel.cost(&query.observed, form.chars, form.length, 99), 0
            )
            sound_length = to_chars(self.sound_key(to_str(form.chars, form.length))[:MAX_WORD], sound)
            candidate.sound_edits = edit_distance(
                query.sound, query.sound_length, sound, sound_length, MAX_SOUND_EDITS - 1
            )
            candidate.edits, candidate.flags = edits, FIRST_LETTER * (form.chars[0] != query.word[0])
            candidate.cost = (
                weights.channel * candidate.channel + edits * (weights.damage / form.length)
                + weights.first_letter * (candidate.flags != 0) + weights.sound_edits * candidate.sound_edits
                + weights.capital * capital_cost(&form.entry, query.casing)
            )
            offer(self.vocabulary, query.shortlist, &candidate)
        return 0

    cdef int search_lexicon(self, Lexicon lexicon, SearchInput* query) except -1:
        cdef vector[Match] matches
        cdef vector[Pending] pending
        cdef Match match
        cdef int sound = lexicon.sounds.find(query.sound, query.sound_length), limit
        cdef float ceiling = CEILINGS[min(query.length, <int>LONG_WORD)] if lexicon is self.vocabulary.lexicon else 0
        pending.reserve(32)
        lexicon.deletes.search(query.word, query.length, 1, 1, self.min_prior(query, 1, 0), matches)
        for match in matches:
            self.consider(lexicon, match.word, match.edits, 0, query, pending)
        self.score_pending(lexicon, query, pending)
        if sound >= 0:
            self.consider_sound(lexicon, sound, 2, 0, query, pending)
            self.score_pending(lexicon, query, pending)

        if query.length <= 2 or self.min_prior(query, 2, 1) > ceiling:
            return 0
        limit = 3 if query.length >= LONG_WORD and self.min_prior(query, 3, 2) < ceiling - 1 else 2
        lexicon.deletes.search(query.word, query.length, 2, limit, self.min_prior(query, 2, 1), matches)
        for match in matches:
            if match.edits > 1 and <int>lexicon.sound_of[match.word] != sound:
                self.consider(lexicon, match.word, match.edits, 0, query, pending)
        self.score_pending(lexicon, query, pending)

        if query.sound_length < 3 or query.length < 6 or self.min_prior(query, 3, 1) > ceiling - 0.5:
            return 0
        lexicon.sound_deletes.search(query.sound, query.sound_length, 1, 1, self.min_prior(query, 3, 1), matches)
        for match in matches:
            if match.edits:
                self.consider_sound(lexicon, match.word, 3, 1, query, pending)
        self.score_pending(lexicon, query, pending)
        return 0

    cdef inline float min_channel_cost(self, int edits, int sound_edits) noexcept:
        """A heuristic lower bound on the channel's cost. A rule that makes several edits mostly keeps the sound."""
        return (
            self.weights.cheapest_edit
            + (edits - 1) * (self.weights.further_edit if sound_edits else self.weights.cheapest_edit)
        )

    cdef inline float min_prior(self, SearchInput* query, int edits, int sound_edits) noexcept:
        """The log10 frequency that a word at this distance needs to enter the shortlist."""
        return (
            threshold_at(query, edits) + self.weights.channel * self.min_channel_cost(edits, sound_edits)
            + edits * (self.weights.damage / (query.length + edits))
            + sound_edits * self.weights.sound_edits
        )

    cdef int consider_sound(
        self, Lexicon lexicon, int sound, int min_edits, int sound_edits, SearchInput* query, vector[Pending]& pending
    ) except -1:
        """Consider the words with one phonetic key that are at least `min_edits` edits away."""
        cdef int word, edits, limit
        cdef unsigned int at
        for at in range(lexicon.sound_starts[sound], lexicon.sound_starts[sound + 1]):
            word, limit = lexicon.sound_words[at], MAX_EDITS
            while limit >= min_edits and lexicon.entries[word].prior <= self.min_prior(query, limit, sound_edits):
                limit -= 1
            if limit < min_edits:
                return 0
            limit = min(limit, query.length // 2) if sound_edits else limit
            edits = edit_distance(
                query.word, query.length, lexicon.words.spelling(word), lexicon.words.length(word), limit
            )
            if min_edits <= edits and (edits <= limit or not sound_edits and limit == MAX_EDITS):
                self.consider(lexicon, word, edits, 0, query, pending)
        return 0

    cdef int consider(
        self, Lexicon lexicon, int word, int edits, int flags, SearchInput* query, vector[Pending]& pending
    ) except -1:
        cdef const Entry* entry = &lexicon.entries[word]
        cdef const Entry* extra
        cdef SearchWeights* weights = &self.weights
        cdef int sound = lexicon.sound_of[word]
        cdef Candidate candidate = one_word(
            entry, NON_WORD, 0, edits * (weights.damage / lexicon.words.length(word))
        )
        if not edits:
            return 0
        if lexicon is not self.vocabulary.lexicon:
            flags |= FROM_TEXT
        elif (extra := self.vocabulary.find_extra(lexicon.words.spelling(word), lexicon.words.length(word))) != NULL:
            entry = candidate.words[0] = extra
        if lexicon.words.spelling(word)[0] != query.word[0]:
            flags |= FIRST_LETTER
            candidate.cost += weights.first_letter
        if lexicon.words.spelling(word)[lexicon.words.length(word) - 1] != query.word[query.length - 1]:
            candidate.cost += weights.last_letter
        if entry.flags & DOUBTFUL and query.casing == NO_CAPITAL:
            candidate.cost += weights.doubtful
        if entry.flags & INFORMAL:
            candidate.cost += weights.variant
        if flags & LISTED:
            candidate.cost += weights.listed
        elif not query.has_apostrophe and has_apostrophe(lexicon.words.spelling(word), lexicon.words.length(word)):
            candidate.cost += weights.apostrophe
        candidate.edits, candidate.flags = edits, flags
        candidate.sound_edits = edit_distance(
            query.sound, query.sound_length, lexicon.sounds.spelling(sound), lexicon.sounds.length(sound),
            MAX_SOUND_EDITS - 1,
        )
        candidate.cost += (
            weights.sound_edits * candidate.sound_edits + weights.capital * capital_cost(entry, query.casing)
        )
        cdef float upper_bound = (
            entry.prior - candidate.cost - weights.channel * self.min_channel_cost(edits, candidate.sound_edits)
        )
        if upper_bound > threshold_at(query, edits) or flags & LISTED:
            pending.push_back(Pending(upper_bound, word, candidate))
        return 0

    cdef int score_pending(self, Lexicon lexicon, SearchInput* query, vector[Pending]& pending) except -1:
        """Compute the channel's cost of the pending candidates, best bound first, and offer them to the shortlist."""
        cdef Candidate* candidate
        cdef size_t at
        cdef int word
        cdef float limit
        sort(pending.begin(), pending.end(), &has_higher_bound)
        for at in range(pending.size()):
            if pending[at].upper_bound <= query.shortlist.threshold and at:
                break
            candidate, word = &pending[at].candidate, pending[at].word
            limit = (candidate.words[0].prior - candidate.cost - query.shortlist.threshold) / self.weights.channel
            limit = min(limit, candidate.edits * self.channel.substitution)
            candidate.channel = self.channel.cost(
                &query.observed, lexicon.words.spelling(word), lexicon.words.length(word), limit
            )
            if candidate.channel > self.weights.reordered and candidate.edits == 2:
                if lexicon.words.length(word) == query.length:
                    if is_anagram(query.word, lexicon.words.spelling(word), query.length):
                        candidate.channel = self.weights.reordered
            candidate.cost += self.weights.channel * candidate.channel
            offer(self.vocabulary, query.shortlist, candidate)
        pending.clear()
        return 0


cdef int shorten_repeats(const Char* word, int length, Char* shortened) noexcept nogil:
    """Reduce a repeated letter (sooooo, so-o-o) to two, and return the new length."""
    cdef int at, kept = 0
    for at in range(length):
        if word[at] == ord("-") and 0 < at < length - 1 and word[at - 1] == word[at + 1]:
            if at + 2 == length or word[at + 2] == ord("-") or at == 1 or word[at - 2] == ord("-"):
                continue
        if kept < 2 or not word[at] == shortened[kept - 1] == shortened[kept - 2]:
            shortened[kept] = word[at]
            kept += 1
    return kept


cdef inline bint has_apostrophe(const Char* word, int length) noexcept nogil:
    cdef int at
    for at in range(length):
        if word[at] == ord("'"):
            return True
    return False
