"""Counts of the words, bigrams and identifiers in some texts. A word that recurs, or occurs in code, is intended.

These are plain counts, so the order in which texts are added makes no difference.
"""

cimport cython
from libc.stdint cimport uint64_t
from libc.string cimport memcpy
from libcpp.vector cimport vector

from spellchan.text.chars cimport MAX_WORD, Char, code_points, hash_chars, to_bytes, to_chars

cdef uint64_t IN_CODE = 1ULL << 40  # identifiers are counted as bigrams with this, which is no token's id
cdef int MIN_ELISIONS = 3, WORDS_PER_ELISION = 2000


@cython.final
cdef class Usage:
    def __cinit__(self):
        self.slots.resize(16)
        self.languages = {}

    def of(self, str language):
        """The counts of one language, where texts of several are surveyed together."""
        return self.languages.setdefault(language, Usage())

    cdef Slot* slot_of(self, uint64_t key) noexcept:
        cdef size_t mask = self.slots.size() - 1, at = (key * 0x9E3779B97F4A7C15ULL >> 32) & mask
        while self.slots[at].key and self.slots[at].key != key + 1:
            at = (at + 1) & mask
        return &self.slots[at]

    cdef int reserve(self, size_t more) except -1:
        cdef vector[Slot] old
        cdef Slot slot
        cdef size_t size = self.slots.size()
        if 3 * (self.used + more) <= 2 * size:
            return 0
        while 3 * (self.used + more) > 2 * size:
            size *= 2
        old.resize(size)  # first, so that the table stays whole if there is no memory
        old.swap(self.slots)
        self.used = 0
        for slot in old:
            if slot.count:
                self.slot_of(slot.key - 1)[0] = slot
                self.used += 1
        return 0

    cdef int add(self, uint64_t key, int times=1) except -1:
        self.reserve(1)
        cdef Slot* slot = self.slot_of(key)
        self.used += not slot.key
        slot.key, slot.count = key + 1, max(slot.count + times, 0)
        return 0

    cdef int count(self, uint64_t key) noexcept:
        return self.slot_of(key).count

    cdef bint shows_dialect(self) noexcept:
        """Whether words like goin' are frequent."""
        return self.elisions >= max(MIN_ELISIONS, self.word_count // WORDS_PER_ELISION)

    cdef int add_code(self, str text, int start, int end) except -1:
        """Count the words of some code: its runs of letters, split as in camelCase and HTTPServer."""
        cdef Char word[MAX_WORD]
        cdef vector[Py_UCS4] letters
        cdef int at, length = 0
        cdef Py_UCS4 letter
        cdef bint is_letter
        for at in range(code_points(text[start:end], letters) + 1):
            letter = letters[at]
            is_letter = is_capital(letter) or is_small(letter) or <unsigned int>letter > 127 and letter.isalpha()
            if length and (not is_letter or opens_part(&letters[at])):
                if length <= MAX_WORD:
                    self.add(pair_key(IN_CODE, hash_chars(word, length)))
                length = 0
            if is_letter and length < MAX_WORD:
                word[length] = <Char>(<int>letter | 32 if <int>letter < 128 else ord(chr(letter).lower()[0]))
            length += is_letter
        return 0

    cdef bint has_in_code(self, str word) except -1:
        cdef Char chars[MAX_WORD]
        cdef int length = to_chars(word, chars)
        return length > 0 and self.count(pair_key(IN_CODE, hash_chars(chars, length))) > 0

    def __reduce__(self):
        table = to_bytes(self.slots.data(), self.slots.size() * sizeof(Slot))
        return Usage, (), (table, self.used, self.word_count, self.elisions, self.languages, self.catalogue)

    def __setstate__(self, state):
        cdef bytes table = state[0]
        cdef size_t size = len(table) // sizeof(Slot)
        if <size_t>len(table) != size * sizeof(Slot) or size & (size - 1) or size <= state[1]:
            raise ValueError("the pickled counts are damaged")
        self.slots.resize(size)
        self.used, self.word_count, self.elisions = state[1:4]
        self.languages = state[4] if len(state) > 4 else {}
        self.catalogue = state[5] if len(state) > 5 else None
        memcpy(self.slots.data(), <const char*>table, len(table))

    def add_all(self, Usage other not None, int times=1):
        """Add the counts of other texts; with `times` of -1, take them out again."""
        for language, part in other.languages.items():
            self.of(language).add_counts(part, times)
        if other.catalogue is not None:
            self.catalogue = self.catalogue or type(other.catalogue)()
            self.catalogue.add_all(other.catalogue, times)
        self.add_counts(other, times)

    def add_counts(self, Usage other not None, int times):
        self.word_count += times * other.word_count
        self.elisions += times * other.elisions
        self.reserve(other.used * (times > 0))
        for slot in other.slots:
            if slot.count:
                self.add(slot.key - 1, times * slot.count)


cdef inline bint is_capital(Py_UCS4 letter) noexcept:
    return 65 <= <unsigned int>letter <= 90


cdef inline bint is_small(Py_UCS4 letter) noexcept:
    return 97 <= <unsigned int>letter <= 122


cdef inline bint opens_part(const Py_UCS4* letter) noexcept:
    return is_capital(letter[0]) and (not is_capital(letter[-1]) or is_small(letter[1]))
