# Words in letters of another alphabet that look the same. An engine with two languages reads COPY as Cyrillic СОРУ.

cimport cython

from spellchan.decoding.vocabulary cimport Vocabulary
from spellchan.text.tokens cimport CAPITAL, FOREIGN, LETTER, Token, TokenizedText

cdef enum:
    TWIN_REACH = 6  # tokens to each side


@cython.final
@cython.internal
cdef class Twins:
    cdef Vocabulary vocabulary
    cdef dict native    # each foreign letter's twin, as `str.translate` takes it

    def __init__(self, Vocabulary vocabulary, language):
        self.vocabulary, self.native = vocabulary, str.maketrans(*language.get("twin_letters", ("", "")))

    cdef bint disguise_word(self, TokenizedText tokenized, int at) except -1:
        """Whether the token's twins spell a word, among native words and with no truly foreign one near."""
        cdef const Token* token = &tokenized.tokens[at]
        cdef int position, native_letters = 0
        if tokenized.classes[token.start] != FOREIGN or token.end - token.start < 2:
            return False
        if not self.vocabulary.knows(tokenized.text[token.start : token.end].translate(self.native).lower()):
            return False
        cdef int last = min(at + TWIN_REACH, <int>tokenized.tokens.size() - 1)
        for position in range(tokenized.tokens[max(at - TWIN_REACH, 0)].start, tokenized.tokens[last].end):
            if tokenized.classes[position] == FOREIGN and tokenized.chars[position] not in self.native:
                return False
            native_letters += LETTER <= tokenized.classes[position] <= CAPITAL
        return native_letters > token.end - token.start

    cdef int make_native(self, TokenizedText tokenized, const Token* token, ScanToken* seen) except -1:
        cdef int at
        for at in range(seen.head, seen.head + seen.length):
            if seen.chars[at] > 0x7F or tokenized.classes[token.start] == FOREIGN:
                if (twin := self.native.get(seen.chars[at])) is not None:
                    seen.chars[at], seen.folded[at], seen.has_twins = twin, ord(chr(twin).lower()), True
        return 0
