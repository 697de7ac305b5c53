# cython: boundscheck=True, wraparound=True
"""Gather the prose of a marked-up document into one passage, so that sentences run on through the markup.

A reader walks its source and says what each stretch is: text, code, or a symbol such as a formula. What it says
nothing of is dropped. Code and symbols hold their place in the sentence, and are never edited.
"""

cimport cython

from spellchan.documents.offset_map cimport Fragment

import re
from operator import itemgetter

from spellchan.documents.links import Anchors
from spellchan.documents.escaping import VERBATIM, Escaping
from spellchan.documents.passages import Passage
from spellchan.text.code import has_open_fence
from spellchan.text.patterns import pattern
from spellchan.text.tokens import SYMBOL_SIGN

LINE = pattern(r"([^\r\n]*+)(?:\r\n?|\n|\Z)")
SYMBOL = Escaping(pattern(".+", re.DOTALL), lambda source: SYMBOL_SIGN, lambda text: None)

cdef object PLAIN = VERBATIM, SPAN_OF = itemgetter(0, 1)
cdef int LONGEST_PART = 60  # of a word that touches code


@cython.final
cdef class ProseBuilder:
    def __init__(self, str source, escaping=VERBATIM):
        if escaping.pattern and not escaping.pattern.search(source):  # so no fragment need look
            escaping = escaping._replace(pattern=None)
        self.source, self.escaping, self.passage, self.language = source, escaping, Passage(), ""
        self.protected = self.passage.protected

    cpdef text(self, int start, int end):
        if start < end:
            add_prose(self, new_fragment(self.source, start, end, self.escaping))

    def add(self, Fragment fragment):
        add_prose(self, fragment)

    def code(self, int start, int end):
        """Its words count as the project's own, and a search finds them."""
        if start < end:
            self.protected.append((self.passage.append(new_fragment(self.source, start, end, PLAIN)), self.passage._length))
            self.passage._pieces[-1] = disarmed(self.passage._pieces[-1])

    def note(self, str message):
        """For the user. It goes on from the file's name."""
        if message not in self.passage.notes:
            self.passage.notes.append(message)

    def constrain(self, constraint):
        self.passage.constraints.append(constraint)

    def anchor(self, int start, int end):
        """A heading or a term, which a link may name by its words."""
        self.anchors = self.anchors or Anchors(self.source)
        self.constrain(self.anchors.at(start, end))

    def symbol(self, int start, int end):
        self.protected.append(self.passage.add_fragment(Fragment(self.source, start, end, SYMBOL)))

    cpdef code_block(self, int start, int end):
        self.end_paragraph()
        self.code(start, end)
        self.end_paragraph()

    def gap(self, str blank=" "):
        self.passage.separate(blank)

    cpdef end_paragraph(self):
        self.passage.separate("\n\n")

    def parts(self):
        """What has been added: (start, end, the method that added it, whether a gap came before it)."""
        cdef set codes = {start for start, _ in self.protected}
        cdef int done = 0
        for place, fragment in self.passage.placed():
            method = "symbol" if fragment.escaping is SYMBOL else "code" if place in codes else "text"
            yield fragment.start, fragment.end, method, place > done
            done = place + len(fragment.text)

    def finished(self, bint is_code_marked=False):
        """Letters that touch code or a symbol, as in `int`s or $n$th, are only part of a word.

        If the reader has marked all code, the backticks that are left are stray ones or quotation marks.
        """
        cdef str text = self.passage.text
        cdef int index, start, end, first, last
        if ("`" in text or "~~~" in text) and (is_code_marked or has_open_fence(text)):
            self.passage._pieces[:] = [disarmed(piece) for piece in self.passage._pieces]
        for index, (start, end) in enumerate(self.protected):
            first, last = start, end
            while first > max(start - LONGEST_PART, 0) and is_in_word(text[first - 1]):
                first -= 1
            while last < min(end + LONGEST_PART, len(text)) and is_in_word(text[last]):
                last += 1
            self.protected[index] = (first, last)
        return self.passage


cdef inline str disarmed(str code):
    """Code is sought again in any text, and a backtick or a fence in here would pair with one beyond some prose."""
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
    """Looks ahead for what closes something. No stretch is searched twice for the same thing."""

    cdef str source
    cdef dict latest

    def __init__(self, str source):
        self.source, self.latest = source, {}

    def find(self, str sought, int start):
        since, found = self.latest.get(sought, (start + 1, None))
        if start < since or found and found.start() < start:
            self.latest[sought] = start, (found := re.compile(sought).search(self.source, start))
        return found


def paired_emphasis(str source, runs):
    """Of a paragraph's runs of `*`, `_` or `~`, those that open or close emphasis."""
    cdef dict openers = {}
    cdef list paired = [], waiting
    cdef int start, end
    for start, end in runs:
        sign, before, after = source[start], source[start - 1 : start].strip(), source[end : end + 1].strip()
        waiting = openers.setdefault(sign, [])
        if waiting and before and not (sign == "_" and after.isalnum()) and (before.isalnum() or not after.isalnum()):
            paired += (waiting[-1], (start, end))
            if end - start >= waiting[-1][1] - waiting[-1][0]:  # otherwise the rest of a long run is still open
                waiting.pop()
        elif after and not (sign == "_" and before.isalnum()):
            waiting.append((start, end))
    return paired


def add_with_markup(ProseBuilder prose, int start, int end, marks):
    """Add a stretch that is text, except where a mark lies: a (start, end, action) for what is not text."""
    cdef int first, last
    for first, last, action in sorted(marks, key=SPAN_OF):
        if first >= start:
            prose.text(start, first)
            action(first, last)
            start = last
    prose.text(start, end)


def drop(start, end):
    """The action for markup that leaves no trace."""
