cimport cython
from libc.stdint cimport uint32_t, uint64_t
from libcpp.vector cimport vector

from spellchan.lexicon.words cimport WordList
from spellchan.text.chars cimport Char

cdef enum:
    # A posting is 9 bits of hash, a bit for "took two deletions", and a group.
    GROUP_MASK = 0x3FFFFF
    TWO_DELETIONS = 0x400000
    # A member is its rarity (8 bits), length (8), set of letters (24) and word id (24).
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
        self, const Char* query, int length, int depth, int limit, float least_prior, vector[Match]& found
    ) except -1 nogil
