cimport cython
from libcpp.vector cimport vector

from spellchan.channel.costs cimport Channel, Observed
from spellchan.decoding.casing cimport Casing
from spellchan.orthography.elisions cimport Elisions
from spellchan.decoding.lattice cimport Candidate
from spellchan.decoding.shortlist cimport Shortlist
from spellchan.decoding.vocabulary cimport Vocabulary
from spellchan.lexicon.forms cimport Form
from spellchan.lexicon.lexicon cimport Lexicon
from spellchan.text.chars cimport MAX_WORD, Char


cdef struct Weights:
    float channel, edits, damage, apostrophe, sound_edits, first_letter, last_letter, doubtful, listed, capital, split
    float cheapest_edit, further_edit, variant

cdef struct Query:
    const Char* word
    int length
    Char sound[MAX_WORD]
    int sound_length
    Casing casing
    bint has_apostrophe
    Observed observed
    Shortlist* shortlist

cdef struct Hopeful:    # a candidate that has yet to be priced by the channel
    float best_case
    int word
    Candidate candidate


@cython.final
cdef class Speller:
    cdef Vocabulary vocabulary
    cdef Channel channel
    cdef Elisions elisions
    cdef object sound_key
    cdef Weights weights
    cdef bint shortens_drawls
    cdef float listed_cost

    cdef int search(
        self, const Char* word, int length, Casing casing, Shortlist* shortlist, vector[Form]& forms
    ) except -1
    cdef int offer_listed(self, str meant, Query* query) except -1
    cdef int search_forms(self, Query* query, vector[Form]& forms) except -1
    cdef int search_lexicon(self, Lexicon lexicon, Query* query) except -1
    cdef float least_channel(self, int edits, int sound_edits) noexcept
    cdef float least_prior(self, Query* query, int edits, int sound_edits) noexcept
    cdef int consider_sound(
        self, Lexicon lexicon, int sound, int least_edits, int sound_edits, Query* query, vector[Hopeful]& hopefuls
    ) except -1
    cdef int consider(
        self, Lexicon lexicon, int word, int edits, int flags, Query* query, vector[Hopeful]& hopefuls
    ) except -1
    cdef int price(self, Lexicon lexicon, Query* query, vector[Hopeful]& hopefuls) except -1
