# cython: boundscheck=True, wraparound=True
"""The stretches of a file that hold text, and the running text that they make."""

from bisect import bisect_left, bisect_right
from operator import attrgetter

from spellchan.text.splicing import Rewritten, Splice, spliced


cdef class Fragment:
    """A stretch of the source that holds text."""

    def __init__(self, str source, int start, int end, escaping):
        self.fill(source, start, end, escaping)

    cdef int fill(self, str source, int start, int end, escaping) except -1:
        pattern, read, _ = escaping
        self.start, self.end, self.escaping, self.changes = start, end, escaping, []
        if pattern is not None and pattern.search(source, start, end):
            self._rewritten = Rewritten(source, start, end, pattern, read)
        self.text = source[start:end] if self._rewritten is None else self._rewritten.text
        return 0

    cpdef int offset(self, int place) except? -1:
        """Where in the source a place of the text lies."""
        return self.start + place if self._rewritten is None else self._rewritten.offset(place)

    def place(self, int offset):
        """The way back, for an offset within the fragment."""
        return offset - self.start if self._rewritten is None else self._rewritten.place(offset)

    def splice(self, int start, int end, str text):
        written = self.escaping.write(text)
        return None if written is None else Splice(self.offset(start), self.offset(end), written)

    def accepts(self, change):
        """Whether the text may have this change besides those that it has."""
        return self.escaping.write(change.text) is not None

    def replaced(self, str text):
        """What puts `text` in place of all of the fragment, if it can stand there."""
        written = self.escaping.write(text)
        return [] if written is None else [Splice(self.start, self.end, written)]

    @property
    def edited_text(self):
        return spliced(self.text, self.changes)


cdef class OffsetMap:
    """Fragments in the order of reading, with the gaps between them."""

    def __cinit__(self):
        self._pieces, self._fragments, self._starts, self._gap = [], [], [], ""

    @property
    def text(self):
        return "".join(self._pieces)

    def placed(self):
        """Each fragment, with where in the text it starts."""
        return zip(self._starts, self._fragments)

    def add_fragment(self, Fragment fragment):
        """Returns the fragment's span in the text."""
        return self.append(fragment), self._length

    cdef int append(self, Fragment fragment) except -1:
        cdef int start = self._length + len(self._gap)
        self._pieces.append(self._gap)
        self._pieces.append(fragment.text)
        self._fragments.append(fragment)
        self._starts.append(start)
        self._length, self._gap = start + len(fragment.text), ""
        return start

    cpdef separate(self, str gap):
        """What comes between the last fragment and the next, though the source has no such text. The widest gap wins."""
        if self._fragments and (not self._gap or (gap.count("\n"), len(gap)) > (self._gap.count("\n"), len(self._gap))):
            self._gap = gap

    def source_offset(self, int place):
        """Where in the block a place of the text lies."""
        return offset_in(self, bisect_right(self._starts, place) - 1, place)

    def text_offset(self, int offset):
        """The way back, for an offset at which some text starts."""
        index = bisect_right(self._fragments, offset, key=attrgetter("start")) - 1
        return self._starts[index] + self._fragments[index].place(offset) if index >= 0 else 0

    def source_end(self, int place):
        """As `source_offset`, for a place at which something ends."""
        return offset_in(self, max(bisect_left(self._starts, place) - 1, 0), place)


cdef int offset_in(OffsetMap fragments, int index, int place) except? -1:
    cdef Fragment fragment = fragments._fragments[index]
    return fragment.offset(min(place - <int>fragments._starts[index], len(fragment.text)))
