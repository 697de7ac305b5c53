"""Tokenize typed text into words, numbers, pauses (punctuation within a sentence) and tokens that are never edited.

White space and dashes divide the text into chunks. A chunk with a digit, a slash, an inner dot or the like is one
opaque token, which covers addresses, paths, hashes, identifiers and tags without a pattern for each. Any other
chunk yields its words. Tokens only point into the text, so whatever is not edited stays as it was.
"""

from libc.stdint cimport uint8_t
from libcpp.vector cimport vector

from spellchan.text.chars cimport BEYOND_BMP, MAX_WORD, Char, code_points, to_str

import re

include "character_classes.pxi"
include "locking.pxi"
include "technical.pxi"
include "token_shapes.pxi"
include "tokenized_text.pxi"

cdef object EMPHASIS = re.compile(r"_(?<!\w_)[^\W_](?:[^_\n]{0,200}[^_\s])?_(?!\w)").finditer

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
        """A character's class and folded form are computed on first use, and cached."""
        cdef str letter = chr(code), lower = letter.lower() if len(letter.lower()) == 1 else letter
        lower = self.small_letters.get(letter, lower)
        cdef int kind = character_class(letter, lower, self.letters)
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
        cdef vector[Py_UCS4] letters
        cdef int length = code_points(text, letters), at, start, end, line_ends = 0
        cdef Py_UCS4 letter
        cdef unsigned int code
        tokenized.text, tokenized.length = text, length
        tokenized.chars.resize(length + 1, ord(" "))
        tokenized.folded.resize(length + 1, ord(" "))
        tokenized.classes.resize(length + 1, SPACE)
        tokenized.tokens.reserve(length // 5 + 2)
        cdef uint8_t* classes = tokenized.classes.data()
        for at in range(length):
            letter = letters[at]
            code = <unsigned int>letter
            if code > 0xFFFF:
                classes[at] = self.classify(letter)
                tokenized.chars[at] = tokenized.folded[at] = BEYOND_BMP
            else:
                classes[at] = self.classes[code] or self.classify(letter)
                tokenized.chars[at], tokenized.folded[at] = code, self.folds[code]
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
                if has_content(text, start, at):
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
            if (glue := joining_sign(tokenized, start, end)) >= 0:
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
            lock_if_not_editable(tokenized)
        return 0

    cdef int tokenize_glued(self, TokenizedText tokenized, int start, int glue, int end) except -1:
        """Two words joined by a slash or a full stop may be prose or code. The proposer decides, by the words."""
        self.tokenize_chunk(tokenized, start, glue)
        cdef size_t first = tokenized.tokens.size() - 1
        tokenized.add(PAUSE, glue, glue + 1)
        self.tokenize_chunk(tokenized, glue + 1, end)
        tokenized.tokens[first].glued, tokenized.tokens[first + 2].glued = 1, -1
        tokenized.tokens[first + 2].initial = tokenized.classes[glue] == STOP
        tokenized.tokens[first].locked |= tokenized.classes[glue] == STOP  # it may well be the name of a module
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
        if start and tokenized.classes[start - 1] > DASH and not token.elided:
            token.initial |= tokenized.classes[start - 1] != HYPHEN and tokenized.classes[start - 1] != PAUSE_SIGN
        if not token.opens:
            token.initial |= tokenized.chars[before.start] == ord(":")
            if before.kind == WORD:
                token.separator = separator_between(tokenized, before.end, start)
            elif before.kind == NUMBER and end - start <= 4:
                token.locked = tokenized.word(token) in self.units
        # A protected span may cover part of a word, and then the rest is not a word.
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
                if tokenized.chars[at] == 0xAB and (not at or classes[at - 1] <= NEWLINE):
                    tokenized.in_quotes = True  # French sets a space inside too: « mot »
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


cdef bint has_content(str text, int start, int end) except -1:
    cdef int at
    for at in range(start, end):
        if text[at].isalnum() or text[at] == "\ufffc":
            return True
    return False
