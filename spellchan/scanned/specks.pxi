# Candidates that delete a token. A speck of dirt, a ruled line or the edge of the next column is read as a few letters
# that stand alone. They are deleted with their attached punctuation and one space: the next, or else the one before.

cimport cython
from libc.math cimport INFINITY

from spellchan.decoding.lattice cimport STRAY, AnnotatedText, Candidate, one_word
from spellchan.text.chars cimport BEYOND_BMP
from spellchan.text.tokens cimport (
    DIGIT, HYPHEN, HYPHEN_LINE_END, LOWER, NEWLINE, NUMBER, ONE_SPACE, SPACE, STOP, TITLE, Token, TokenizedText,
)

cdef enum:
    MAX_SPECK_LENGTH = 3
    MAX_SPECK_MARKS = 2     # on each side
    SPECK_LETTERS = 0x500   # the code points that have a cost of their own: up to the end of Cyrillic


@cython.final
cdef class Specks:
    cdef float cost
    cdef float letter_costs[SPECK_LETTERS]
    cdef frozenset titles

    def __init__(self, float cost, float default_letter_cost, letter_costs, language):
        """A speck costs `cost`, plus the cost of each of its letters."""
        self.cost, self.titles = cost, frozenset(language.get("titles", ()))
        for code in range(SPECK_LETTERS):
            self.letter_costs[code] = letter_costs.get(chr(code), default_letter_cost)

    cdef Candidate candidate(self, AnnotatedText annotated, int at) except *:
        """Its cost is infinite if the token cannot be a speck."""
        cdef TokenizedText tokenized = annotated.tokenized
        cdef const Token* token = &tokenized.tokens[at]
        cdef Candidate candidate = one_word(NULL, STRAY, INFINITY, INFINITY)
        cdef int position, length = token.end - token.start, start = token.start, end = token.end
        if length > MAX_SPECK_LENGTH - annotated.infos[at].known or looks_intended(tokenized, at):
            return candidate
        if annotated.infos[at].keeps_digits or token.shape == TITLE and tokenized.word(token) in self.titles:
            return candidate
        while start and token.start - start < MAX_SPECK_MARKS and is_deletable_mark(tokenized, start - 1):
            start -= 1
        while end - token.end < MAX_SPECK_MARKS and is_deletable_mark(tokenized, end):
            if token.closes and tokenized.classes[end] == STOP:
                break
            end += 1
        if not stands_alone(tokenized, token, start, end):
            return candidate
        candidate.count, candidate.edits, candidate.cost = 0, length, self.cost
        candidate.head, candidate.tail = token.start - start, end - token.end
        for position in range(token.start, token.end):
            candidate.cost += self.letter_costs[min(tokenized.chars[position], SPECK_LETTERS - 1)]
        candidate.channel = candidate.cost
        return candidate


cdef inline bint looks_intended(TokenizedText tokenized, int at) noexcept:
    """Whether it is a number, a unit, a variable, an initial, the label of an item, or half a word."""
    cdef const Token* token = &tokenized.tokens[at]
    cdef bint is_single = token.end == token.start + 1, has_next = at + 1 < <int>tokenized.tokens.size()
    if token.kind == NUMBER and not (is_single and tokenized.chars[token.start] <= ord("1")):
        return True
    if at and (token - 1).kind == NUMBER:
        if not is_single or token.start == (token - 1).end + 1 or tokenized.chars[token.end] == ord("."):
            return True
    if has_next and (token + 1).kind == NUMBER and (token + 1).start == token.end + 1:  # it may be its first digit
        if <Py_UCS4>tokenized.chars[token.end - 1] in "ilIoO10":
            return True
    if token.end < tokenized.length and tokenized.chars[token.end] == ord(" "):
        if <Py_UCS4>tokenized.chars[token.end + 1] in "=<>≤≥±":
            return True
    if token.shape != LOWER and is_single and has_next and (token + 1).shape != LOWER and not token.opens:
        return tokenized.chars[token.start] != ord("I")  # any upright stroke is read as that
    if tokenized.chars[token.start] == ord("|") or tokenized.chars[token.end] == ord(")") and is_single:
        return True
    if not is_single and tokenized.classes[token.end] == HYPHEN and tokenized.classes[token.end + 1] <= NEWLINE:
        return True
    return token.separator == HYPHEN_LINE_END or has_next and (token + 1).separator == HYPHEN_LINE_END


cdef inline bint is_deletable_mark(TokenizedText tokenized, int at) noexcept:
    """Quotation marks and brackets come in pairs, so they stay."""
    if tokenized.classes[at] <= DIGIT or tokenized.chars[at] == BEYOND_BMP:
        return False
    return <Py_UCS4>tokenized.chars[at] not in '"“”«»()'


cdef inline bint stands_alone(TokenizedText tokenized, const Token* token, int start, int end) except -1:
    """Whether text[start:end] is a whole chunk, and has a space that can be deleted with it."""
    if start and tokenized.classes[start - 1] > NEWLINE:
        return False
    # A protected space does not have the class SPACE. It cannot be deleted, and does not count as text that follows.
    if tokenized.chars[end] == ord(" ") and tokenized.classes[end] == SPACE and end + 1 < tokenized.length:
        if not (<Py_UCS4>tokenized.chars[end + 1]).isspace():
            return True
    # The space before it will not do if the token before may be a speck too, which would be deleted with that space.
    if start < token.start or token.separator != ONE_SPACE or (token - 1).end - (token - 1).start <= MAX_SPECK_LENGTH:
        return False
    return tokenized.classes[end] <= NEWLINE or tokenized.classes[end] == STOP and tokenized.classes[end + 1] <= NEWLINE
