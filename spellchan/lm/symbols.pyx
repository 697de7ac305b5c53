"""A sentence as the sentence model reads it. Training and correction share this code, so they cannot disagree.

Each token is a symbol: the row of an embedding, and a shape. The first rows are for code, for kinds of punctuation and
for the last two letters of unknown words. The words follow; a word's number among them is called its vector. A model
either lists its words, or shares the vectors of the context model, which the lexicon stores. The shape holds what the
row leaves out: the case, and any hyphen or quotation mark on either side.
"""

cimport cython
from libc.stdint cimport uint16_t
from libcpp.vector cimport vector as cpp_vector

from spellchan.text.chars cimport MAX_WORD, Char, to_bytes, to_chars
from spellchan.text.tokens cimport (
    APOSTROPHE, COMMA, HYPHEN, NUMBER, OPAQUE, PAUSE, STOP, SYMBOL, WORD, Token, TokenizedText,
)

BEGIN, FIRST_CLASS, FIRST_WORD, SHAPE_COUNT = BEGIN_ROW, FIRST_CLASS_ROW, FIRST_WORD_ROW, SHAPES
FIRST_SPELLED_VECTOR = FIRST_SPELLED_ROW - FIRST_WORD_ROW
MIN_FRONT = 2  # the letters that must stand before a suffix

cdef int NUMBER_VECTOR = 1, COMMA_VECTOR = 2, PAUSE_VECTOR = 3, FIRST_SPELLED = FIRST_SPELLED_VECTOR
cdef int END_REACH = 4  # characters between a sentence's last token and its full stop, as in ...word").


@cython.final
cdef class RowIndex:
    """Finds a word's vector. A word that has none takes that of its longest listed suffix, which tells its grammar."""

    def __init__(self, dict vectors not None):
        """The keys are folded words, punctuation marks, and suffixes after a hyphen: `-ung`."""
        self.vectors = vectors
        self.suffixes = {key[1:]: vector for key, vector in vectors.items() if len(key) > 1 and key[0] == "-"}
        self.longest_suffix = max(map(len, self.suffixes), default=0)

    @staticmethod
    def unpack(table):
        """The table has a line for each vector, with the spellings that share it."""
        lines = enumerate(str(table, "utf-8").split("\n"), FIRST_SPELLED_VECTOR)
        return RowIndex({spelling: vector for vector, line in lines for spelling in line.split(" ")})

    def pack(self):
        lines = [[] for _ in range(FIRST_SPELLED_VECTOR, len(self))]
        for spelling, vector in self.vectors.items():
            lines[vector - FIRST_SPELLED_VECTOR].append(spelling)
        return "\n".join(map(" ".join, lines)).encode()

    def __len__(self):
        """The number of vectors, with those of the placeholders."""
        return max(self.vectors.values(), default=FIRST_SPELLED_VECTOR - 1) + 1

    cpdef int vector(self, str word) except -1:
        """0 if neither the word nor a suffix is listed."""
        return self.vectors.get(word) or self.suffix_vector(word)

    def suffix_vector(self, str word not None):
        cdef int start
        for start in range(max(len(word) - self.longest_suffix, MIN_FRONT), len(word)):
            if found := self.suffixes.get(word[start:]):
                return found
        return 0

    cdef int of_token(self, TokenizedText tokenized, const Token* token) except -1:
        return self.vector(tokenized.word(token)) if token.kind == WORD or token.kind == PAUSE else 0


cdef Symbol token_symbol(TokenizedText tokenized, const Token* token, uint16_t row) noexcept:
    """`row` is the token's vector, or 0."""
    cdef int before = side(tokenized.classes[token.start - 1]) if token.start else 0
    cdef int shape = token.shape + 4 * before + 12 * side(tokenized.classes[token.end])
    if token.kind == WORD:
        return Symbol(word_row(row, &tokenized.folded[token.start], token.end - token.start), shape)
    if token.kind == OPAQUE:
        return Symbol(CODE_ROW, 0)
    if token.kind == NUMBER:
        return Symbol(FIRST_WORD_ROW + NUMBER_VECTOR, shape - token.shape)
    if token.kind == COMMA:
        return Symbol(FIRST_WORD_ROW + COMMA_VECTOR, 0)
    return Symbol(FIRST_WORD_ROW + row if row >= FIRST_SPELLED else pause_row(tokenized.chars[token.start]), 0)


cdef Symbol end_symbol(TokenizedText tokenized, const Token* last) noexcept:
    """What follows a sentence's last token: no punctuation, as in a heading, or one of . ? and !"""
    cdef Char sign
    cdef int at
    for at in range(last.end, min(last.end + END_REACH, tokenized.length) if last.closes else 0):
        if tokenized.classes[at] == STOP:
            sign = tokenized.chars[at]
            return Symbol(FIRST_END_ROW + (2 if sign == ord("?") else 3 if sign == ord("!") else 1), 0)
    return Symbol(FIRST_END_ROW + last.closes, 0)


cdef inline int side(int character_class) noexcept:
    return 1 if character_class == HYPHEN else 2 if character_class == SYMBOL or character_class == APOSTROPHE else 0


cdef inline int pause_row(Char sign) noexcept:
    if sign == ord(":"):
        return FIRST_PAUSE_ROW
    if sign == ord(";"):
        return FIRST_PAUSE_ROW + 1
    if sign == ord("("):
        return FIRST_PAUSE_ROW + 2
    if sign == ord(")"):
        return FIRST_PAUSE_ROW + 3
    if sign == ord("/"):
        return FIRST_PAUSE_ROW + 4
    return FIRST_WORD_ROW + PAUSE_VECTOR


def text_symbols(TokenizedText tokenized not None, RowIndex index not None):
    """Each sentence's symbols, from BEGIN to its end, as the bytes of 32-bit (row, shape) pairs."""
    cdef cpp_vector[Symbol] symbols
    cdef const Token* token
    cdef size_t at, count = tokenized.tokens.size()
    for at in range(count):
        token = &tokenized.tokens[at]
        if token.opens:
            symbols.push_back(Symbol(BEGIN_ROW, 0))
        symbols.push_back(token_symbol(tokenized, token, index.of_token(tokenized, token)))
        if at + 1 == count or token[1].opens:
            symbols.push_back(end_symbol(tokenized, token))
    return to_bytes(symbols.data(), symbols.size() * sizeof(Symbol))


def spellings(TokenizedText tokenized not None):
    """The folded words and punctuation marks, which are what a `RowIndex` is asked for."""
    cdef const Token* tokens = tokenized.tokens.data()
    cdef size_t at
    return [tokenized.word(&tokens[at]) for at in range(tokenized.tokens.size()) if tokens[at].kind in (WORD, PAUSE)]


def class_row(str word not None):
    """The row of the folded word's suffix class."""
    cdef Char chars[MAX_WORD]
    return word_row(0, chars, to_chars(word[max(len(word) - 2, 0) :], chars))
