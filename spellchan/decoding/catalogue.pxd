cimport cython
from libc.stdint cimport uint64_t
from libcpp.vector cimport vector

from spellchan.decoding.usage cimport Usage, pair_key
from spellchan.lexicon.words cimport DeleteIndex, WordList

cdef enum:
    REACH = 3  # words at most this far apart are near each other

cdef struct WordSpan:
    int start
    int end
    bint opens_line


@cython.final
cdef class CatalogueIndex:
    cdef WordList words
    cdef DeleteIndex deletes
    cdef vector[int] counts
    cdef double total, unseen_mass


@cython.final
cdef class Catalogue:
    cdef dict counts
    cdef Usage pairs  # by hash: words in a row, words that are near, hyphenated words, and whole lines
    cdef CatalogueIndex cached_index

    cpdef CatalogueIndex index(self)


cdef int find_words(str text, vector[WordSpan]& spans) except -1
cdef str folded_word(str text, WordSpan span)
cdef uint64_t text_key(str text) except? 0


cdef inline uint64_t near_key(uint64_t one, uint64_t other) noexcept:
    return ~pair_key(min(one, other), max(one, other))
