"""Cut typed text into words, numbers, pauses and things that must not be touched.

White space and dashes cut the text into chunks. A chunk with a digit, a slash, an inner dot or the like is one
opaque token, which covers addresses, paths, hashes, identifiers and tags without a pattern for each. Any other
chunk yields its words. Tokens only point into the text, so whatever is not edited stays as it was.
"""

cimport cython
from cpython.unicode cimport Py_UNICODE_ISUPPER
from libc.stdint cimport uint8_t
from libcpp.vector cimport vector

from spellchan.text.chars cimport BEYOND_BMP, MAX_WORD, Char, to_str

import re
import unicodedata

# What the language model sees in place of each kind of token but WORD.
NUMBER_TOKEN, UNKNOWN_TOKEN, COMMA_TOKEN, PAUSE_TOKEN = "<num>", "<unk>", ",", ";"
SYMBOL_SIGN = "\ufffc"  # stands for a formula or the like: it has a place in its sentence, but no letters

cdef object EMPHASIS = re.compile(r"_(?<!\w_)[^\W_](?:[^_\n]{0,200}[^_\s])?_(?!\w)").finditer

cdef dict SIGNS = {
    **dict.fromkeys("\n\r\x0b\x0c\x85\u2028\u2029", NEWLINE),
    **dict.fromkeys("—–―…", DASH),
    **dict.fromkeys("'’ʼ", APOSTROPHE),
    **dict.fromkeys("-‐‑¬⸗", HYPHEN),
    **dict.fromkeys(".!?。！？", STOP),
    **dict.fromkeys(",，、", COMMA_SIGN),
    **dict.fromkeys(";:()；：（）", PAUSE_SIGN),
    **dict.fromkeys("/\\@_=<>|#{}^~$%&+", TECHNICAL),
    **dict.fromkeys("\xad\u200b\u200c\u200d\u2060\ufffd´", MARK),
    SYMBOL_SIGN: PROTECTED,
}


@cython.final
cdef class TokenizedText:
    """A text and its tokens. Each array has one spare blank at the end, so looking ahead is safe."""

    cdef Token* add(self, TokenKind kind, int start, int end) except NULL:
        cdef bint opens = not self.sentence_open
        self.sentence_open = True
        self.tokens.push_back(
            Token(start, end, 0, 0, kind, LOWER, APART, kind != WORD, opens, False, opens, self.in_quotes, False, 0)
        )
        return &self.tokens.back()

    cdef void end_sentence(self, bint punctuated) noexcept:
        if self.sentence_open:
            self.tokens.back().closes = punctuated
        self.sentence_open = False

    cdef int add_pause(self, TokenKind kind, int at) except -1:
        if self.sentence_open and self.tokens.back().kind < COMMA:
            self.add(kind, at, at + 1)
        return 0

    cdef str word(self, const Token* token):
        return to_str(&self.folded[token.start], token.end - token.start)

    def sentences(self, bint whole_words=False):
        """What a language model is trained on: each sentence as (tokens, indexes of those with a telling capital).

        With `whole_words`, what may be only half of a word, beside a line end, is given as unknown.
        """
        cdef Token token
        cdef list found = [], words = None, capitals = None
        placeholders = (None, NUMBER_TOKEN, UNKNOWN_TOKEN, COMMA_TOKEN, PAUSE_TOKEN)
        for token in self.tokens:
            if token.opens:
                words, capitals = [], []
                found.append((words, capitals))
            if token.shape != LOWER and not token.initial:
                capitals.append(len(words))
            words.append(self.word(&token) if token.kind == WORD else placeholders[token.kind])
            if whole_words and token.separator >= LINE_END:
                words[len(words) - 2 :] = [UNKNOWN_TOKEN] * 2
        return found

    def spans(self):
        """Where the tokens are, pauses aside."""
        cdef Token token
        return [(token.start, token.end) for token in self.tokens if token.kind < COMMA]

    def pause_spans(self):
        """Where the pauses are, commas aside."""
        cdef Token token
        return [(token.start, token.end) for token in self.tokens if token.kind == PAUSE]

    def editable_spans(self):
        """Where the words are that a corrector may edit."""
        cdef Token token
        return [(token.start, token.end) for token in self.tokens if not token.locked]


cdef class Tokenizer:
    def __init__(self, language):
        self.letters = frozenset(language["letters"])
        self.fold_map = dict(language.get("folds", {}))
        self.abbreviations = frozenset(language.get("abbreviations", ()))
        self.units = frozenset(language.get("units", ()))
        self.elisions = frozenset(language.get("elisions", ()))
        self.small_letters = dict(language.get("small_letters", {}))
        self.hyphenated_words = language.get("hyphenated_words", False)
        self.classes.resize(0x10000)
        self.folds.resize(0x10000)

    cdef int classify(self, Py_UCS4 code) except -1:
        """Classes and lower-case forms are worked out when a character is first met."""
        cdef str letter = chr(code), lower = letter.lower() if len(letter.lower()) == 1 else letter
        cdef int kind = SYMBOL
        lower = self.small_letters.get(letter, lower)
        if lower in self.letters:  # vowel signs too, where the script has them
            kind = LETTER if lower == letter else CAPITAL
        elif letter in SIGNS:
            kind = SIGNS[letter]
        elif letter.isspace():
            kind = SPACE
        elif letter.isalpha():
            kind = FOREIGN
        elif letter.isalnum():
            kind = DIGIT
        elif unicodedata.category(letter) in ("Mn", "Mc", "Cs") and letter != "\ufe0f":
            kind = MARK
        if <unsigned int>code <= 0xFFFF:
            lower = "'" if kind == APOSTROPHE else "-" if kind == HYPHEN else self.fold_map.get(lower, lower)
            self.folds[<unsigned int>code] = <Char>ord(lower)
            self.classes[<unsigned int>code] = kind
        return kind

    def fold(self, str text):
        """`text` as the lexicon spells it: in lower case, with plain apostrophes and hyphens."""
        cdef vector[Char] folded = vector[Char](len(text))
        cdef Py_UCS4 letter
        cdef int at = 0
        for letter in text:
            if <unsigned int>letter <= 0xFFFF and not self.classes[<unsigned int>letter]:
                self.classify(letter)
            folded[at] = self.folds[<unsigned int>letter] if <unsigned int>letter <= 0xFFFF else <Char>BEYOND_BMP
            at += 1
        return to_str(folded.data(), at)

    cpdef TokenizedText tokenize(self, str text, protect=()):
        cdef TokenizedText tokenized = TokenizedText.__new__(TokenizedText)
        cdef int length = len(text), at = 0, start, end, line_ends = 0
        cdef Py_UCS4 letter
        cdef unsigned int code
        tokenized.text, tokenized.length = text, length
        tokenized.chars.resize(length + 1, ord(" "))
        tokenized.folded.resize(length + 1, ord(" "))
        tokenized.classes.resize(length + 1, SPACE)
        tokenized.tokens.reserve(length // 5 + 2)
        cdef uint8_t* classes = tokenized.classes.data()
        for letter in text:
            code = <unsigned int>letter
            if code > 0xFFFF:
                classes[at] = self.classify(letter)
                tokenized.chars[at] = tokenized.folded[at] = BEYOND_BMP
            else:
                classes[at] = self.classes[code] or self.classify(letter)
                tokenized.chars[at], tokenized.folded[at] = code, self.folds[code]
            at += 1
        if "_" in text:
            for found in EMPHASIS(text):
                classes[found.start()] = classes[found.end() - 1] = SYMBOL
        for start, end in protect:
            for at in range(max(start, 0), min(end, length)):
                if classes[at] != NEWLINE:
                    classes[at] = PROTECTED
        at = 0
        while at < length:
            start = at
            at += 1
            if classes[start] == NEWLINE:
                line_ends += tokenized.chars[start] != ord("\r") or tokenized.chars[at] != ord("\n")
                if line_ends > 1:
                    tokenized.end_sentence(False)
                    tokenized.in_quotes = False
            if classes[start] <= NEWLINE:
                continue
            line_ends = 0
            if classes[start] == DASH:
                tokenized.add_pause(PAUSE, start)
            elif classes[start] == PROTECTED:
                while classes[at] == PROTECTED:
                    at += 1
                if has_substance(text, start, at):
                    tokenized.add(OPAQUE, start, at)
            else:
                while classes[at] > DASH:
                    at += 1
                self.tokenize_chunk(tokenized, start, at)
        return tokenized

    cdef int tokenize_chunk(self, TokenizedText tokenized, int start, int end) except -1:
        cdef const uint8_t* classes = tokenized.classes.data()
        cdef int at = start, word_start, glue
        if is_technical(tokenized, start, end):
            if (glue := only_glue(tokenized, start, end)) >= 0:
                return self.tokenize_glued(tokenized, start, glue, end)
            while not is_alphanumeric(classes[at]) and at < end:
                at += 1
            if at == end:
                return self.punctuate(tokenized, start, end)
            word_start, at = at, end
            while not is_alphanumeric(classes[at - 1]):
                at -= 1
            tokenized.add(NUMBER if classes[word_start] == DIGIT else OPAQUE, word_start, at)
            return self.punctuate(tokenized, at, end)
        while at < end:
            word_start = at
            while at < end and not is_letter(classes[at]):
                at += 1
            if at > word_start:
                self.punctuate(tokenized, word_start, at)
            if at == end:
                break
            word_start, at = at, self.tokenize_elision(tokenized, at, end)
            if at > word_start:
                continue
            while is_letter(classes[at]) or classes[at] == MARK or is_letter(classes[min(at + 1, end)]) and (
                classes[at] == APOSTROPHE or classes[at] == HYPHEN and self.hyphenated_words
            ):
                at += 1
            self.add_word(tokenized, word_start, at)
            lock_if_unsafe(tokenized)
        return 0

    cdef int tokenize_glued(self, TokenizedText tokenized, int start, int glue, int end) except -1:
        """Two words with a slash or a full stop between them may be prose; the words themselves have to tell."""
        self.tokenize_chunk(tokenized, start, glue)
        cdef size_t first = tokenized.tokens.size() - 1
        tokenized.add(PAUSE, glue, glue + 1)
        self.tokenize_chunk(tokenized, glue + 1, end)
        tokenized.tokens[first].glued, tokenized.tokens[first + 2].glued = 1, -1
        tokenized.tokens[first + 2].initial = tokenized.classes[glue] == STOP
        tokenized.tokens[first].locked |= tokenized.classes[glue] == STOP  # as likely the name of a module
        return 0

    cdef int tokenize_elision(self, TokenizedText tokenized, int start, int end) except -1:
        """Add the l' or qu' that starts here, if one does, and return where the rest begins."""
        cdef int at = start
        if not self.elisions:
            return start
        while is_letter(tokenized.classes[at]):
            at += 1
        if at >= end or tokenized.classes[at] != APOSTROPHE:
            return start
        if to_str(&tokenized.folded[start], at - start) not in self.elisions:
            return start
        self.add_word(tokenized, start, at + 1)
        tokenized.tokens.back().locked = True
        return at + 1

    cdef int add_word(self, TokenizedText tokenized, int start, int end) except -1:
        if end - start > MAX_WORD:
            tokenized.add(OPAQUE, start, end)
            return 0
        cdef Token* token = tokenized.add(WORD, start, end)
        cdef Token* before = token - 1
        token.shape = shape_of(tokenized, start, end)
        token.elided = not token.opens and before.end == start and tokenized.classes[start - 1] == APOSTROPHE
        if start and tokenized.classes[start - 1] > DASH and tokenized.classes[start - 1] != HYPHEN and not token.elided:
            token.initial |= tokenized.classes[start - 1] != PAUSE_SIGN
        if not token.opens:
            token.initial |= tokenized.chars[before.start] == ord(":")
            if before.kind == WORD:
                token.separator = separator_between(tokenized, before.end, start)
            elif before.kind == NUMBER and end - start <= 4:
                token.locked = tokenized.word(token) in self.units
        # Half of a word may be all that a protected span leaves.
        if start and tokenized.classes[start - 1] == PROTECTED and tokenized.text[start - 1].isalnum():
            token.locked = True
        if tokenized.classes[end] == PROTECTED and tokenized.text[end].isalnum():
            token.locked = True
        return 0

    cdef int punctuate(self, TokenizedText tokenized, int start, int end) except -1:
        cdef const uint8_t* classes = tokenized.classes.data()
        cdef int at
        for at in range(start, end):
            if classes[at] == COMMA_SIGN:
                tokenized.add_pause(COMMA, at)
            elif classes[at] == PAUSE_SIGN:
                tokenized.add_pause(PAUSE, at)
            elif classes[at] == HYPHEN:
                if classes[at + 1] == HYPHEN or at and classes[at - 1] == SPACE and classes[at + 1] == SPACE:
                    tokenized.add_pause(PAUSE, at)
            elif classes[at] == STOP and tokenized.sentence_open and self.ends_sentence(tokenized, at):
                tokenized.end_sentence(True)
            elif tokenized.chars[at] in (ord('"'), 0x201C, 0x201D, 0xAB, 0xBB):
                tokenized.in_quotes = is_letter(classes[at + 1]) or classes[at + 1] == APOSTROPHE
        return 0

    cdef bint ends_sentence(self, TokenizedText tokenized, int at) except -1:
        cdef Token* last = &tokenized.tokens.back()
        if tokenized.chars[at] != ord(".") or last.end != at:
            return True
        if last.kind == OPAQUE:
            return at < 2 or tokenized.chars[at - 2] != ord(".")
        if last.kind == WORD and at - last.start <= 5:
            if at - last.start == 1 and last.shape != LOWER or tokenized.word(last) in self.abbreviations:
                last.locked = True
                return False
        return True


cdef bint has_substance(str text, int start, int end) except -1:
    cdef int at
    for at in range(start, end):
        if text[at].isalnum() or text[at] == "\ufffc":
            return True
    return False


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


cdef int only_glue(TokenizedText tokenized, int start, int end) noexcept:
    """Where a chunk is divided if it is just read/write or early.Tomorrow, with punctuation around; otherwise -1."""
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


cdef bint meets_letter(TokenizedText tokenized, int at, int step) noexcept:
    """Whether brackets or stars that start here have more of the word behind them, as in [s]uch and **S**imple."""
    cdef int start = at
    while at >= 0 and -4 < at - start < 4 and tokenized.chars[at] in (42, 40, 41, 91, 93):  # * ( ) [ ]
        at += step
    return at != start and at >= 0 and is_letter(tokenized.classes[at])


cdef void lock_if_unsafe(TokenizedText tokenized) noexcept:
    """Lock the last word if it is camelCase, not in our alphabet, clipped (goin'), or only part of a word."""
    cdef Token* token = &tokenized.tokens.back()
    cdef Token* earlier = token
    cdef int at
    if token.kind != WORD:
        return
    token.locked |= token.shape == MIXED
    token.locked |= meets_letter(tokenized, token.start - 1, -1) or meets_letter(tokenized, token.end, 1)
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


cdef Shape shape_of(TokenizedText tokenized, int start, int end) noexcept:
    """A capital after an apostrophe or a hyphen (O'Hagan) still makes a TITLE."""
    cdef int at, capitals = 0, small = 0, odd_capitals = 0
    cdef uint8_t kind
    for at in range(start, end):
        kind = tokenized.classes[at]
        if kind == CAPITAL or kind == FOREIGN and Py_UNICODE_ISUPPER(tokenized.chars[at]):
            capitals += 1
            odd_capitals += at > start and is_letter(tokenized.classes[at - 1])
        else:
            small += is_letter(kind)
    if not capitals:
        return LOWER
    if not small and capitals > 1:
        return UPPER
    return MIXED if odd_capitals else TITLE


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
