"""Numbers that may be misread words (011), and words that may be misread numbers (i876).

The language model has one token for all numbers. How it is shared out among strings is what tells 10 from 0n.
A digit never becomes another digit: nothing in the text could say which.
"""

from spellchan.decoding.vocabulary cimport Vocabulary
from spellchan.lexicon.lexicon cimport Entry
from spellchan.text.chars cimport MAX_WORD
from spellchan.text.tokens cimport DIGIT, HYPHEN, NUMBER, PAUSE_SIGN, SYMBOL, TECHNICAL, TokenizedText, Token, is_letter

import re

cdef enum:
    LONGEST_MISREAD = 7

cdef float FIRST_DIGIT = 1.1, FURTHER_DIGIT = 0.65, LEADING_ZERO = 1.6, SUFFIX = 1.2, LETTER = 2.2, INNER_LETTER = 2
cdef float YEAR_LEAD = 1.6  # over the other numbers of four digits
cdef object YEAR = re.compile(r"1[7-9]\d\d|20[0-3]\d").fullmatch
cdef object LEADING = re.compile(r"(\d+(?:[.,]\d+)*)(.*)", re.DOTALL).fullmatch
cdef object LOOKALIKE = re.compile(r"([1-9iIl|!][\diIl|!oOоО]*+)(\D{0,4})").fullmatch
cdef dict HOMOGLYPHS = str.maketrans("iIl|!oOоО", "111110000")
cdef object INNER = re.compile(r"\d[^\W\d]\d").search


cdef class Numbers:
    def __init__(self, language):
        self.endings = tuple(language.get("number_endings", ()))
        self.suffixes = (*self.endings, *language.get("units", ()))

    cdef Entry entry(self, str written, Vocabulary vocabulary) except *:
        cdef Entry entry = vocabulary.placeholders[<int>NUMBER]
        entry.share = self.share(written)
        entry.prior += entry.share
        return entry

    cdef float share(self, str written) except? 1:
        """log10 of how often a number is written so."""
        digits = sum([letter.isdigit() for letter in written])
        cdef float cost = FIRST_DIGIT + FURTHER_DIGIT * (digits - 1) + LEADING_ZERO * (written[0] == "0")
        if digits == 4 and YEAR(written):
            return YEAR_LEAD - cost
        if self.is_well_formed(written):
            return -cost - SUFFIX * (not written[len(written) - 1].isdigit())
        return -cost - LETTER * (len(written) - digits) - INNER_LETTER * bool(INNER(written))

    cdef bint is_well_formed(self, str written) except -1:
        found = LEADING(written)
        return found is not None and (not found[2] or found[2].lower() in self.suffixes)

    cdef list twins_of(self, str written):
        """The numbers that have 1 and 0 for letters that look the same, or that only mend an ending.

        Each is (digits, how many were letters, the ending as written, the ending meant).
        """
        found = LOOKALIKE(written) if len(written) <= LONGEST_MISREAD else None
        if not found:
            return []
        digits, seen = found[1].translate(HOMOGLYPHS), found[2]
        twins = sum([a != b for a, b in zip(found[1], digits)])
        if not seen or seen in self.endings:
            return [(digits, twins, seen, seen)] * (twins > 0)
        is_sure = twins < len(digits) and len(seen) > 1 and seen.lower() not in self.suffixes
        return [(digits, twins, seen, ending) for ending in self.endings if is_sure and len(ending) > 1]


cdef bint may_be_misread(TokenizedText tokenized, const Token* token) noexcept:
    """A short number with letters, or with just the digits that look like letters, and no sign that numbers take."""
    cdef int at, letters = 0, others = 0
    for at in range(token.start, token.end):
        letters += is_letter(tokenized.classes[at])
        others += tokenized.classes[at] == DIGIT and tokenized.chars[at] > ord("1")
        if tokenized.chars[at] in (ord("."), ord(","), ord(":"), ord("/")) and tokenized.classes[at - 1] == DIGIT:
            return False
    if letters:
        return token.end - token.start <= MAX_WORD and (token.end - token.start <= LONGEST_MISREAD or letters > 2)
    if others and not (token.end == token.start + 1 and <Py_UCS4>tokenized.chars[token.start] in "35"):
        return False
    if token.end - token.start > 3:
        return False
    return not (token.start and is_mark(tokenized, token.start - 1) or is_mark(tokenized, token.end))


cdef inline bint is_mark(TokenizedText tokenized, int at) noexcept:
    """A sign that numbers take, as in £10, 1%, (1) and 10-11. Quotation marks say nothing."""
    if tokenized.chars[at] in (ord('"'), 0x201C, 0x201D, 0x2018, ord(";")):
        return False
    return tokenized.classes[at] in (SYMBOL, TECHNICAL, PAUSE_SIGN, HYPHEN)
