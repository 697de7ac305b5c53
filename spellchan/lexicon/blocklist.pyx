"""Offensive words: they are accepted where they are written, but never suggested.

A shipped language has a list of patterns (`offensive/`), which are matched with a trie. A trained language has the
forms and compound parts that its Hunspell dictionary marks NOSUGGEST; they carry the flag BLOCKED in its automata.
"""

cimport cython
from libcpp.vector cimport vector

from spellchan.lexicon.forms cimport BEGINS, CONTINUES, ENDS, Forms
from spellchan.lexicon.lexicon cimport BLOCKED, Entry, Lexicon
from spellchan.text.chars cimport MAX_WORD, Char, PyUnicode_AsUCS4, to_chars

from spellchan.lexicon.tables import section

cdef enum:      # bits: a prefix of a word can be segmented without a blocked part, with one, or in both ways
    WITHOUT_BLOCKED = 1
    WITH_BLOCKED = 2


cdef enum PatternKind:
    NO_PATTERN
    BLOCKING
    EXCEPTION

cdef struct TrieNode:
    Py_UCS4 letter      # of the edge that leads here
    int first, last     # its children, which are sorted by letter; `last` is one past the end
    PatternKind ends


@cython.final
cdef class Blocklist:
    cdef vector[TrieNode] trie  # the root comes first
    cdef vector[Char] normalised  # a cache: each character itself if it is a letter or a digit, else a space
    cdef Forms forms, parts
    cdef object words
    cdef readonly int longest_pattern

    def __init__(self, patterns, Lexicon lexicon):
        """A space in a pattern is a word boundary. A pattern that opens with `!` is an exception: it cancels the
        matches that start inside it.
        """
        cdef dict root = {}, node
        cdef str pattern
        self.words = lexicon.words
        for pattern in patterns:
            node = root
            for letter in pattern.removeprefix("!"):
                node = node.setdefault(letter, {})
            node[None] = EXCEPTION if pattern.startswith("!") else BLOCKING
            self.longest_pattern = max(self.longest_pattern, len(pattern))
        self.store_trie(root)
        self.normalised.resize(0x10000)
        self.forms, self.parts = with_blocked_entries(lexicon, "forms"), with_blocked_entries(lexicon, "parts")

    cdef int store_trie(self, dict root) except -1:
        """Breadth first, so that a node's children are adjacent."""
        cdef list queue = [(" ", root)]
        cdef dict node
        for letter, node in queue:
            ends, first = node.pop(None, NO_PATTERN), len(queue)
            queue.extend([(one, node[one]) for one in sorted(node)])
            self.trie.push_back(TrieNode(ord(letter), first, len(queue), ends))
        return 0

    cdef const TrieNode* child(self, const TrieNode* node, Py_UCS4 letter) noexcept:
        cdef int low = node.first, high = node.last, middle
        while low < high:
            middle = (low + high) // 2
            if self.trie[middle].letter == letter:
                return &self.trie[middle]
            if self.trie[middle].letter < letter:
                low = middle + 1
            else:
                high = middle
        return NULL

    def __bool__(self):
        return self.longest_pattern > 0 or self.forms is not None or self.parts is not None

    def matches(self, str text not None, str before not None = "", str after not None = ""):
        """Whether the folded `text` has a blocked word, or forms one with the text before or after it."""
        if self.longest_pattern and self.has_pattern(before, text, after):
            return True
        if self.forms is not None or self.parts is not None:
            for word in text.replace("-", " ").split():
                if self.is_marked(word) or "'" in word and self.has_marked_part(word):
                    return True
        return False

    cdef bint has_marked_part(self, str word) except -1:
        """A dictionary also marks the qu of qu'il and the quelqu of quelqu'un, which are no words on their own."""
        parts = [part for part in word.split("'") if f"{part}'" not in self.words]
        return word not in self.words and any([self.is_marked(part) for part in parts])

    cdef bint has_pattern(self, str before, str text, str after) except -1:
        """Whether a match overlaps `text`, and does not start inside an exception."""
        cdef int start = len(before) + 1, end = start + len(text), length = end + len(after) + 1
        cdef int first, at, blocked_end, exception_end = 0
        cdef const TrieNode* node
        cdef vector[Py_UCS4] letters
        cdef bint is_letter
        letters.resize(length)  # the zero at each end is a boundary
        PyUnicode_AsUCS4(before, &letters[1], start - 1, False)
        PyUnicode_AsUCS4(text, &letters[start], end - start, False)
        PyUnicode_AsUCS4(after, &letters[end], length - end, False)
        for at in range(length):
            letters[at] = self.letter_or_space(letters[at])
        for first in range(max(start - self.longest_pattern, 0), end):
            node, blocked_end = self.trie.data(), 0
            for at in range(first, length):
                is_letter = letters[at] != " "
                if at > first and not is_letter and letters[at - 1] == " ":
                    continue  # a run of separators is one boundary
                node = self.child(node, letters[at])
                if node == NULL:
                    break
                if node.ends == BLOCKING:
                    blocked_end = at + 1
                elif node.ends == EXCEPTION:
                    exception_end = max(exception_end, at + is_letter)  # the next word shares a boundary
            if blocked_end > start and first >= exception_end:
                return True
        return False

    cdef Py_UCS4 letter_or_space(self, Py_UCS4 letter) except 0:
        cdef unsigned int code = <unsigned int>letter
        if code > 0xFFFF:
            return letter if letter.isalnum() else <Py_UCS4>" "
        if not self.normalised[code]:
            self.normalised[code] = code if letter.isalnum() else ord(" ")
        return self.normalised[code]

    cdef bint is_marked(self, str word) except -1:
        cdef Char chars[MAX_WORD]
        cdef int length = to_chars(word, chars)
        if length <= 0:
            return False
        cdef const Entry* form = self.forms.find(chars, length) if self.forms is not None else NULL
        if form != NULL:
            return form.flags & BLOCKED != 0
        return self.parts is not None and self.needs_blocked_part(chars, length)

    cdef bint needs_blocked_part(self, const Char* word, int length) noexcept:
        """Whether it is a compound whose every segmentation has a blocked part.

        A blocked last part counts whatever precedes it, since that may be a name.
        """
        cdef unsigned char segmentations[MAX_WORD + 1]
        cdef const Entry* part
        cdef int start, end
        segmentations[0] = WITHOUT_BLOCKED
        for end in range(1, length + 1):
            segmentations[end] = 0
            for start in range(end == length, end):
                part = self.parts.find(word + start, end - start)
                if part == NULL or not part.flags & (ENDS if end == length else CONTINUES if start else BEGINS):
                    continue
                if not part.flags & BLOCKED:
                    segmentations[end] |= segmentations[start]
                elif segmentations[start] or end == length:
                    segmentations[end] |= WITH_BLOCKED
        return segmentations[length] == WITH_BLOCKED


cdef Forms with_blocked_entries(Lexicon lexicon, str name):
    """The automaton of that name, or None if it blocks nothing."""
    cdef size_t at
    if f"{name}.edges" not in lexicon.tables:
        return None
    cdef Forms forms = Forms(section(lexicon.tables, name))
    for at in range(len(lexicon.tables[f"{name}.entries"]) // sizeof(Entry)):
        if forms.entries[at].flags & BLOCKED:
            return forms
    return None
