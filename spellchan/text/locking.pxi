# Lock the words that a corrector must not edit, going by their characters alone.


cdef bint continues_past_markup(TokenizedText tokenized, int at, int step) noexcept:
    """Whether brackets or stars that start here are followed by more of the word, as in [s]uch and **S**imple."""
    cdef int start = at
    while at >= 0 and -4 < at - start < 4 and tokenized.chars[at] in (42, 40, 41, 91, 93):  # * ( ) [ ]
        at += step
    return at != start and at >= 0 and is_letter(tokenized.classes[at])


cdef void lock_if_not_editable(TokenizedText tokenized) noexcept:
    """Lock the last word if it is camelCase, not in the alphabet, clipped (goin'), or only part of a word."""
    cdef Token* token = &tokenized.tokens.back()
    cdef Token* earlier = token
    cdef int at
    if token.kind != WORD:
        return
    token.locked |= token.shape == MIXED
    token.locked |= continues_past_markup(tokenized, token.start - 1, -1)
    token.locked |= continues_past_markup(tokenized, token.end, 1)
    token.locked |= token.start > 0 and tokenized.chars[token.start - 1] == 0x2019 and not token.elided  # ’em
    if tokenized.classes[token.end] == HYPHEN:  # pre- and post-, but not a dash of two hyphens
        token.locked |= tokenized.classes[token.end + 1] <= DASH or tokenized.classes[token.end + 1] == COMMA_SIGN
    for at in range(token.start, token.end):
        token.locked |= tokenized.classes[at] == FOREIGN or tokenized.classes[at] == MARK
    if token.separator == HYPHEN_LINE_END or token.separator == HYPHEN_SPACE:
        token.locked = (token - 1).locked = True
    if tokenized.classes[token.end] == APOSTROPHE and tokenized.classes[token.end + 1] != APOSTROPHE:
        while not earlier.opens and token - earlier < 30 and not follows_quote(tokenized, earlier):
            earlier -= 1
        token.locked |= not follows_quote(tokenized, earlier)


cdef inline bint follows_quote(TokenizedText tokenized, const Token* token) noexcept:
    return token.start and not token.elided and (
        tokenized.classes[token.start - 1] == APOSTROPHE or tokenized.chars[token.start - 1] == 0x2018
    )
