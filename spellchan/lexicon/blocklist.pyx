"""The words that are right where they are written, but are never offered.

A shipped language has patterns (`offensive/`), which are sought with a trie. A trained one has the forms and the parts
of compounds that its dictionary marks NOSUGGEST, and they carry the flag BLOCKED in its automata.
"""

cimport cython

from spellchan.lexicon.forms cimport BEGINS, CONTINUES, ENDS, Forms
from spellchan.lexicon.lexicon cimport BLOCKED, Entry, Lexicon
from spellchan.text.chars cimport MAX_WORD, Char, to_chars

from spellchan.lexicon.tables import section

cdef enum:      # the ways to cut a word's beginning into parts, as bits
    INNOCENT = 1
    TAINTED = 2


@cython.final
cdef class Blocklist:
    cdef dict trie      # letter -> node; None -> whether the pattern that ends here is barred, or an exception
    cdef Forms forms, parts
    cdef readonly int longest_pattern

    def __init__(self, patterns, Lexicon lexicon):
        """A blank in a pattern is a word boundary. A pattern after `!` is an exception to those that start in it."""
        cdef dict node
        cdef str pattern
        self.trie = {}
        for pattern in patterns:
            node = self.trie
            for letter in pattern.removeprefix("!"):
                node = node.setdefault(letter, {})
            node[None] = not pattern.startswith("!")
            self.longest_pattern = max(self.longest_pattern, len(pattern))
        self.forms, self.parts = with_barred_entries(lexicon, "forms"), with_barred_entries(lexicon, "parts")

    def __bool__(self):
        return bool(self.trie) or self.forms is not None or self.parts is not None

    def matches(self, str text not None, str before not None = "", str after not None = ""):
        """Whether the folded `text` has a barred word, or makes one together with what stands around it."""
        if self.trie and self.has_pattern(f" {before}{text}{after} ", len(before) + 1, len(before) + len(text) + 1):
            return True
        if self.forms is not None or self.parts is not None:
            for word in text.replace("-", " ").split():
                if self.is_marked(word) or "'" in word and any([self.is_marked(part) for part in word.split("'")]):
                    return True
        return False

    cdef bint has_pattern(self, str text, int start, int end) except -1:
        """Whether one overlaps text[start:end], and starts in no exception."""
        cdef int first, at, barred_end, excused_end = 0
        cdef dict node
        cdef Py_UCS4 letter
        for first in range(max(start - self.longest_pattern, 0), end):
            node, barred_end = self.trie, 0
            for at in range(first, len(text)):
                letter = text[at]
                if at > first and not letter.isalnum() and not text[at - 1].isalnum():
                    continue  # one boundary, however long
                node = node.get(letter if letter.isalnum() else " ")
                if node is None:
                    break
                is_barred = node.get(None)
                if is_barred:
                    barred_end = at + 1
                elif is_barred is not None:
                    excused_end = max(excused_end, at + letter.isalnum())  # a boundary is the next word's too
            if barred_end > start and first >= excused_end:
                return True
        return False

    cdef bint is_marked(self, str word) except -1:
        cdef Char chars[MAX_WORD]
        cdef int length = to_chars(word, chars)
        if length <= 0:
            return False
        cdef const Entry* form = self.forms.find(chars, length) if self.forms is not None else NULL
        if form != NULL:
            return form.flags & BLOCKED != 0
        return self.parts is not None and self.needs_barred_part(chars, length)

    cdef bint needs_barred_part(self, const Char* word, int length) noexcept:
        """Whether it is a compound, and is none without such a part. Any name may stand before the last part."""
        cdef unsigned char ways[MAX_WORD + 1]
        cdef const Entry* part
        cdef int start, end
        ways[0] = INNOCENT
        for end in range(1, length + 1):
            ways[end] = 0
            for start in range(end == length, end):
                part = self.parts.find(word + start, end - start)
                if part == NULL or not part.flags & (ENDS if end == length else CONTINUES if start else BEGINS):
                    continue
                if not part.flags & BLOCKED:
                    ways[end] |= ways[start]
                elif ways[start] or end == length:
                    ways[end] |= TAINTED
        return ways[length] == TAINTED


cdef Forms with_barred_entries(Lexicon lexicon, str name):
    """The automaton of that name, or None if it bars nothing."""
    cdef size_t at
    if f"{name}.edges" not in lexicon.tables:
        return None
    cdef Forms forms = Forms(section(lexicon.tables, name))
    for at in range(len(lexicon.tables[f"{name}.entries"]) // sizeof(Entry)):
        if forms.entries[at].flags & BLOCKED:
            return forms
    return None
