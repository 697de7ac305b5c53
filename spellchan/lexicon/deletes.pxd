cimport cython
from libc.stdint cimport uint32_t, uint64_t
from libcpp.vector cimport vector

from spellchan.lexicon.words cimport WordList
from spellchan.text.chars cimport Char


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
