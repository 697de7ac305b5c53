"""Cut Chinese text. Each Han character is a token: which of them make a word is for the decoder to find.

A run of other letters and digits is one token that is never edited. Every punctuation mark is a token too, since no
word reaches across one. A space or a single line end between two characters says nothing.
"""

import re

from spellchan.chinese.confusions cimport is_han_code
from spellchan.text.tokens cimport (
    APART, DIGIT, MARK, NEWLINE, NUMBER, ONE_SPACE, OPAQUE, PAUSE, STOP, WORD, Document, Token, Tokenizer,
    is_alphanumeric,
)

# Characters in an address, a path, a file name, a handle, code or Japanese are not prose.
cdef object NOT_PROSE = re.compile(
    r"(?:://|www\.|[A-Za-z]:\\|(?<![\w/])[~.]?/|@)[\w/\\.%?=&#+~@-]+"
    r"|(?<!\w)\w+(?:[/\\]\w+){2,}|(?<![\w-])[\w-]{1,24}(?=\.[A-Za-z]|@)|`[^`]+`|(?<!\w)\w*[_\u3041-\u30fa]\w*"
)


cdef class HanTokenizer(Tokenizer):
    cpdef Document cut(self, str text, protect=()):
        cdef Document document = Tokenizer.cut(self, text, protect)
        if document.sentence_open:
            # An empty last token lets the language model judge whether the text can stop here.
            document.add(PAUSE, document.length, document.length)
        return document

    cdef int cut_chunk(self, Document document, int start, int end) except -1:
        cdef int at = start, first
        cdef size_t first_token = document.tokens.size()
        while at < end:
            first = at
            at += 1
            if is_han_code(document.chars[first]):
                add_character(document, first)
            elif is_alphanumeric(document.classes[first]):
                while at < end and continues_run(document, at):
                    at += 1
                document.add(NUMBER if document.classes[first] == DIGIT else OPAQUE, first, at)
            elif document.folded[first] == 0x3002:  # 。
                document.end_sentence(True)
            elif document.sentence_open or document.classes[first] != STOP:
                document.add(PAUSE, first, at)
                if document.classes[first] == STOP and document.chars[first] != ord("."):
                    document.end_sentence(False)
        if end - start > 1:
            lock_all_but_prose(document, first_token, start, end)
        return 0


cdef int add_character(Document document, int at) except -1:
    cdef Token* token = document.add(WORD, at, at + 1)
    cdef int between
    token.locked = document.classes[at + 1] == MARK  # a variation selector belongs to this very character
    if not token.opens and (token - 1).kind == WORD:
        token.joint = ONE_SPACE
        for between in range((token - 1).end, at):
            if document.classes[between] > NEWLINE or document.chars[between] == ord("\t"):
                token.joint = APART
    return 0


cdef bint continues_run(Document document, int at) noexcept:
    """Signs within a run, as in 3.5 or 1,000, belong to it."""
    if not is_alphanumeric(document.classes[at]) and document.chars[at] < 0x80:
        at += 1
    return is_alphanumeric(document.classes[at]) and not is_han_code(document.chars[at])


cdef int lock_all_but_prose(Document document, size_t token, int start, int end) except -1:
    for match in NOT_PROSE.finditer(document.text, start, end):
        start, end = match.span()
        while token < document.tokens.size() and document.tokens[token].start < end:
            document.tokens[token].locked |= document.tokens[token].start >= start
            token += 1
    return 0
