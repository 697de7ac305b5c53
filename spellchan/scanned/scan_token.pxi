# A token together with the punctuation attached to it, which may be misread letters: the `}'` of `b}'` is a y.

from spellchan.text.chars cimport MAX_WORD, Char
from spellchan.text.tokens cimport COMMA_SIGN, STOP, Token, TokenizedText

cdef enum:
    MAX_ATTACHED = 2    # on each side
    SOFT_HYPHEN = 0xAD

cdef struct ScanToken:
    Char chars[MAX_WORD + 2 * MAX_ATTACHED]
    Char folded[MAX_WORD + 2 * MAX_ATTACHED]
    int head, length, tail  # the numbers of characters before the token, in it and after it
    bint has_twins          # it has letters of another alphabet, which `chars` has in their native form


cdef inline void count_attached(TokenizedText tokenized, const Token* token, bint is_word, ScanToken* seen) noexcept:
    """Set `head` and `tail`. `is_word` says that the token is a known word without them."""
    seen.head = possible_letters(tokenized, token.start - 1, -1, token.head, is_word)
    seen.tail = possible_letters(tokenized, token.end, 1, token.tail, is_word)


cdef inline int possible_letters(TokenizedText tokenized, int at, int step, int available, bint is_word) noexcept:
    """How many of the marks from `at` outwards could be letters.

    Commas and full stops never are, and beside a known word no ordinary punctuation is.
    """
    cdef int count = 0
    while count < min(available, <int>MAX_ATTACHED):
        if tokenized.classes[at] == COMMA_SIGN or tokenized.chars[at] == ord("."):
            break
        if is_word and (tokenized.classes[at] == STOP or <Py_UCS4>tokenized.chars[at] in ";:\"“”’"):
            break
        at, count = at + step, count + 1
    return count


cdef void copy_characters(TokenizedText tokenized, const Token* token, ScanToken* seen) noexcept:
    """Copy the token's characters into `seen`, after `count_attached`. Soft hyphens are not errors: skip them."""
    cdef int at, size = 0
    for at in range(token.start - seen.head, token.end + seen.tail):
        seen.chars[size], seen.folded[size] = tokenized.chars[at], tokenized.folded[at]
        size += tokenized.chars[at] != SOFT_HYPHEN or not token.start <= at < token.end
    seen.has_twins = False
    seen.length = size - seen.head - seen.tail
