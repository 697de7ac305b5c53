cimport cython
from libc.stdint cimport uint8_t, uint16_t, uint32_t, uint64_t

from spellchan.lexicon.words cimport DeleteIndex, WordList
from spellchan.text.chars cimport Char


# The numbers below are stored in models.
cpdef enum Flag:
    SUGGESTED = 1       # may be offered as a correction
    FIXED = 2           # never edited: a user's word
    DOUBTFUL = 4        # a name, an abbreviation or a very rare word: in lower case it is treated as unknown
    INFORMAL = 8        # never edited in typed text
    RARE = 16           # not in the lexicon but among its rare forms
    BLOCKED = 32         # of a rare form or a compound's part: its dictionary says never to suggest it

cpdef enum Relation:    # why one known word is confused with another
    SAME_SOUND = 1
    APOSTROPHE = 2
    INFLECTION = 4
    CONFUSED = 8        # on a list of words that writers mix up
    NOTORIOUS = 16      # among the few that they mix up all the time
    ACCENTS = 16384     # only accents differ; the bits between are a candidate's flags

cpdef enum Attestation:  # what is known of a string outside the lexicon; VERIFIED includes ATTESTED's bit
    UNSEEN = 0
    ATTESTED = 1        # it occurs in texts; its value is -100 · log10 of its frequency
    MISSPELLING = 2     # its value is the id of the word meant
    VERIFIED = 3         # known to be right: a term, with a value as above, or two words with this hyphen or space


cdef struct Entry:
    uint32_t token      # the language model's id for the word
    float prior         # log10 frequency
    float share         # log10 P(word | token): not 0 where words share a token, as rare ones share <unk>
    uint16_t vector     # row in the context model
    uint8_t capital     # probability of a capital in mid-sentence, in 256ths
    uint8_t flags

cdef struct Neighbour:  # a member of a word's confusion set
    uint32_t word
    uint16_t relation
    uint16_t cost       # the channel's cost, in thousandths


@cython.final
cdef class Lexicon:
    cdef readonly WordList words
    cdef readonly DeleteIndex deletes
    cdef readonly WordList sounds
    cdef readonly DeleteIndex sound_deletes
    cdef readonly object tables
    cdef dict structures
    cdef const Entry* entries
    cdef const uint32_t* sound_of
    cdef const uint32_t* sound_starts
    cdef const uint32_t* sound_words
    cdef const uint32_t* neighbour_starts
    cdef const Neighbour* neighbours
    cdef const uint64_t* attestations
    cdef size_t attestation_count

    cdef Attestation attestation(self, const Char* chars, int length, int* value) noexcept nogil

    cdef inline const Entry* find(self, const Char* word, int length) noexcept nogil:
        cdef int found = self.words.find(word, length)
        return &self.entries[found] if found >= 0 else NULL

    cdef inline bint holds(self, const Entry* entry) noexcept nogil:
        return self.entries <= entry < self.entries + self.words.size
