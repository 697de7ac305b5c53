"""A speck, a column's rule or the edge of the next column is read as a few letters that stand alone.

They go with the signs that cling to them, and with one space: the one after, or else the one before.
"""

cimport cython
from cpython.unicode cimport Py_UNICODE_ISSPACE
from libc.math cimport INFINITY

from spellchan.decoding.lattice cimport STRAY, AnnotatedText, Candidate, one_word
from spellchan.text.chars cimport BEYOND_BMP
from spellchan.text.tokens cimport (
    DIGIT, HYPHEN, HYPHEN_LINE_END, LOWER, NEWLINE, NUMBER, ONE_SPACE, SPACE, STOP, TokenizedText, Token,
)

cdef enum:
    LONGEST_SPECK = 3
    MOST_SIGNS = 2      # on each side


@cython.final
cdef class Specks:
    def __init__(self, float cost, float usual_letter, letters):
        """A speck costs `cost`, and more for each letter: as `letters` say, or else `usual_letter`."""
        self.cost = cost
        for code in range(PRICED_LETTERS):
            self.letter_costs[code] = letters.get(chr(code), usual_letter)

    cdef Candidate candidate(self, AnnotatedText annotated, int at) noexcept:
        """Its cost is infinite if the token cannot be a speck."""
        cdef TokenizedText tokenized = annotated.tokenized
        cdef const Token* token = &tokenized.tokens[at]
        cdef Candidate candidate = one_word(NULL, STRAY, INFINITY, INFINITY)
        cdef int place, length = token.end - token.start, start = token.start, end = token.end
        if length > LONGEST_SPECK - annotated.infos[at].known or is_meant(tokenized, at):
            return candidate
        while start and token.start - start < MOST_SIGNS and is_sign(tokenized, start - 1):
            start -= 1
        while end - token.end < MOST_SIGNS and is_sign(tokenized, end):
            if token.closes and tokenized.classes[end] == STOP:
                break
            end += 1
        if not stands_apart(tokenized, token, start, end):
            return candidate
        candidate.count, candidate.edits, candidate.cost = 0, length, self.cost
        candidate.head, candidate.tail = token.start - start, end - token.end
        for place in range(token.start, token.end):
            candidate.cost += self.letter_costs[min(tokenized.chars[place], PRICED_LETTERS - 1)]
        candidate.channel = candidate.cost
        return candidate


cdef inline bint is_meant(TokenizedText tokenized, int at) noexcept:
    """A number, a unit, an initial, a variable, the label of an item, or half a word."""
    cdef const Token* token = &tokenized.tokens[at]
    cdef bint is_single = token.end == token.start + 1, has_next = at + 1 < <int>tokenized.tokens.size()
    if token.kind == NUMBER and not (is_single and tokenized.chars[token.start] <= ord("1")):
        return True
    if at and (token - 1).kind == NUMBER and (not is_single or tokenized.chars[token.end] == ord(".")):
        return True
    if token.end < tokenized.length and tokenized.chars[token.end] == ord(" "):
        if <Py_UCS4>tokenized.chars[token.end + 1] in "=<>≤≥±":
            return True
    if token.shape != LOWER and is_single and has_next and (token + 1).shape != LOWER and not token.opens:
        return tokenized.chars[token.start] != ord("I")
    if tokenized.chars[token.start] == ord("|") or tokenized.chars[token.end] == ord(")") and is_single:
        return True
    if not is_single and tokenized.classes[token.end] == HYPHEN and tokenized.classes[token.end + 1] <= NEWLINE:
        return True
    return token.separator == HYPHEN_LINE_END or has_next and (token + 1).separator == HYPHEN_LINE_END


cdef inline bint is_sign(TokenizedText tokenized, int at) noexcept:
    """Quotation marks and brackets come in pairs, so they stay."""
    if tokenized.classes[at] <= DIGIT or tokenized.chars[at] == BEYOND_BMP:
        return False
    return <Py_UCS4>tokenized.chars[at] not in '"“”«»()'


cdef inline bint stands_apart(TokenizedText tokenized, const Token* token, int start, int end) noexcept:
    if start and tokenized.classes[start - 1] > NEWLINE:
        return False
    # A protected blank has another class than its character's. It must stay, and is no text that follows.
    if tokenized.chars[end] == ord(" ") and tokenized.classes[end] == SPACE and end + 1 < tokenized.length:
        if not Py_UNICODE_ISSPACE(tokenized.chars[end + 1]):
            return True
    # The space before it must not be one that another speck takes.
    if start < token.start or token.separator != ONE_SPACE or (token - 1).end - (token - 1).start <= LONGEST_SPECK:
        return False
    return tokenized.classes[end] <= NEWLINE or tokenized.classes[end] == STOP and tokenized.classes[end + 1] <= NEWLINE
