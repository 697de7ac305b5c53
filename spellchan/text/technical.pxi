# Recognise the chunks that are not prose: addresses, paths, identifiers, options and numbers.

from libc.stdint cimport uint8_t

from spellchan.text.chars cimport MAX_WORD, Char


cdef bint is_technical(TokenizedText tokenized, int start, int end) noexcept:
    cdef const uint8_t* classes = tokenized.classes.data()
    cdef const Char* chars = tokenized.chars.data()
    cdef int at
    cdef Char sign
    cdef bint after_word
    for at in range(start, end):
        if is_letter(classes[at]):
            continue
        if classes[at] == DIGIT or classes[at] == TECHNICAL:
            return True
        sign, after_word = chars[at], at > start and is_letter(classes[at - 1])
        if after_word and (sign == ord("(") or sign == ord("[")):
            return True
        if not is_letter(classes[at + 1]):
            continue
        if sign == ord(".") and (at == start or chars[at - 1] != sign):  # a.txt, .bashrc; but not wait...what
            return True
        if sign == ord("`") and (at == start or chars[at - 1] != sign):  # `code`; but not ``quotes''
            return True
        if sign == ord(":") or sign == ord("*") and after_word:
            return True
        if sign == ord("-") and (at == start or at == start + 1 and chars[start] == sign):  # -rf, --verbose
            return True
    return False


cdef int joining_sign(TokenizedText tokenized, int start, int end) noexcept:
    """The offset of the sign in a chunk like read/write or early.Tomorrow, perhaps within punctuation; or -1."""
    cdef const uint8_t* classes = tokenized.classes.data()
    cdef int first = start, glue, last
    while first < end and (classes[first] == SYMBOL or classes[first] == PAUSE_SIGN):
        first += 1
    glue = first + (classes[first] == CAPITAL)
    while classes[glue] == LETTER:
        glue += 1
    if glue - first < 2 or end - glue < 3 or end - start > MAX_WORD:
        return -1
    if tokenized.chars[glue] != ord("/") and (tokenized.chars[glue] != ord(".") or classes[glue + 1] != CAPITAL):
        return -1
    last = glue + 1 + (classes[glue + 1] == CAPITAL)
    while classes[last] == LETTER:
        last += 1
    if last - glue < 3 or is_technical(tokenized, start, glue) or is_technical(tokenized, glue + 1, end):
        return -1
    for first in range(last, end):
        if classes[first] <= HYPHEN:
            return -1
    return glue
