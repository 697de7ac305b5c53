cimport cython
from libcpp.vector cimport vector

from spellchan.orthography.elisions cimport Elisions
from spellchan.decoding.lattice cimport Candidate, CandidateList, TokenInfo
from spellchan.decoding.shortlist cimport Shortlist
from spellchan.decoding.vocabulary cimport Vocabulary
from spellchan.lexicon.lexicon cimport Entry
from spellchan.scanned.lookalikes cimport Lookalike, LookalikeSearch
from spellchan.scanned.numbers cimport Numbers
from spellchan.scanned.old_spelling cimport OldSpelling
from spellchan.text.chars cimport MAX_WORD, Char
from spellchan.text.tokens cimport TokenizedText, Token

cdef struct Costs:
    float space_lost, sign, rare_sign, digit_twin, burst, mismatch, beam, unlisted_rule, unlisted_lead
    float window, short_window, keep_window, known_window, sound_window
    float most_cost, most_cost_per_letter, most_sound_cost, slack
    int most, breadth, side_breadth

cdef struct Written:    # a token with the signs that cling to it
    Char chars[MAX_WORD + 4]
    Char folded[MAX_WORD + 4]
    int head, length, tail


@cython.final
cdef class TokenReader:
    cdef Vocabulary vocabulary
    cdef Numbers numbers
    cdef Elisions elisions
    cdef OldSpelling old_spelling
    cdef list tries
    cdef LookalikeSearch search
    cdef Costs costs
    cdef dict cache, old_cache, elided
    cdef vector[Lookalike] found

    cdef CandidateList candidates_of(self, TokenizedText tokenized, const Token* token, const TokenInfo* info)
    cdef int offer_words(self, TokenizedText tokenized, const Token* token, Written* written, Shortlist* shortlist) except -1
    cdef int offer_lookalikes(
        self, const Char* chars, const Char* folded, int length, Candidate base, Shortlist* shortlist
    ) except -1
    cdef int offer_with_ending(
        self, Written* written, str ending, float cost, CandidateList candidates, Shortlist* shortlist
    ) except -1
    cdef int offer_spelled_out(
        self, str word, const Entry* entry, float cost, int edits, CandidateList candidates, Shortlist* shortlist
    ) except -1
    cdef int offer_rare_words(self, Written* written, float prior, CandidateList candidates, Shortlist* shortlist) except -1
    cdef int offer_forms(self, Written* written, CandidateList candidates, Shortlist* shortlist) except -1
    cdef int offer_compounds(self, Written* written, CandidateList candidates, Shortlist* shortlist) except -1
    cdef int offer_elided(self, str word, Shortlist* shortlist) except -1
    cdef list elisions_for(self, str seen)
    cdef int offer_rare_parts(self, Written* written, CandidateList candidates, Shortlist* shortlist) except -1
    cdef int offer_number(self, str text, CandidateList candidates, Shortlist* shortlist) except -1
    cdef int offer_glued(
        self, str number, str word, bint number_first, CandidateList candidates, Shortlist* shortlist
    ) except -1
    cdef int offer_unlisted(self, str text, CandidateList candidates, Shortlist* shortlist) except -1
