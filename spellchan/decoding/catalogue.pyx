"""The words of some texts with their spellings, and which of them stand together, for correcting queries about them.

It knows no language, so that one catalogue serves all the languages of a corrector.
"""

cimport cython
from libc.stdint cimport uint64_t
from libcpp.vector cimport vector

from spellchan.decoding.usage cimport Usage, pair_key
from spellchan.lexicon.words cimport DeleteIndex, WordList
from spellchan.text.chars cimport MAX_WORD

from math import log10
from unicodedata import normalize

from spellchan.lexicon.words import delete_index_tables, word_list_tables

cdef int MAX_QUERY_WORDS = 12, MAX_QUERY_CHARACTERS = 200


@cython.final
cdef class CatalogueIndex:
    def __init__(self, dict counts not None):
        words = sorted([word for word, count in counts.items() if count > 0 and max(word) < "\ud7ff"])
        self.counts, self.total = [counts[word] for word in words], max(sum(counts.values()), 1)
        self.unseen_mass = list(counts.values()).count(1) / self.total  # Good and Turing's estimate
        self.words = WordList(word_list_tables(words))
        # A word with a digit is a size or a model's number, which is never the correction of another.
        priors = {at: log10(counts[word] / self.total) for at, word in enumerate(words) if not has_digit(word)}
        self.deletes = DeleteIndex(self.words, delete_index_tables(self.words, priors, 2))

    def __len__(self):
        return self.words.size


@cython.final
cdef class Catalogue:
    def __cinit__(self):
        self.counts, self.pairs = {}, Usage()

    def add(self, str text not None):
        """No pair crosses the end of a line, since each line may be a title."""
        cdef vector[WordSpan] spans
        cdef vector[uint64_t] keys
        cdef int at, other, line_start = 0
        find_words(text, spans)
        for at in range(<int>spans.size()):
            word = folded_word(text, spans[at])
            keys.push_back(text_key(word))
            if len(word) <= MAX_WORD:
                self.counts[word] = self.counts.get(word, 0) + 1
            line_start = at if spans[at].opens_line else line_start
            if at > line_start:
                self.pairs.add(pair_key(keys[at - 1], keys[at]))
                if spans[at - 1].end + 1 == spans[at].start and text[spans[at - 1].end] == "-":
                    self.pairs.add(text_key(f"{folded_word(text, spans[at - 1])}-{word}"))
            for other in range(max(at - REACH, line_start), at):
                self.pairs.add(near_key(keys[other], keys[at]))
        for line in text.splitlines():
            self.pairs.add(~text_key(line))
        self.cached_index = None

    def add_all(self, Catalogue other not None, int times=1):
        for word, count in list(other.counts.items()):
            self.counts[word] = max(self.counts.get(word, 0) + times * count, 0)
        self.pairs.add_all(other.pairs, times)
        self.cached_index = None

    def is_query(self, str text not None):
        """Whether the text is a few words, and not itself a line or a sentence of those that were added."""
        cdef vector[WordSpan] spans
        if len(text) > MAX_QUERY_CHARACTERS:
            return False
        find_words(text, spans)
        if spans.empty() or <int>spans.size() > MAX_QUERY_WORDS:
            return False
        if all([self.pairs.count(~text_key(line)) for line in text.splitlines()]):
            return False
        if spans.size() < 2 or not text.rstrip().endswith((".", "!", "?")):
            return True
        keys = [text_key(folded_word(text, span)) for span in spans]
        return not all([self.pairs.count(pair_key(one, other)) for one, other in zip(keys, keys[1:])])

    cpdef CatalogueIndex index(self):
        """It is built on first use."""
        cdef CatalogueIndex index = self.cached_index
        if index is None:
            index = self.cached_index = CatalogueIndex(self.counts)
        return index

    def __reduce__(self):
        return Catalogue, (), (self.counts, self.pairs)

    def __setstate__(self, state):
        if None in state:
            raise ValueError("the pickled catalogue is damaged")
        self.counts, self.pairs = state


cdef int find_words(str text, vector[WordSpan]& spans) except -1:
    """Runs of letters and digits, with their accents and inner apostrophes."""
    cdef int at, start = -1, length = len(text)
    cdef bint opens_line = True, is_inside
    cdef Py_UCS4 letter
    for at in range(length + 1):
        letter = text[at] if at < length else " "
        is_inside = letter.isalnum()
        if start >= 0 and not is_inside:
            is_inside = 0x300 <= <unsigned int>letter < 0x370
            is_inside |= letter in "'’" and at + 1 < length and text[at + 1].isalpha()
        if is_inside and start < 0:
            start = at
        elif start >= 0 and not is_inside:
            spans.push_back(WordSpan(start, at, opens_line))
            start, opens_line = -1, False
        opens_line |= letter in "\r\n"
    return 0


cdef str folded_word(str text, WordSpan span):
    cdef str word = text[span.start : span.end].lower()
    return word if word.isascii() else normalize("NFC", word).replace("’", "'")


cdef uint64_t text_key(str text) except? 0:
    """FNV-1a. Python's own hash differs between processes."""
    cdef uint64_t value = 0xCBF29CE484222325ULL
    cdef Py_UCS4 letter
    for letter in text:
        value = (value ^ <unsigned int>letter) * 0x100000001B3ULL
    return value ^ (value >> 29)


cdef bint has_digit(str word) except -1:
    cdef Py_UCS4 letter
    for letter in word:
        if letter.isnumeric():
            return True
    return False
