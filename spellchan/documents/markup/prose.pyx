# cython: boundscheck=True, wraparound=True
"""Build one passage from the prose of a marked-up document, so that sentences run on across the markup.

A format's parser walks the source, and adds each span as text, as code or as a symbol (a formula or a template's field,
which the passage shows as one placeholder character). Whatever it does not add is dropped. Code and symbols are context
for the words around them, and are never edited.
"""

cimport cython

from spellchan.documents.offset_map cimport Fragment

import re
from operator import itemgetter

from spellchan.documents.escaping import SYMBOL, VERBATIM
from spellchan.documents.links import Anchors
from spellchan.documents.passages import Passage
from spellchan.text.code import has_open_fence

LINE = re.compile(r"([^\r\n]*+)(?:\r\n?|\n|\Z)")

cdef object UNESCAPED = VERBATIM, SPAN_OF = itemgetter(0, 1)
cdef int LONGEST_TOUCHING = 60  # letters next to code that are protected along with it


@cython.final
cdef class ProseBuilder:
    def __init__(self, str source, escaping=VERBATIM, passage=None):
        if escaping.pattern and not escaping.pattern.search(source):  # spares a search in each fragment
            escaping = escaping._replace(pattern=None)
        self.source, self.escaping, self.passage, self.language = source, escaping, passage or Passage(), ""
        self.protected, self.passage.source = self.passage.protected, source

    @property
    def has_text(self):
        return self.passage._length > 0

    cpdef text(self, int start, int end):
        if start < end:
            add_prose(self, new_fragment(self.source, start, end, self.escaping))

    def add(self, Fragment fragment):
        add_prose(self, fragment)

    def code(self, int start, int end):
        """Inline code. Its words count as the project's own, and are indexed for search."""
        if start < end:
            offset = self.passage.append(new_fragment(self.source, start, end, UNESCAPED))
            self.protected.append((offset, self.passage._length))
            self.passage._pieces[-1] = without_code_marks(self.passage._pieces[-1])

    def note(self, str message):
        """Tell the user what was not read. The message is printed after the file's name."""
        if message not in self.passage.notes:
            self.passage.notes.append(message)

    def constrain(self, constraint):
        self.passage.constraints.append(constraint)

    def anchor(self, int start, int end):
        """Mark a heading or a glossary term, which a link may refer to by its words."""
        self.anchors = self.anchors or Anchors(self.source)
        self.constrain(self.anchors.at(start, end))

    def symbol(self, int start, int end):
        self.protected.append(self.passage.add_fragment(new_fragment(self.source, start, end, SYMBOL)))

    cpdef code_block(self, int start, int end):
        self.end_paragraph()
        self.code(start, end)
        self.end_paragraph()

    def program(self, int start, int end):
        """A part of a program. It is code, in whose identifiers known misspellings are reported."""
        self.code_block(start, end)
        self.passage.identifiers.append(self.protected[-1])

    def gap(self, str blank=" "):
        self.passage.separate(blank)

    cpdef end_paragraph(self):
        self.passage.separate("\n\n")

    def parts(self):
        """For each span so far: (start, end, the name of the method that added it, whether a gap precedes it)."""
        cdef set code_starts = {start for start, _ in self.protected}
        cdef int done = 0
        for offset, fragment in self.passage.fragments():
            method = "symbol" if fragment.escaping is SYMBOL else "code" if offset in code_starts else "text"
            yield fragment.start, fragment.end, method, offset > done
            done = offset + len(fragment.text)

    def finished(self, bint is_code_marked=False):
        """The passage. Letters that touch code or a symbol, as in `int`s or $n$th, are no whole word and are protected.

        `is_code_marked` says that the parser has found all code, so any backtick left is stray or a quotation mark.
        """
        cdef str text = self.passage.text
        cdef int index, start, end, first, last
        if ("`" in text or "~~~" in text) and (is_code_marked or has_open_fence(text)):
            self.passage._pieces[:] = [without_code_marks(piece) for piece in self.passage._pieces]
        for index, (start, end) in enumerate(self.protected):
            first, last = start, end
            while first > max(start - LONGEST_TOUCHING, 0) and is_in_word(text[first - 1]):
                first -= 1
            while last < min(end + LONGEST_TOUCHING, len(text)) and is_in_word(text[last]):
                last += 1
            self.protected[index] = (first, last)
        return self.passage


cdef inline str without_code_marks(str code):
    """Replace backticks and fences with look-alikes.

    The tokeniser would pair them with later ones, and skip the prose between.
    """
    return code.replace("`", "‘").replace("~~~", "∼∼∼")


cdef inline Fragment new_fragment(str source, int start, int end, escaping):
    cdef Fragment fragment = Fragment.__new__(Fragment)
    fragment.fill(source, start, end, escaping)
    return fragment


cdef int add_prose(ProseBuilder prose, Fragment fragment) except -1:
    cdef int start = prose.passage.append(fragment)
    if prose.language:
        code = prose.language.strip().lower().replace("_", "-").partition("-")[0]
        prose.passage.languages.append((start, prose.passage._length, code))
    return 0


cdef inline bint is_in_word(Py_UCS4 letter) except -1:
    """A Han character is a word by itself."""
    return letter == "_" or letter.isalnum() and not 0x3400 <= <unsigned int>letter <= 0x9FFF


cdef class Lookahead:
    """Searches ahead for a closing delimiter. It remembers each pattern's last match, so that parsing stays linear."""

    cdef str source
    cdef dict last_searches

    def __init__(self, str source):
        self.source, self.last_searches = source, {}

    def find(self, str expression, int start):
        since, found = self.last_searches.get(expression, (start + 1, None))
        if start < since or found and found.start() < start:
            found = re.compile(expression).search(self.source, start)
            self.last_searches[expression] = start, found
        return found


def paired_emphasis(str source, runs):
    """Those of a paragraph's runs of `*`, `_` or `~` that open or close emphasis, by CommonMark's rules in outline."""
    cdef dict openers = {}
    cdef list paired = [], waiting
    cdef int start, end
    for start, end in runs:
        character = source[start]
        before, after = source[start - 1 : start].strip(), source[end : end + 1].strip()
        waiting = openers.setdefault(character, [])
        can_close = not after.isalnum() or character != "_" and before.isalnum()
        if waiting and before and can_close:
            paired += (waiting[-1], (start, end))
            if end - start >= waiting[-1][1] - waiting[-1][0]:  # otherwise the rest of a long run is still open
                waiting.pop()
        elif after and not (character == "_" and before.isalnum()):
            waiting.append((start, end))
    return paired


def add_with_markup(ProseBuilder prose, int start, int end, marks):
    """Add a span as text, except for its markup. For each (start, end, action) in `marks`, call action(start, end)."""
    cdef int first, last
    for first, last, action in sorted(marks, key=SPAN_OF):
        if first >= start:
            prose.text(start, first)
            action(first, last)
            start = last
    prose.text(start, end)


def drop(start, end):
    """The action for markup that adds nothing to the passage."""
