cimport cython
from libc.stdint cimport int8_t, uint8_t
from libcpp.vector cimport vector

from spellchan.text.chars cimport Char


cdef enum CharClass:
    UNCLASSED = 0
    SPACE
    NEWLINE
    PROTECTED
    DASH                # separates words as a space does, and is a pause
    LETTER              # from here to DIGIT, what words are made of
    CAPITAL
    FOREIGN             # a letter outside the language's alphabet
    DIGIT
    MARK                # belongs to the letter before it: an accent, a soft hyphen
    APOSTROPHE
    HYPHEN
    STOP
    COMMA_SIGN
    PAUSE_SIGN
    TECHNICAL           # makes its chunk an address, a path or code
    SYMBOL

cdef enum TokenKind:
    WORD
    NUMBER
    OPAQUE              # code, an address or a protected span
    COMMA
    PAUSE               # other punctuation within a sentence

cdef enum Shape:
    LOWER
    TITLE
    UPPER
    MIXED

cdef enum Separator:        # what stands between a word and the word before it
    APART               # anything but the following, such as punctuation
    ONE_SPACE
    ONE_HYPHEN
    HYPHEN_SPACE        # what is left of a hyphen at a line end when lines are joined
    LINE_END
    HYPHEN_LINE_END

cdef struct Token:
    int start, end
    int head, tail      # how many characters of punctuation are attached on each side
    uint8_t kind, shape, separator
    bint locked         # context only: never edited
    bint opens          # first token of a sentence
    bint closes         # sentence-final punctuation follows
    bint initial        # any word may be capitalised here: first in a sentence, after a quote or a colon
    bint quoted         # within double quotation marks
    bint elided         # follows an elision: the homme of l'homme
    int8_t glued        # +1 or -1: the token on that side is joined to it by a slash or a full stop, with no space


cdef inline bint is_letter(uint8_t kind) noexcept nogil:
    return LETTER <= kind <= FOREIGN


cdef inline bint is_alphanumeric(uint8_t kind) noexcept nogil:
    return LETTER <= kind <= DIGIT


@cython.final
cdef class TokenizedText:
    cdef readonly str text
    cdef int length
    cdef vector[Char] chars, folded
    cdef vector[uint8_t] classes
    cdef vector[Token] tokens
    cdef bint sentence_open, in_quotes

    cdef Token* add(self, TokenKind kind, int start, int end) except NULL
    cdef void end_sentence(self, bint punctuated) noexcept
    cdef int add_pause(self, TokenKind kind, int at) except -1
    cdef str word(self, const Token* token)


cdef class Tokenizer:
    cdef vector[uint8_t] classes
    cdef vector[Char] folds
    cdef frozenset letters, abbreviations, units, elisions
    cdef dict fold_map, small_letters
    cdef bint hyphenated_words

    cpdef TokenizedText tokenize(self, str text, protect=*)
    cdef int tokenize_chunk(self, TokenizedText tokenized, int start, int end) except -1
    cdef int tokenize_glued(self, TokenizedText tokenized, int start, int glue, int end) except -1
    cdef int tokenize_elision(self, TokenizedText tokenized, int start, int end) except -1
    cdef int add_word(self, TokenizedText tokenized, int start, int end) except -1
    cdef int punctuate(self, TokenizedText tokenized, int start, int end) except -1
    cdef bint ends_sentence(self, TokenizedText tokenized, int at) except -1
    cdef int classify(self, Py_UCS4 letter) except -1
