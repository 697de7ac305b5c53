"""Tokenise Chinese text. Each Han character is a token; the decoder segments them into words.

A run of other letters and digits is one token that is never edited. Every punctuation mark is a token too, since no
word reaches across one. A space or a single line end between two characters is ignored, unless the lines are short
and ragged, as subtitles and lists are.
"""

from libc.string cimport memset
from libcpp.vector cimport vector

import re

from spellchan.chinese.confusions cimport is_han_code
from spellchan.text.tokens cimport (
    APART, DIGIT, MARK, NEWLINE, NUMBER, ONE_SPACE, OPAQUE, PAUSE, STOP, WORD, TokenizedText, Token, Tokenizer,
    is_alphanumeric,
)

# Characters in an address, a path, a file name, a handle, code or Japanese are not prose.
cdef object NOT_PROSE = re.compile(
    r"(?:://|www\.|[A-Za-z]:\\|(?<![\w/])[~.]?/|@)[\w/\\.%?=&#+~@-]+"
    r"|(?<!\w)\w+(?:[/\\]\w+){2,}|(?<![\w-])[\w-]{1,24}(?=\.[A-Za-z]|@)|`[^`]+`|(?<!\w)\w*[_\u3041-\u30fa]\w*"
)
cdef int MIN_LINES = 5, MAX_PHRASE_LENGTH = 24
cdef int INDENT = 2     # the lines of wrapped text differ in length by no more


cdef class HanTokenizer(Tokenizer):
    cpdef TokenizedText tokenize(self, str text, protect=()):
        cdef TokenizedText tokenized = Tokenizer.tokenize(self, text, protect)
        if "\n" in text and has_a_phrase_a_line(text):
            end_sentences_at_line_ends(tokenized)
        if tokenized.sentence_open:
            # An empty last token lets the language model judge whether the text can stop here.
            tokenized.add(PAUSE, tokenized.length, tokenized.length)
        return tokenized

    cdef int tokenize_chunk(self, TokenizedText tokenized, int start, int end) except -1:
        cdef int at = start, first
        cdef size_t first_token = tokenized.tokens.size()
        while at < end:
            first = at
            at += 1
            if is_han_code(tokenized.chars[first]):
                add_character(tokenized, first)
            elif is_alphanumeric(tokenized.classes[first]):
                while at < end and continues_run(tokenized, at):
                    at += 1
                tokenized.add(NUMBER if tokenized.classes[first] == DIGIT else OPAQUE, first, at)
            elif tokenized.folded[first] == 0x3002:  # 。
                tokenized.end_sentence(True)
            elif tokenized.sentence_open or tokenized.classes[first] != STOP:
                tokenized.add(PAUSE, first, at)
                if tokenized.classes[first] == STOP and tokenized.chars[first] != ord("."):
                    tokenized.end_sentence(False)
        if end - start > 1:
            lock_all_but_prose(tokenized, first_token, start, end)
        return 0


cdef bint has_a_phrase_a_line(str text) except -1:
    cdef list lengths = [len(line) for line in map("".join, map(str.split, text.split("\n"))) if line]
    if len(lengths) < MIN_LINES or sum(lengths) > MAX_PHRASE_LENGTH * len(lengths):
        return False
    longest = sorted(lengths)[len(lengths) * 9 // 10]
    return 2 * sum([length >= longest - INDENT for length in lengths]) < len(lengths)


cdef int end_sentences_at_line_ends(TokenizedText tokenized) except -1:
    """Each line ends in an empty token, as a text does."""
    cdef vector[Token] tokens
    cdef Token token, pause
    cdef int end
    tokens.swap(tokenized.tokens)
    for token in tokens:
        end = tokenized.tokens.back().end if tokenized.tokens.size() else token.start
        if not token.opens and "\n" in tokenized.text[end : token.start]:
            memset(&pause, 0, sizeof(pause))
            pause.kind, pause.start, pause.end = PAUSE, end, end
            tokenized.tokens.push_back(pause)
            token.opens, token.separator = True, APART
        tokenized.tokens.push_back(token)
    return 0


cdef int add_character(TokenizedText tokenized, int at) except -1:
    cdef Token* token = tokenized.add(WORD, at, at + 1)
    cdef int between
    token.locked = tokenized.classes[at + 1] == MARK  # a variation selector belongs to this very character
    if not token.opens and (token - 1).kind == WORD:
        token.separator = ONE_SPACE
        for between in range((token - 1).end, at):
            if tokenized.classes[between] > NEWLINE or tokenized.chars[between] == ord("\t"):
                token.separator = APART
    return 0


cdef bint continues_run(TokenizedText tokenized, int at) noexcept:
    """Punctuation marks within a run, as in 3.5 or 1,000, belong to it."""
    if not is_alphanumeric(tokenized.classes[at]) and tokenized.chars[at] < 0x80:
        at += 1
    return is_alphanumeric(tokenized.classes[at]) and not is_han_code(tokenized.chars[at])


cdef int lock_all_but_prose(TokenizedText tokenized, size_t token, int start, int end) except -1:
    for match in NOT_PROSE.finditer(tokenized.text, start, end):
        start, end = match.span()
        while token < tokenized.tokens.size() and tokenized.tokens[token].start < end:
            tokenized.tokens[token].locked |= tokenized.tokens[token].start >= start
            token += 1
    return 0
