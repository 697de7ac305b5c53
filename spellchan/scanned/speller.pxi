# The best few candidates for one token of OCR text, from all sources, ranked without context and cached.

cimport cython

from spellchan.channel.costs cimport Channel
from spellchan.decoding.lattice cimport NON_WORD, Candidate, CandidateList, TokenInfo, one_word
from spellchan.decoding.shortlist cimport Shortlist, new_shortlist, unigram_score
from spellchan.decoding.splitting cimport offer_splits
from spellchan.decoding.vocabulary cimport Vocabulary
from spellchan.orthography.elisions cimport Elisions
from spellchan.text.chars cimport MAX_WORD, Char, to_chars
from spellchan.text.tokens cimport WORD, Token, TokenizedText

from spellchan.scanned.conventions import ScanConventions

cdef enum:
    CACHE_SIZE = 100_000

cdef float POSSESSIVE_COST = 2

cdef struct ShortlistSettings:  # the fields are keys of the model's settings
    # How far a candidate may be below the best. Context decides among those of a short token, so it needs more.
    float window, short_window
    # How far it may be below the token as written, if that is unknown, a short known word, or a long one.
    float keep_window, known_window, sound_window
    int most                    # candidates


@cython.final
cdef class ScanSpeller:
    cdef Vocabulary vocabulary
    cdef LexiconCandidates listed, old_listed
    cdef RareCandidates rare
    cdef ElisionCandidates elided
    cdef Numbers numbers
    cdef OldSpelling old_spelling
    cdef Channel old_channel    # with the rules of old spelling too
    cdef Twins twins
    cdef ShortlistSettings settings
    cdef str possessive
    cdef tuple possessives      # with either apostrophe
    cdef dict cache, old_spelling_cache

    def __init__(
        self, Channel channel, Channel undiscounted, OldSpelling old_spelling, list tries, language, settings
    ):
        """`language` has the model's settings, and `settings` the costs and limits of its OCR channel.

        `undiscounted` may be None if no rule costs less than the discount.
        """
        cdef Vocabulary vocabulary = old_spelling.vocabulary
        self.vocabulary, self.settings, self.cache, self.old_spelling_cache = vocabulary, settings, {}, {}
        self.numbers, self.twins = Numbers(vocabulary, channel, language, settings), Twins(vocabulary, language)
        self.listed = LexiconCandidates(vocabulary, channel, undiscounted, tries, settings)
        self.old_spelling = old_spelling
        self.old_channel = channel.with_rules(old_spelling.table)
        self.old_listed = LexiconCandidates(vocabulary, self.old_channel, undiscounted, tries, settings)
        self.rare = RareCandidates(self.listed, settings)
        self.elided = ElisionCandidates(vocabulary, channel, Elisions(vocabulary, language), settings)
        self.possessive = ScanConventions.of(language).possessive
        self.possessives = (self.possessive, self.possessive.replace("'", "’")) if self.possessive else ()

    cdef CandidateList candidates_of(self, TokenizedText tokenized, const Token* token, const TokenInfo* info):
        cdef ScanToken seen
        count_attached(tokenized, token, info.known and token.end - token.start > 3, &seen)
        key = tokenized.text[token.start - seen.head : token.end + seen.tail]
        cdef dict cache = self.old_spelling_cache if info.archaic else self.cache
        cdef CandidateList candidates = cache.get(key)
        if candidates is None:
            copy_characters(tokenized, token, &seen)
            self.twins.make_native(tokenized, token, &seen)
            candidates = self.search(tokenized, token, info, &seen)
            if len(cache) >= CACHE_SIZE:
                cache.clear()
            cache[key] = candidates
        return candidates

    cdef CandidateList search(
        self, TokenizedText tokenized, const Token* token, const TokenInfo* info, const ScanToken* seen
    ):
        cdef CandidateList candidates = CandidateList.__new__(CandidateList)
        cdef float margin = self.settings.known_window if info.known else self.settings.keep_window
        cdef float window = self.settings.short_window if seen.length <= SHORT_WORD else self.settings.window
        if info.known and seen.length > SHORT_WORD:
            margin = self.settings.sound_window
        cdef float min_score = info.entry.prior - margin
        cdef Shortlist shortlist = new_shortlist(&candidates.items, min_score, window, self.settings.most)
        cdef str text = tokenized.text[token.start : token.end]
        cdef LexiconCandidates listed = self.old_listed if info.archaic and not info.known else self.listed
        if not self.numbers.is_disguised(text):
            listed.offer_words(tokenized, token, seen, &shortlist)
        if not info.known and text.endswith(self.possessives):
            self.rare.offer_with_ending(seen, self.possessive, POSSESSIVE_COST, candidates, &shortlist)
        self.numbers.offer_numbers(text, candidates, &shortlist)
        if not info.known:
            self.numbers.offer_split(text, candidates, &shortlist)
        if not info.known and token.kind == WORD:
            self.rare.offer_words(text, seen, info.entry.prior, candidates, &shortlist)
            if self.vocabulary.has_elisions:
                self.elided.offer_within_token(tokenized.word(token), &shortlist)
        return candidates

    def suggest(self, str word, bint capitalised, int top, float min_score=-25):
        """Candidates for the folded `word` out of context, best first, each as (text, score)."""
        cdef Char chars[MAX_WORD]
        cdef CandidateList candidates = CandidateList.__new__(CandidateList)
        cdef Shortlist shortlist = new_shortlist(&candidates.items, min_score, 2 * self.settings.window, top)
        cdef Candidate candidate
        cdef int length = to_chars(word, chars)
        if length > 0:
            offer_splits(self.vocabulary, chars, length, self.listed.settings.space_lost, &shortlist)
            self.listed.offer_lookalikes(chars, chars, length, one_word(NULL, NON_WORD, 0, 0), &shortlist)
        return [
            (self.vocabulary.candidate_text(&candidate, None), unigram_score(&candidate))
            for candidate in candidates.items
        ]
