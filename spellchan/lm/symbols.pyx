"""A sentence as the sentence model reads it. Training and correction share this code, so they cannot disagree.

Each token is a symbol: the row of an embedding, and a shape. The rows are those of the context model, after further
ones for code, for kinds of punctuation and for the suffix classes of rare words. The shape holds what the row leaves
out: the case, and any hyphen or quotation mark on either side.
"""

from libc.stdint cimport uint16_t
from libcpp.vector cimport vector

from spellchan.text.chars cimport MAX_WORD, Char, to_bytes, to_chars
from spellchan.text.tokens cimport (
    APOSTROPHE, COMMA, HYPHEN, NUMBER, OPAQUE, STOP, SYMBOL, WORD, Token, TokenizedText,
)

BEGIN, FIRST_CLASS, FIRST_WORD, SHAPE_COUNT = BEGIN_ROW, FIRST_CLASS_ROW, FIRST_WORD_ROW, SHAPES

cdef int NUMBER_VECTOR = 1, COMMA_VECTOR = 2, PAUSE_VECTOR = 3
cdef int END_REACH = 4  # characters between a sentence's last token and its full stop, as in ...word").


cdef Symbol token_symbol(TokenizedText tokenized, const Token* token, uint16_t row) noexcept:
    """`row` is that of the token's word in the context model, or 0."""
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
    return Symbol(pause_row(tokenized.chars[token.start]), 0)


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


def text_symbols(TokenizedText tokenized not None, dict vectors not None):
    """Each sentence's symbols, from BEGIN to its end, as the bytes of 32-bit (row, shape) pairs.

    `vectors` maps a folded word to its row in the context model.
    """
    cdef vector[Symbol] symbols
    cdef const Token* token
    cdef size_t at, count = tokenized.tokens.size()
    for at in range(count):
        token = &tokenized.tokens[at]
        if token.opens:
            symbols.push_back(Symbol(BEGIN_ROW, 0))
        symbols.push_back(
            token_symbol(tokenized, token, vectors.get(tokenized.word(token), 0) if token.kind == WORD else 0)
        )
        if at + 1 == count or token[1].opens:
            symbols.push_back(end_symbol(tokenized, token))
    return to_bytes(symbols.data(), symbols.size() * sizeof(Symbol))


def class_row(str word not None):
    """The row of the folded word's suffix class."""
    cdef Char chars[MAX_WORD]
    return word_row(0, chars, to_chars(word[max(len(word) - 2, 0) :], chars))
