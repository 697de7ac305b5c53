cimport cython
from libc.stdint cimport uint64_t
from libcpp.vector cimport vector


cdef packed struct Slot:
    uint64_t key  # plus one, since 0 marks an empty slot
    int count


@cython.final
cdef class Usage:
    cdef vector[Slot] slots  # a hash table with open addressing; its size is a power of two
    cdef size_t used
    cdef readonly long long word_count
    cdef long long elisions  # unknown words with an apostrophe for dropped letters
    cdef dict languages
    cdef public object catalogue  # the spellings too, if the texts may be asked about; else None

    cdef Slot* slot_of(self, uint64_t key) noexcept
    cdef int reserve(self, size_t more) except -1
    cdef int add(self, uint64_t key, int times=*) except -1
    cdef int count(self, uint64_t key) noexcept
    cdef bint shows_dialect(self) noexcept
    cdef int add_code(self, str text, int start, int end) except -1
    cdef bint has_in_code(self, str word) except -1


cdef inline uint64_t pair_key(uint64_t first, uint64_t second) noexcept:
    return (first + 1) * 0x9E3779B97F4A7C15ULL + second
