cimport cython
from libc.stdint cimport uint16_t

from spellchan.text.chars cimport Char
from spellchan.text.tokens cimport Token, TokenizedText

# These numbers are part of the model format.
cdef enum:
    BEGIN_ROW = 0
    CODE_ROW = 1
    FIRST_END_ROW = 2       # then one for each way that a sentence ends
    FIRST_PAUSE_ROW = 8     # then one for each kind of pause
    FIRST_CLASS_ROW = 32
    SUFFIX_CLASSES = 992
    FIRST_WORD_ROW = 1024
    FIRST_SPELLED_ROW = 1029    # after the context model's placeholders
    SHAPES = 36             # the case (4), what stands before the token (3), and what stands after it (3)

cdef struct Symbol:
    int row, shape


@cython.final
cdef class RowIndex:
    cdef readonly dict vectors
    cdef dict suffixes
    cdef int longest_suffix

    cpdef int vector(self, str word) except -1
    cdef int of_token(self, TokenizedText tokenized, const Token* token) except -1


cdef inline int word_row(uint16_t vector, const Char* word, int length) noexcept nogil:
    """`vector` is the word's row in the context model. A word that has none is known by its last two letters."""
    if vector or length < 1:
        return FIRST_WORD_ROW + vector
    return FIRST_CLASS_ROW + (31 * (word[length - 2] if length > 1 else 0) + word[length - 1]) % SUFFIX_CLASSES


cdef inline bint is_word_row(int row) noexcept nogil:
    return row >= FIRST_SPELLED_ROW or FIRST_CLASS_ROW <= row < FIRST_WORD_ROW


cdef Symbol token_symbol(TokenizedText tokenized, const Token* token, uint16_t row) noexcept
cdef Symbol end_symbol(TokenizedText tokenized, const Token* last) noexcept
