"""A sorted list of words, with a hash table for exact look-up and a delete index for approximate look-up.

A word's id is its position in the list.
"""

cimport cython
from libc.stdint cimport uint32_t, uint64_t
from libc.string cimport memcmp
from libcpp.vector cimport vector

from spellchan.text.chars cimport MAX_WORD, Char, address, hash_chars, to_bytes, to_chars, to_str

include "deletes.pxi"

MAX_LENGTH = MAX_WORD


def word_list_tables(words):
    """Pack `words`, which are sorted, distinct and at most MAX_LENGTH long."""
    cdef vector[Char] chars
    cdef vector[uint32_t] offsets, slots
    cdef Char spelling[MAX_WORD]
    cdef uint32_t slot, slot_count = 2
    cdef uint64_t hashed
    cdef int length
    if len(words) >= ID_MASK:
        raise ValueError(f"a word list holds fewer than {ID_MASK} words")
    while slot_count < 1.4 * len(words):
        slot_count *= 2
    slots.resize(slot_count)
    offsets.push_back(0)
    for word in words:
        length = to_chars(word, spelling)
        if length < 0:
            raise ValueError(f"{word!r} is longer than {MAX_WORD} characters")
        chars.insert(chars.end(), &spelling[0], &spelling[0] + length)
        hashed = hash_chars(spelling, length)
        slot = hashed & (slot_count - 1)
        while slots[slot]:
            slot = (slot + 1) & (slot_count - 1)
        slots[slot] = <uint32_t>(hashed >> 56) << 24 | <uint32_t>offsets.size()
        offsets.push_back(chars.size())
    return {
        "chars": to_bytes(chars.data(), 2 * chars.size()),
        "offsets": to_bytes(offsets.data(), 4 * offsets.size()),
        "slots": to_bytes(slots.data(), 4 * slots.size()),
    }


@cython.final
cdef class WordList:
    def __init__(self, tables):
        self.tables = tables
        self.chars = <const Char*>address(tables["chars"])
        self.offsets = <const uint32_t*>address(tables["offsets"])
        self.slots = <const uint32_t*>address(tables["slots"])
        self.size = len(tables["offsets"]) // 4 - 1
        self.slot_mask = len(tables["slots"]) // 4 - 1

    cdef int find(self, const Char* word, int length) noexcept nogil:
        cdef uint64_t hashed = hash_chars(word, length)
        cdef uint32_t slot = hashed & self.slot_mask
        cdef int found
        while self.slots[slot]:
            if self.slots[slot] >> 24 == hashed >> 56:
                found = (self.slots[slot] & ID_MASK) - 1
                if self.length(found) == length and memcmp(self.spelling(found), word, 2 * length) == 0:
                    return found
            slot = (slot + 1) & self.slot_mask
        return -1

    cdef str text(self, int word):
        return to_str(self.spelling(word), self.length(word))

    def index(self, str word):
        """The id of `word`, or -1."""
        cdef Char spelling[MAX_WORD]
        cdef int length = to_chars(word, spelling)
        return self.find(spelling, length) if length >= 0 else -1

    def __contains__(self, word):
        return self.index(word) >= 0

    def __len__(self):
        return self.size

    def __iter__(self):
        return map(self.__getitem__, range(self.size))

    def __getitem__(self, int word):
        if not 0 <= word < self.size:
            raise IndexError(word)
        return self.text(word)
