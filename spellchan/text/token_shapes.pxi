# A word's case pattern, and what separates it from the word before.

from libc.stdint cimport uint8_t


cdef Shape shape_of(TokenizedText tokenized, int start, int end) except? MIXED:
    """A capital after an apostrophe or a hyphen (O'Hagan) still makes a TITLE."""
    cdef int at, capitals = 0, small = 0, inner_capitals = 0
    cdef uint8_t kind
    for at in range(start, end):
        kind = tokenized.classes[at]
        if kind == CAPITAL or kind == FOREIGN and (<Py_UCS4>tokenized.chars[at]).isupper():
            capitals += 1
            inner_capitals += at > start and is_letter(tokenized.classes[at - 1])
        else:
            small += is_letter(kind)
    if not capitals:
        return LOWER
    if not small and capitals > 1:
        return UPPER
    return MIXED if inner_capitals else TITLE


cdef Separator separator_between(TokenizedText tokenized, int start, int end) noexcept:
    cdef bint hyphen = tokenized.classes[start] == HYPHEN, line_end = False
    cdef int at
    if end == start + 1 and (hyphen or tokenized.chars[start] == ord(" ")):
        return ONE_HYPHEN if hyphen else ONE_SPACE
    for at in range(start + hyphen, end):
        if tokenized.classes[at] > NEWLINE:
            return APART
        line_end |= tokenized.classes[at] == NEWLINE
    if not line_end:
        return HYPHEN_SPACE if hyphen and end == start + 2 else APART
    return HYPHEN_LINE_END if hyphen else LINE_END
