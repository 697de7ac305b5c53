cimport cython
from libc.stdint cimport uint32_t, uint64_t
from libcpp.vector cimport vector

from spellchan.text.chars cimport Char, hash_chars, prefetch

cdef enum:
    ID_MASK = 0xFFFFFF  # a slot holds id + 1 below eight bits of the hash, which spare most string comparisons


@cython.final
cdef class WordList:
    cdef readonly int size
    cdef object tables
    cdef const Char* chars
    cdef const uint32_t* offsets
    cdef const uint32_t* slots
    cdef uint32_t slot_mask

    cdef int find(self, const Char* word, int length) noexcept nogil
    cdef str text(self, int word)

    cdef inline void prefetch_slot(self, const Char* word, int length) noexcept nogil:
        prefetch(&self.slots[hash_chars(word, length) & self.slot_mask])

    cdef inline int guess_id(self, const Char* word, int length) noexcept nogil:
        """The id in the word's first hash slot. It may be another word's, so it serves only for prefetching."""
        return max(<int>(self.slots[hash_chars(word, length) & self.slot_mask] & ID_MASK) - 1, 0)

    cdef inline const Char* spelling(self, int word) noexcept nogil:
        return self.chars + self.offsets[word]

    cdef inline int length(self, int word) noexcept nogil:
        return self.offsets[word + 1] - self.offsets[word]


# The symmetric-delete index, which deletes.pxi implements.
cdef enum:
    # A posting is 9 bits of hash, a bit that is set after two deletions, and a group's number.
    GROUP_MASK = 0x3FFFFF
    TWO_DELETIONS = 0x400000
    # A group's member is its rarity (8 bits), length (8), set of letters (24) and word id (24).
    LOW_24 = 0xFFFFFF


cdef struct Match:
    int word
    int edits


cdef int edit_distance(const Char* a, int a_length, const Char* b, int b_length, int limit) noexcept nogil


@cython.final
cdef class DeleteIndex:
    cdef WordList words
    cdef object tables
    cdef const uint32_t* buckets
    cdef const uint32_t* postings
    cdef const uint32_t* groups
    cdef const uint64_t* members
    cdef uint32_t bucket_mask

    cdef int search(
        self, const Char* query, int length, int depth, int limit, float min_prior, vector[Match]& found
    ) except -1 nogil
