cimport cython
from libc.stdint cimport uint8_t, uint32_t, uint64_t

cdef enum:
    MAX_ORDER = 6

# The history, most recent word first, cut to the words that can still change a score. Entries past `length` are junk.
cdef struct State:
    uint32_t words[5]
    float backoff[5]
    uint32_t length

cdef struct TrieLevel:
    const uint8_t* records
    uint64_t size
    uint64_t record_bits
    uint64_t pointer_bits
    uint64_t pointer_mask
    uint64_t guide_shift
    uint32_t* high_starts  # the first record with each value of a child index's high bits, then a sentinel
    uint32_t* guide  # the high bits of record `i << guide_shift`
    float probabilities[256]
    float backoffs[256]


cdef inline bint same_state(const State* a, const State* b) noexcept nogil:
    cdef uint32_t i
    if a.length != b.length:
        return False
    for i in range(a.length):
        if a.words[i] != b.words[i]:
            return False
    return True


@cython.final
cdef class NgramModel:
    cdef readonly int order
    cdef readonly uint32_t vocabulary_size, begin_id, end_id
    cdef State begin_state, null_state
    cdef object _data   # not a typed memoryview, whose support code every module that cimports this would compile
    cdef const uint8_t* _hashes
    cdef const uint8_t* _unigrams
    cdef uint64_t _word_bits, _word_mask, _word_share
    cdef TrieLevel _levels[5]

    # log10 P(word | before). `matched` gets the length of the n-gram found and may be NULL; `after` may be `before`.
    cdef float score(self, const State* before, uint32_t word, State* after, int* matched) noexcept nogil
    # Prefetch what `score` will read. Call the second a little after the first, since it reads the unigram.
    cdef void prefetch_unigram(self, uint32_t word) noexcept nogil
    cdef void prefetch_bigram(self, uint32_t word, uint32_t previous) noexcept nogil
    cdef float unigram(self, uint32_t word) noexcept nogil
