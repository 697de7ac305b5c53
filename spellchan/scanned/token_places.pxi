# Where a token stands: in running prose, in a form, or in a column of numbers.

from spellchan.decoding.lattice cimport AnnotatedText
from spellchan.text.tokens cimport COMMA, DIGIT, LOWER, NEWLINE, NUMBER, WORD, Token, TokenizedText, is_letter

cdef enum:
    PROSE_REACH = 5     # tokens to each side
    MAX_ROW = 12        # tokens

cdef float FUNCTION_WORD_PRIOR = -2.9


cdef bint is_in_prose(AnnotatedText annotated, int at) noexcept:
    """Whether words far outnumber numbers around a token, and one is a function word. Forms and tables have few."""
    cdef const Token* tokens = annotated.tokenized.tokens.data()
    cdef int other, words = 0, numbers = 0, function_words = 0
    for other in range(max(at - PROSE_REACH, 0), min(at + PROSE_REACH + 1, <int>annotated.infos.size())):
        if tokens[other].kind == WORD:
            words += 1
            function_words += annotated.infos[other].entry.prior > FUNCTION_WORD_PRIOR or is_short_word(&tokens[other])
        elif tokens[other].kind == NUMBER and other != at:
            numbers += not has_letter(annotated.tokenized, &tokens[other])
    return function_words > 0 and words > 2 * numbers


cdef inline bint is_short_word(const Token* token) noexcept:
    """It may be a function word that is misread."""
    return token.shape == LOWER and 1 < token.end - token.start < 6


cdef bint stands_as_word(TokenizedText tokenized, int at) noexcept:
    """Whether only white space parts a number from the next word, and it is not alone on its line or a heading's."""
    cdef const Token* token = &tokenized.tokens[at]
    cdef const Token* after = token + 1
    cdef int position
    if at + 1 == <int>tokenized.tokens.size() or after.opens or after.start - token.end > 2:
        return False
    for position in range(token.end, after.start):
        if tokenized.classes[position] > NEWLINE:
            return False
    cdef bint starts_line = token.start == 0 or tokenized.classes[token.start - 1] == NEWLINE
    if starts_line and tokenized.classes[token.end] == NEWLINE:
        return False
    if after.kind != WORD:
        return after.kind == NUMBER and has_letter(tokenized, after)
    return after.shape == LOWER or not (token.opens or starts_line)


cdef inline bint precedes_number(TokenizedText tokenized, int at) noexcept:
    """As the pages of a preface are in `xii, 400 p.`"""
    cdef int count = tokenized.tokens.size()
    at += 1 + (at + 1 < count and tokenized.tokens[at + 1].kind == COMMA)
    return at < count and tokenized.tokens[at].kind == NUMBER and not tokenized.tokens[at].opens


cdef bint is_sure_number(TokenizedText tokenized, const Token* token) noexcept:
    """It has no letter, and a digit that is seldom read for one; or it is a sum such as 10s."""
    cdef int at
    if token.kind != NUMBER or tokenized.classes[token.start] != DIGIT:
        return False
    for at in range(token.start, token.end):
        if <Py_UCS4>tokenized.chars[at] in "2346789":
            return not has_letter(tokenized, token)
    return token.end - token.start > 2 and tokenized.chars[token.end] == ord(".")


cdef bint is_in_column(TokenizedText tokenized, int at) noexcept:
    """Whether a tab is beside it, or a short line above or below has as many tokens, and a number in its place."""
    cdef const Token* token = &tokenized.tokens[at]
    if tokenized.chars[token.end] == 9 or token.start and tokenized.chars[token.start - 1] == 9:
        return True
    cdef int first = row_edge(tokenized, at, -1), last = row_edge(tokenized, at, 1), size = last - first + 1
    if size > MAX_ROW:
        return False
    if first >= size and row_edge(tokenized, first - 1, -1) == first - size:
        if (token - size).kind == NUMBER and not has_letter(tokenized, token - size):
            return True
    if last + size < <int>tokenized.tokens.size() and row_edge(tokenized, last + 1, 1) == last + size:
        return (token + size).kind == NUMBER and not has_letter(tokenized, token + size)
    return False


cdef int row_edge(TokenizedText tokenized, int at, int step) noexcept:
    """The first or the last token of the line, or one that is more than a row's length away."""
    cdef const Token* tokens = tokenized.tokens.data()
    cdef int position, left, limit = at + step * (MAX_ROW + 1)
    while at != limit and 0 <= at + step < <int>tokenized.tokens.size():
        left = min(at, at + step)
        for position in range(tokens[left].end, tokens[left + 1].start):
            if tokenized.classes[position] == NEWLINE:
                return at
        at += step
    return at


cdef inline bint has_letter(TokenizedText tokenized, const Token* token) noexcept:
    cdef int at
    for at in range(token.start, token.end):
        if is_letter(tokenized.classes[at]):
            return True
    return False
