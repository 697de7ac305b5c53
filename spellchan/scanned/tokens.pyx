"""Tokenise OCR text. A scanner puts digits and symbols inside words, so here they are part of the word.

Punctuation around a word stays outside it, but the token records how much is attached to each side: the `}'` of `b}'`
may be a y.
"""

cimport cython
from libc.stdint cimport uint8_t

from spellchan.text.chars cimport BEYOND_BMP
from spellchan.text.tokens cimport (
    APART, CAPITAL, DIGIT, FOREIGN, HYPHEN, LETTER, LOWER, MARK, NEWLINE, NUMBER, ONE_HYPHEN, ONE_SPACE, OPAQUE,
    PAUSE_SIGN, STOP, WORD, TokenizedText, Token, Tokenizer, is_alphanumeric, is_letter,
)

import re

from rapidfuzz.distance import Levenshtein

from spellchan.scanned.conventions import ScanConventions

cdef enum:
    EMOJI_STYLE = 0xFE0F
    MAX_TITLE = 7   # characters, as misread

cdef str NO_BREAK_SPACES = "\xa0\u2009\u202f"

# Chunks that are never edited: URLs, e-mail addresses, paths, handles and identifiers.
cdef object ADDRESS = re.compile(
    r"://|^\W*www\.|\w@\w[\w-]*\.\w|^\W*[/~.]\w+/\w|\w/\w+/\w|\w\\\w+\\\w|^[#@]\w{3}|\w_\w+_\w|[A-Z]{2}_[A-Z]{2}"
    r"|\w\.(?:com|org|net|gov|edu|txt|pdf|html?|xml|json|ya?ml|toml|ini|cfg|csv|tsv|md|rst|docx?|xlsx?|pptx?|odt)\b"
    r"|\w\.(?:py|js|[jt]sx|rb|rs|cpp|hpp|java|php|css|sql|exe|dll|bat|zip|tar|gz|jpe?g|png|gif|tiff?|svg|mp[34])\b"
    # A field and its value, or a clause: Page:1, n=12, 4(b), A.1.
    r"|^\W*[^\W\d]+[:=#]\d[\d.,/:-]*\W*$|\d\(\w{1,4}\)|^\W*[A-Z](?:\.\d+)+\W*$"
    # These are not OCR errors either: name(s), [s]uch, cells[7], e.g., A.-K.H.
    r"|[^\W\d]{2}(?:\((?:[a-z]{1,3}|[A-Z]{1,3})\)|\[[\w,–-]{1,9}\])"
    r"|(?:\([a-z]{1,3}\)|\[[A-Za-z]\])[a-z]|^\W*(?:[A-Za-z]\.-?){2,}\W*$"
).search


@cython.final
cdef class ScanTokenizer(Tokenizer):
    cdef object is_numeral
    cdef tuple misread_capitals, titles
    cdef bint bar_may_be_word

    def __init__(self, language):
        super().__init__(language)
        conventions = ScanConventions.of(language)
        suffixes = "|".join([r"'?[^\W\d]{1,2}", *map(re.escape, conventions.long_units)])
        self.is_numeral = re.compile(r"\d[\d.,/:]*(?:" + suffixes + r")?|[A-Z]+\d+[A-Z]*").fullmatch
        self.misread_capitals, self.bar_may_be_word = tuple(conventions.misread_capitals), conventions.bar_may_be_word
        self.titles = tuple(language.get("titles", ()))

    cdef int tokenize_chunk(self, TokenizedText tokenized, int start, int end) except -1:
        cdef const uint8_t* classes = tokenized.classes.data()
        cdef int at = start, word_start, gap_start = start
        cdef bint is_address = has_inner_symbol(classes, start, end) and ADDRESS(tokenized.text[start:end]) is not None
        if end == start + 1 and tokenized.chars[start] == ord("|"):
            if self.bar_may_be_word and is_bar_in_prose(tokenized, start):
                return self.add_word(tokenized, start, end)
        if end == start + 1 and tokenized.chars[start] == ord("_"):
            return self.add_word(tokenized, start, end)
        while True:
            while at < end and not is_alphanumeric(classes[at]):
                at += 1
            if at > gap_start:
                self.punctuate(tokenized, gap_start, at)
            if at == end:
                return 0
            word_start = at
            if not is_address and (gap_start := self.tokenize_elision(tokenized, at, end)) > at:
                at = gap_start
                continue
            at = word_end(tokenized, at, end, is_address)
            if is_address:
                tokenized.add(OPAQUE, word_start, at)
            else:
                self.add_word_or_number(tokenized, word_start, at, start, end)
            gap_start = at

    cdef int add_word_or_number(
        self, TokenizedText tokenized, int start, int end, int chunk_start, int chunk_end
    ) except -1:
        cdef const uint8_t* classes = tokenized.classes.data()
        cdef int at, digits = 0, letters = 0, greek = 0, foreign = 0, marks = 0
        cdef Token* token
        for at in range(start, end):
            digits += classes[at] == DIGIT
            letters += is_letter(classes[at])
            foreign += classes[at] == FOREIGN and not 0xFB00 <= tokenized.chars[at] <= 0xFB06  # not a ligature
            greek += 0x3B1 <= tokenized.folded[at] <= 0x3C9 or tokenized.folded[at] == 0xB5
            marks += classes[at] == MARK and tokenized.chars[at] != 0xFFFD and tokenized.chars[at] != 0xAD
        if digits and (digits > letters or self.is_numeral(tokenized.text[start:end]) is not None or digits > 2):
            tokenized.add(NUMBER, start, end)
            return 0
        self.add_word(tokenized, start, end)
        token = &tokenized.tokens.back()
        token.locked |= marks or greek or 2 * foreign > letters + 1 or foreign == letters
        if not token.opens and (token - 1).kind == NUMBER and (token - 1).end + 1 == start:
            token.separator = ONE_HYPHEN if classes[start - 1] == HYPHEN else APART
        if not token.opens and (token - 1).kind == WORD and (token - 1).end + 1 == start:
            token.separator = ONE_SPACE if <Py_UCS4>tokenized.chars[start - 1] in NO_BREAK_SPACES else token.separator
        if tokenized.tokens.size() == 1 or (token - 1).end <= chunk_start:
            token.head = start - chunk_start
        at = end
        while at < chunk_end and not is_alphanumeric(classes[at]):
            at += 1
        token.tail = chunk_end - end if at == chunk_end else 0
        if has_emoji(tokenized, max(start - 2, chunk_start), min(end + 2, chunk_end)):
            token.head = token.tail = 0
            token.locked |= has_emoji(tokenized, start, end)
        return 0

    cdef bint ends_sentence(self, TokenizedText tokenized, int at) except -1:
        """Specks are read as full stops, so one ends a sentence only if no lower-case letter follows."""
        cdef int next = at + 1
        while next < min(tokenized.length, at + 6) and not is_alphanumeric(tokenized.classes[next]):
            next += 1
        if tokenized.classes[next] == LETTER and not tokenized.text.startswith(self.misread_capitals, next):
            return False
        if not Tokenizer.ends_sentence(self, tokenized, at):
            return False
        return not (tokenized.classes[next] == CAPITAL and self.may_end_title(tokenized, at))

    cdef bint may_end_title(self, TokenizedText tokenized, int at) except -1:
        """As in `Mir. Brown`. Only the name after it shows what it is, so both must be in one sentence."""
        cdef const Token* token = &tokenized.tokens.back()
        if token.end != at or tokenized.chars[at] != ord(".") or token.kind != WORD or at - token.start > MAX_TITLE:
            return False
        if token.shape == LOWER and at - token.start > 2:
            return False
        cdef str word = tokenized.word(token)
        for title in self.titles:
            has_ending = word.endswith(title[1:])  # then its capital may have been read as two letters
            if (has_ending or token.shape != LOWER) and Levenshtein.distance(word, title) <= 1 + has_ending:
                return True
        return False


cdef inline bint has_emoji(TokenizedText tokenized, int start, int end) noexcept:
    """Emoji, and the other characters beyond 16 bits. No scanner makes them, so they are never a misread letter."""
    cdef int at
    for at in range(start, end):
        if tokenized.chars[at] == BEYOND_BMP and tokenized.classes[at] != MARK or tokenized.chars[at] == EMOJI_STYLE:
            return True
    return False


cdef inline bint is_bar_in_prose(TokenizedText tokenized, int at) noexcept:
    """Whether a lower-case word follows the bar, and its line does not end with a bar as a table's row does."""
    cdef int end = at + 2
    if end >= tokenized.length or tokenized.classes[end] != LETTER:
        return False
    while end < min(tokenized.length, at + 200) and tokenized.classes[end] != NEWLINE:
        end += 1
    return tokenized.chars[end - 1] != ord("|")


cdef inline bint has_inner_symbol(const uint8_t* classes, int start, int end) noexcept:
    cdef int at
    for at in range(start, end - 1):
        if not is_alphanumeric(classes[at]) and classes[at] != HYPHEN and is_alphanumeric(classes[at + 1]):
            return end - start < 2000
    return False


cdef int word_end(TokenizedText tokenized, int start, int end, bint whole) noexcept:
    """A word runs to its chunk's last letter or digit, a hyphen, or a mark that has words on both sides."""
    cdef const uint8_t* classes = tokenized.classes.data()
    cdef int at, last = start + 1
    cdef uint8_t kind
    for at in range(start + 1, end):
        kind = classes[at]
        if is_alphanumeric(kind) or kind == MARK:
            last = at + 1
        elif whole:
            continue
        elif kind == HYPHEN and (last == at or classes[at + 1] == HYPHEN or at - start > 3):
            break
        elif kind == STOP and classes[at + 1] == CAPITAL and (at - start > 2 or classes[at - 1] == CAPITAL):
            break
        elif (STOP <= kind <= PAUSE_SIGN or tokenized.chars[at] == ord("/")) and at - start > 2 and end - at > 3:
            if is_letter(classes[at - 1]) and is_letter(classes[at + 1]):
                break
    return last
