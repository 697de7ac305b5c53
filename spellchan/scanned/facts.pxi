# Facts are what a reader cannot guess back from the context: numbers, names, identifiers and systematic terms.
#
# Those that no edit could improve are locked. The rest are marked `is_fact`, and an edit of them needs strong evidence.

cimport cython

from spellchan.decoding.lattice cimport (
    FROM_TEXT, HAS_CAPITAL, HOMOGLYPHS, NAME_CAPITAL, SAME_LETTERS, AnnotatedText, Candidate, TokenInfo, casing_of,
)
from spellchan.decoding.vocabulary cimport Vocabulary
from spellchan.lexicon.lexicon cimport ATTESTED, DOUBTFUL, RARE, Entry
from spellchan.text.chars cimport MAX_WORD, Char, hash_chars, to_chars
from spellchan.text.tokens cimport (
    LINE_END, LOWER, MIXED, NUMBER, ONE_SPACE, TITLE, UPPER, WORD, Token, TokenizedText, is_letter,
)

import re

from spellchan.scanned.conventions import ScanConventions

cdef enum:
    COUNT_REACH = 5         # tokens to each side
    MAX_NUMERAL = 8         # letters
    MIN_NAME_LENGTH = 3
    MIN_NUMBERED_LENGTH = 5     # of a word in small letters that keeps a number after it; one in capitals has 4
    MIN_TERM_LETTERS = 6

cdef float MIXED_CASE_COST = 4
cdef float MAX_TERM_PRIOR = -5
cdef float FAMOUS_NAME_PRIOR = -4      # a name that any text may mention
cdef float MAX_NAME_LETTER_COST = 1.4   # by the letter model; a string that costs more cannot be pronounced
cdef float MAX_HABIT_COST = 1.5         # an error that this scanner makes all the time

cdef object NUMBERED = re.compile(r"([^\W\d_]+)\d+").fullmatch
cdef object ENDS_IN_STROKES = re.compile(r"(?=.{4})[a-z]+11+").fullmatch     # wi11
cdef object ENDS_IN_AMOUNT = re.compile(r"[$£€¥\ufffd]\d+\Z").search   # the last is a sign that an encoding has lost
cdef object ROMAN_NUMERAL = re.compile("c{0,3}(?:xc|xl|l?x{0,3})(?:ix|iv|v?i{0,3})").fullmatch
cdef object FOOTNOTED = re.compile(r"\d+([^\W\d_]{3,})").fullmatch
cdef object HUMPS = re.compile(r"[A-Z]+(?![a-z])|[A-Z]?[a-z]+|\d+").findall
cdef object PREFIXED_ACRONYM = re.compile(r"[a-km-z]{1,2}([A-Z]{3,})s?").fullmatch


@cython.final
@cython.internal
cdef class Facts:
    cdef Vocabulary vocabulary
    cdef Numbers numbers
    cdef frozenset labels, number_labels, titles
    cdef object is_acronym_plural, is_systematic

    def __init__(self, Vocabulary vocabulary, Numbers numbers, language):
        labels, plural = language.get("labels", ()), ScanConventions.of(language).plural
        self.vocabulary, self.numbers = vocabulary, numbers
        self.labels = frozenset([*labels, *[noun + plural for noun in labels]])
        self.number_labels = self.labels.union(language.get("number_labels", ()))
        self.titles = frozenset(language.get("titles", ()))
        self.is_acronym_plural = re.compile("[A-Z]{2,3}" + re.escape(plural)).fullmatch
        self.is_systematic = re.compile(language.get("systematic_names", "(?!)")).fullmatch

    cdef int mark_number(self, AnnotatedText annotated, int at) except -1:
        """A digit may be a misread letter only in running prose. Elsewhere a letter may still be a misread digit."""
        cdef Token* token = &annotated.tokenized.tokens[at]
        cdef TokenInfo* info = &annotated.infos[at]
        if not may_be_misread(annotated.tokenized, token):
            return 0
        cdef str written = annotated.tokenized.text[token.start : token.end]
        cdef bint is_number = self.numbers.is_well_formed(written)
        info.in_form = not is_in_prose(annotated, at)
        info.keeps_digits = info.in_form or self.follows(self.number_labels, annotated, at)
        if is_number and (info.keeps_digits or not stands_as_word(annotated.tokenized, at)):
            return 0
        if is_number and (is_in_column(annotated.tokenized, at) or self.is_quantity(annotated, at)):
            return 0
        info.entry, info.known = self.numbers.entry(written), is_number
        info.is_fact = is_number or self.may_be_code(written)
        token.locked = self.is_numbered_word(written) or self.vocabulary.is_user_word(written.lower())
        return 0

    cdef int mark_word(self, AnnotatedText annotated, int at) except -1:
        cdef Token* token = &annotated.tokenized.tokens[at]
        cdef TokenInfo* info = &annotated.infos[at]
        cdef int length = token.end - token.start
        if length == 1 and token.shape == TITLE and token.separator == ONE_SPACE:  # Exhibit C
            token.locked |= self.follows(self.labels, annotated, at)
        if length >= MIN_TERM_LETTERS and info.entry.prior < MAX_TERM_PRIOR:
            token.locked |= self.is_systematic(annotated.tokenized.word(token)) is not None
        if token.shape == LOWER and 1 < length < MAX_NUMERAL and precedes_number(annotated.tokenized, at):
            token.locked |= ROMAN_NUMERAL(annotated.tokenized.word(token)) is not None
        info.in_form = not is_in_prose(annotated, at)
        if token.shape == MIXED or not (info.known or has_only_letters(annotated.tokenized, token)):
            written = annotated.tokenized.text[token.start : token.end]
            token.locked, info.is_fact = token.locked or self.is_identifier(written), self.may_be_code(written)
            info.keeps_digits = self.numbers.is_disguised(written)
            if info.known and info.keeps_digits:  # lOs. is not the word los
                info.known = False
                info.entry.prior -= MIXED_CASE_COST
                info.entry.share -= MIXED_CASE_COST
        elif casing_of(token) == HAS_CAPITAL and length >= MIN_NAME_LENGTH:
            info.is_fact = self.may_be_name(annotated, at)
        elif length == 1 and token.shape == TITLE and not token.initial:  # a label or a variable, unless it is a stroke
            info.is_fact = annotated.tokenized.chars[token.start] != ord("I")
        info.is_fact |= info.in_form and token.shape == UPPER
        return 0

    cdef bint allows(self, AnnotatedText annotated, int at, const Candidate* candidate) except -1:
        """Digits that must stay do, and a name becomes another only if the text or its collection has that one."""
        cdef const TokenInfo* info = &annotated.infos[at]
        cdef const Entry* word = candidate.words[0]
        if info.keeps_digits:
            return candidate.count == 1 and word.token == self.vocabulary.placeholders[<int>NUMBER].token
        if candidate.channel > MAX_HABIT_COST and is_sure_number(annotated.tokenized, &annotated.tokenized.tokens[at]):
            return False
        if candidate.count == 1 and candidate.edits > 1 and self.drops_word(annotated, at, word):
            return False
        if not info.is_fact or candidate.count != 1 or candidate.flags & (FROM_TEXT | HOMOGLYPHS | SAME_LETTERS):
            return True
        if annotated.tokenized.tokens[at].kind != WORD or candidate.edits > 1 or candidate.channel < MAX_HABIT_COST:
            return True
        if not self.is_name(word) or self.vocabulary.text(word, annotated) in self.titles:
            return True
        if word.prior > FAMOUS_NAME_PRIOR and not (info.known or self.follows(self.titles, annotated, at)):
            return True
        return self.occurs(annotated, word)

    cdef bint drops_word(self, AnnotatedText annotated, int at, const Entry* word) except -1:
        """Whether the token is this word, a comma and a function word that would be lost: `however,is`."""
        cdef const Token* token = &annotated.tokenized.tokens[at]
        if has_only_letters(annotated.tokenized, token):
            return False
        kept, _, lost = annotated.tokenized.word(token).partition(",")
        if len(lost) < 2 or kept != self.vocabulary.text(word, annotated):
            return False
        return self.vocabulary.entry(lost)["prior"] > FUNCTION_WORD_PRIOR

    cdef bint allows_run(self, AnnotatedText annotated, int first, int last) noexcept:
        """A number and a function word are both right as they stand: `4 or` is not for, nor `1 and` land."""
        if last != first + 2 or annotated.tokenized.tokens[first].kind != NUMBER or not annotated.infos[first].known:
            return True
        cdef const Token* word = &annotated.tokenized.tokens[first + 1]
        return word.end - word.start == 1 or annotated.infos[first + 1].entry.prior < FUNCTION_WORD_PRIOR

    cdef bint follows(self, frozenset labels, AnnotatedText annotated, int at) except -1:
        """Whether one of these nouns stands just before, perhaps with a full stop as in FIG. 1."""
        cdef const Token* token = &annotated.tokenized.tokens[at]
        cdef const Token* before = token - 1
        if not at or before.kind != WORD or token.start - before.end > 2:
            return False
        if token.start - before.end == 2 and before.shape == LOWER and token.opens:  # it ends a sentence
            return False
        return annotated.tokenized.word(before) in labels

    cdef bint is_quantity(self, AnnotatedText annotated, int at) except -1:
        """Whether a unit follows this number, or its sentence or its line has a longer one close by."""
        cdef const Token* tokens = annotated.tokenized.tokens.data()
        cdef int other, count = annotated.infos.size()
        if annotated.infos[at + 1].entry.prior < FUNCTION_WORD_PRIOR - 1:
            if annotated.tokenized.word(&tokens[at + 1]) in self.numbers.suffixes:
                return True
        for other in range(at - 1, max(at - COUNT_REACH, 0) - 1, -1):
            if tokens[other + 1].opens or tokens[other + 1].separator == LINE_END:
                break
            if is_sure_number(annotated.tokenized, &tokens[other]):
                return True
        for other in range(at + 1, min(at + COUNT_REACH + 1, count)):
            if tokens[other].opens or tokens[other].separator == LINE_END:
                break
            if is_sure_number(annotated.tokenized, &tokens[other]):
                return True
        return False

    cdef bint is_numbered_word(self, str written) except -1:
        """CASHIER3, a word with the mark of a footnote, or an amount that has lost the space before it."""
        if ENDS_IN_AMOUNT(written):
            return True
        if (found := FOOTNOTED(written)) and found[1].istitle():
            return self.vocabulary.knows(found[1].lower())
        found = NUMBERED(written)
        if found is None or len(found[1]) < MIN_NUMBERED_LENGTH - found[1].isupper():
            return False
        return self.vocabulary.knows(found[1].lower())

    cdef bint may_be_code(self, str written) except -1:
        """Letters with a number after them, as in Car2, or a word with the mark of a footnote before it."""
        if self.numbers.is_misread_date(written):
            return False
        if NUMBERED(written):
            return not ENDS_IN_STROKES(written)
        found = FOOTNOTED(written)
        return found is not None and self.vocabulary.knows(found[1].lower())

    cdef bint is_identifier(self, str written) except -1:
        """Such as PDFs, cDNA, row_count and WsgiToAsgi. A function word with one other word has only lost its space."""
        cdef Char chars[MAX_WORD]
        cdef TokenInfo part
        if self.is_acronym_plural(written) or self.is_numbered_word(written):
            return True
        if found := PREFIXED_ACRONYM(written):
            self.vocabulary.look_up(chars, to_chars(found[1].lower(), chars), &part)
            return part.known and self.is_name(&part.entry)
        cdef list parts = HUMPS(written)
        if len(parts) < 2 or len("".join(parts)) != len(written) - written.count("_"):
            return False
        for text in parts:
            self.vocabulary.look_up(chars, to_chars(text.lower(), chars), &part)
            if part.entry.prior > FUNCTION_WORD_PRIOR and len(text) > 1:
                if len(parts) == 2:
                    return False
            elif len(text) < 3 or not (part.known or len(text) > 3 and part.attestation & ATTESTED):
                return False
        return True

    cdef bint may_be_name(self, AnnotatedText annotated, int at) except -1:
        """For a word with a capital in mid-sentence. Where all nouns have one, only the lexicon can tell."""
        cdef const Token* token = &annotated.tokenized.tokens[at]
        cdef const TokenInfo* info = &annotated.infos[at]
        cdef int length = token.end - token.start
        if annotated.has_capital_nouns:
            return info.known and self.is_name(&info.entry)
        if info.known or info.attestation & ATTESTED:
            return True
        return self.vocabulary.unseen_mass - info.entry.prior < MAX_NAME_LETTER_COST * (length + 1)

    cdef bint is_name(self, const Entry* word) noexcept:
        if self.vocabulary.has_capital_nouns:
            return word.flags & DOUBTFUL
        return word.capital >= NAME_CAPITAL or word.flags & DOUBTFUL or word.flags & RARE and not word.token

    cdef bint occurs(self, AnnotatedText annotated, const Entry* word) except -1:
        cdef Char chars[MAX_WORD]
        if word.token:
            return annotated.usage().count(word.token) > 0
        cdef int length = to_chars(self.vocabulary.text(word, annotated), chars)
        return annotated.usage().count(hash_chars(chars, length)) > 0


cdef inline bint has_only_letters(TokenizedText tokenized, const Token* token) noexcept:
    """An apostrophe may be in a name too."""
    cdef int at
    for at in range(token.start, token.end):
        if not is_letter(tokenized.classes[at]) and tokenized.folded[at] != ord("'"):
            return False
    return True
