"""A lexicon: words, an entry for each, and the indexes over them. `packing.py` makes its tables."""

cimport cython
from libc.stdint cimport uint32_t, uint64_t

from spellchan.lexicon.words cimport DeleteIndex, WordList
from spellchan.text.chars cimport MAX_WORD, Char, address, hash_chars, to_chars

from spellchan.lexicon.tables import section

cdef extern from "<algorithm>" namespace "std" nogil:
    # Cython's own declaration says that it may throw, which on plain numbers it cannot.
    const uint64_t* lower_bound(const uint64_t* first, const uint64_t* last, uint64_t value)


def pack_attestation(str text, int kind, int value):
    """Strings outside the lexicon are kept only as 40 bits of hash, above 2 bits of kind and 22 of value."""
    cdef Char chars[MAX_WORD]
    cdef int length = to_chars(text, chars)
    return hash_chars(chars, length) >> 24 << 24 | <uint64_t>kind << 22 | <uint64_t>value


@cython.final
cdef class Lexicon:
    def __init__(self, tables):
        self.tables, self.structures = tables, {}
        self.words = WordList(section(tables, "words"))
        self.deletes = DeleteIndex(self.words, section(tables, "deletes"))
        self.sounds = WordList(section(tables, "sounds"))
        self.sound_deletes = DeleteIndex(self.sounds, section(tables, "sound_deletes"))
        self.entries = <const Entry*>address(tables["entries"])
        self.sound_of = <const uint32_t*>address(tables["sound_of"])
        self.sound_starts = <const uint32_t*>address(tables["sound_starts"])
        self.sound_words = <const uint32_t*>address(tables["sound_words"])
        self.neighbour_starts = <const uint32_t*>address(tables["neighbour_starts"])
        self.neighbours = <const Neighbour*>address(tables["neighbours"])
        self.attestations = <const uint64_t*>address(tables["sightings"])
        self.attestation_count = len(tables["sightings"]) // 8

    def cached(self, make):
        """`make(self)`, such as a trie. It is computed once, and shared by all users of this lexicon."""
        if make not in self.structures:
            self.structures[make] = make(self)
        return self.structures[make]

    cdef Attestation attestation(self, const Char* chars, int length, int* value) noexcept nogil:
        cdef uint64_t key = hash_chars(chars, length) >> 24 << 24
        cdef const uint64_t* end = self.attestations + self.attestation_count
        cdef const uint64_t* found = lower_bound(self.attestations, end, key)
        if found == end or found[0] >> 24 != key >> 24:
            return UNSEEN
        value[0] = found[0] & 0x3FFFFF
        return <Attestation>((found[0] >> 22) & 3)

    def __len__(self):
        return self.words.size

    def entry(self, int word):
        """The entry of the word with this id, as a dict."""
        if not 0 <= word < self.words.size:
            raise IndexError(word)
        return self.entries[word]

    def meant_by(self, str text):
        """The word that a known misspelling stands for, or None."""
        cdef Char chars[MAX_WORD]
        cdef int length = to_chars(text, chars), meant = 0
        is_listed = length > 0 and self.attestation(chars, length, &meant) == MISSPELLING
        return self.words[meant] if is_listed and meant < self.words.size else None

    def sounding_like(self, str key):
        """The ids of the suggested words with this phonetic key, commonest first."""
        cdef int sound = self.sounds.index(key)
        if sound < 0:
            return []
        return [self.sound_words[at] for at in range(self.sound_starts[sound], self.sound_starts[sound + 1])]

    def neighbours_of(self, int word):
        """The known words that this one may have been written for, as (id, relation, cost)."""
        if not 0 <= word < self.words.size:
            raise IndexError(word)
        return [
            (self.neighbours[at].word, self.neighbours[at].relation, self.neighbours[at].cost / 1000.0)
            for at in range(self.neighbour_starts[word], self.neighbour_starts[word + 1])
        ]
