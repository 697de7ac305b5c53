# Numbers that may be misread words (011), and words that may be misread numbers (i876).
#
# The language model has one token for all numbers, so P(string | that token) is what tells 10 from 0n. A digit never
# becomes another digit: nothing in the text could say which.

cimport cython

from spellchan.channel.costs cimport Channel
from spellchan.decoding.lattice cimport SAME_LETTERS, SPLIT, Candidate, CandidateList, one_word
from spellchan.decoding.shortlist cimport Shortlist, offer
from spellchan.decoding.vocabulary cimport Vocabulary
from spellchan.lexicon.lexicon cimport Entry
from spellchan.text.chars cimport MAX_WORD, Char, to_chars
from spellchan.text.tokens cimport (
    DIGIT, HYPHEN, NUMBER, PAUSE_SIGN, SYMBOL, TECHNICAL, Token, TokenizedText, is_letter,
)

import re

from spellchan.scanned.conventions import ScanConventions

cdef enum:
    MAX_MISREAD_NUMBER = 7  # characters
    MAX_MISREAD_DIGITS = 3  # if it has no letter

# The costs that make up -log10 P(string | number).
cdef float FIRST_DIGIT_COST = 1.1, FURTHER_DIGIT_COST = 0.65, LEADING_ZERO_COST = 1.6, NUMBER_SUFFIX_COST = 1.2
cdef float LETTER_COST = 2.2, INNER_LETTER_COST = 2
cdef float YEAR_BONUS = 1.6     # over the other numbers of four digits

cdef float MAX_ENDING_COST = 4.5
cdef float MIN_GLUED_PRIOR = -4.2

cdef object YEAR = re.compile(r"1[7-9]\d\d|20[0-3]\d").fullmatch
cdef object DIGITS_AND_SUFFIX = re.compile(r"(\d+(?:[.,]\d+)*)(.*)", re.DOTALL).fullmatch
cdef object LIKE_A_NUMBER = re.compile(r"([1-9iIl|!][\diIl|!oOоО]*+)(\D{0,4})").fullmatch
cdef dict AS_DIGITS = str.maketrans("iIl|!oOоО", "111110000")
cdef object HAS_INNER_LETTER = re.compile(r"\d[^\W\d]\d").search


@cython.final
@cython.internal
cdef class Numbers:
    cdef Vocabulary vocabulary
    cdef Channel channel
    cdef tuple endings, suffixes    # as in 2nd; those and the units
    cdef object split_glued
    cdef float homoglyph_cost, burst, space_lost

    def __init__(self, Vocabulary vocabulary, Channel channel, language, settings):
        self.vocabulary, self.channel = vocabulary, channel
        self.endings = tuple(language.get("number_endings", ()))
        conventions = ScanConventions.of(language)
        self.suffixes = (*self.endings, *language.get("units", ()), *conventions.long_units)
        ordinals = "|".join(map(re.escape, conventions.ordinals))
        self.split_glued = re.compile(r"(\d+(?:" + ordinals + r")?)([^\W\d]{3,})|([^\W\d]{3,})(\d{2,})").fullmatch
        self.homoglyph_cost, self.burst = settings["digit_twin"], settings["burst"]
        self.space_lost = settings["space_lost"]

    cdef Entry entry(self, str text) except *:
        cdef Entry entry = self.vocabulary.placeholders[<int>NUMBER]
        entry.share = self.log_probability(text)
        entry.prior += entry.share
        return entry

    cdef float log_probability(self, str text) except? 1:
        """log10 P(text | number)."""
        digits = sum([letter.isdigit() for letter in text])
        cdef float cost = FIRST_DIGIT_COST + FURTHER_DIGIT_COST * (digits - 1) + LEADING_ZERO_COST * (text[0] == "0")
        if digits == 4 and YEAR(text):
            return YEAR_BONUS - cost
        if self.is_well_formed(text):
            return -cost - NUMBER_SUFFIX_COST * (not text[len(text) - 1].isdigit())
        return -cost - LETTER_COST * (len(text) - digits) - INNER_LETTER_COST * bool(HAS_INNER_LETTER(text))

    cdef bint is_well_formed(self, str text) except -1:
        found = DIGITS_AND_SUFFIX(text)
        return found is not None and (not found[2] or found[2].lower() in self.suffixes)

    cdef bint is_disguised(self, str text) except -1:
        """Such as lOs and lOO. No word has a capital O after a small l."""
        return text.startswith("lO") and bool(self.lookalikes(text))

    cdef bint is_misread_date(self, str text) except -1:
        """A year or an ordinal with one letter for a digit: i876 and 2lst, but not i386."""
        for digits, homoglyphs, seen, ending in self.lookalikes(text):
            if homoglyphs == 1 and seen == ending and (len(ending) > 1 or YEAR(digits + ending)):
                return True
        return False

    cdef int offer_numbers(self, str text, CandidateList candidates, Shortlist* shortlist) except -1:
        cdef Entry entry
        for digits, homoglyphs, seen, ending in self.lookalikes(text):
            cost = self.homoglyph_cost * homoglyphs - self.burst * max(homoglyphs - 1, 0)
            if seen != ending:
                cost += self.channel.distance(ending, seen, MAX_ENDING_COST) + self.burst
            entry, edits = self.entry(digits + ending), homoglyphs + (seen != ending)
            offer_unlisted(self.vocabulary, digits + ending, &entry, cost, edits, candidates, shortlist)
        return 0

    cdef list lookalikes(self, str text):
        """The numbers that have 1 and 0 for the letters that look like them, or that have another ending.

        Each is (digits, how many of them were letters, the ending as written, the ending meant).
        """
        found = LIKE_A_NUMBER(text) if len(text) <= MAX_MISREAD_NUMBER else None
        if not found:
            return []
        digits, seen = found[1].translate(AS_DIGITS), found[2]
        homoglyphs = sum([a != b for a, b in zip(found[1], digits)])
        if not seen or seen in self.endings:
            return [(digits, homoglyphs, seen, seen)] * (homoglyphs > 0)
        is_misread = homoglyphs < len(digits) and len(seen) > 1 and seen.lower() not in self.suffixes
        return [(digits, homoglyphs, seen, ending) for ending in self.endings if is_misread and len(ending) > 1]

    cdef int offer_split(self, str text, CandidateList candidates, Shortlist* shortlist) except -1:
        """A number and a common word, in either order, that have lost the space between them."""
        if (glued := self.split_glued(text)) is None:
            return 0
        cdef str number = glued[1] or glued[4], word = (glued[2] or glued[3]).lower()
        cdef bint number_first = glued[1] is not None
        cdef Char chars[MAX_WORD]
        cdef const Entry* entry = self.vocabulary.find(chars, to_chars(word, chars))
        cdef Entry placeholder = self.entry(number)
        cdef Candidate candidate = one_word(entry, SPLIT, self.space_lost, self.space_lost)
        if entry != NULL and entry.prior > MIN_GLUED_PRIOR and word not in self.suffixes:
            candidate.words[number_first] = entry
            candidate.words[not number_first] = unlisted_entry(number, &placeholder, candidates)
            candidate.count, candidate.edits, candidate.flags = 2, 1, SAME_LETTERS
            if candidate.words[not number_first] != NULL:
                offer(self.vocabulary, shortlist, &candidate)
        return 0


cdef bint may_be_misread(TokenizedText tokenized, const Token* token) noexcept:
    """Whether a number has letters, or is short and has no number's sign."""
    cdef int at, letters = 0
    for at in range(token.start, token.end):
        letters += is_letter(tokenized.classes[at])
        if tokenized.chars[at] in (ord("."), ord(","), ord(":"), ord("/")) and tokenized.classes[at - 1] == DIGIT:
            return False
    if letters:
        return token.end - token.start <= MAX_WORD and (token.end - token.start <= MAX_MISREAD_NUMBER or letters > 2)
    if token.end - token.start > MAX_MISREAD_DIGITS or token.start and tokenized.chars[token.start - 1] == ord("."):
        return False
    return not (token.start and is_number_sign(tokenized, token.start - 1) or is_number_sign(tokenized, token.end))


cdef inline bint is_number_sign(TokenizedText tokenized, int at) noexcept:
    """As in £10, 1%, (1) and 10-11. Quotation marks and semicolons stand beside words just as well."""
    if tokenized.chars[at] in (ord('"'), 0x201C, 0x201D, 0x2018, ord(";")):
        return False
    if tokenized.chars[at] == 0xFFFD:  # mostly a currency sign that an encoding has lost
        return True
    return tokenized.classes[at] in (SYMBOL, TECHNICAL, PAUSE_SIGN, HYPHEN)
