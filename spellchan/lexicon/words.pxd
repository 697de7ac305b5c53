cimport cython
from libc.stdint cimport uint32_t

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

    cdef inline void expect(self, const Char* word, int length) noexcept nogil:
        prefetch(&self.slots[hash_chars(word, length) & self.slot_mask])

    cdef inline int likely(self, const Char* word, int length) noexcept nogil:
        """The id in the word's first slot, whoever's it is: good enough to fetch ahead by."""
        return max(<int>(self.slots[hash_chars(word, length) & self.slot_mask] & ID_MASK) - 1, 0)

    cdef inline const Char* spelling(self, int word) noexcept nogil:
        return self.chars + self.offsets[word]

    cdef inline int length(self, int word) noexcept nogil:
        return self.offsets[word + 1] - self.offsets[word]
