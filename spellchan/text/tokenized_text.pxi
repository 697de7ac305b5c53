# A text with its tokens, as a tokenizer builds it and as training reads it.

cimport cython

from spellchan.text.chars cimport to_str

# What the language model sees in place of a token that is not a known word.
NUMBER_TOKEN, UNKNOWN_TOKEN, COMMA_TOKEN, PAUSE_TOKEN = "<num>", "<unk>", ",", ";"
PLACEHOLDERS = (UNKNOWN_TOKEN, NUMBER_TOKEN, UNKNOWN_TOKEN, COMMA_TOKEN, PAUSE_TOKEN)  # by TokenKind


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
        """Each sentence as (tokens, indexes of those capitalised in mid-sentence), to train a language model on.

        With `whole_words`, the words on both sides of a line end, which may be halves, are given as unknown.
        """
        cdef Token token
        cdef list found = [], words = None, capitals = None
        for token in self.tokens:
            if token.opens:
                words, capitals = [], []
                found.append((words, capitals))
            if token.shape != LOWER and not token.initial:
                capitals.append(len(words))
            words.append(self.word(&token) if token.kind == WORD else PLACEHOLDERS[token.kind])
            if whole_words and token.separator >= LINE_END:
                words[len(words) - 2 :] = [UNKNOWN_TOKEN] * 2
        return found

    def spans(self):
        """The spans of the tokens, without pauses and commas."""
        cdef Token token
        return [(token.start, token.end) for token in self.tokens if token.kind < COMMA]

    def pause_spans(self):
        """The spans of the pauses, without commas."""
        cdef Token token
        return [(token.start, token.end) for token in self.tokens if token.kind == PAUSE]

    def editable_spans(self):
        """The spans of the words that a corrector may edit."""
        cdef Token token
        return [(token.start, token.end) for token in self.tokens if not token.locked]
