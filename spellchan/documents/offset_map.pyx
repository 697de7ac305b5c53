# cython: boundscheck=True, wraparound=True
"""Map offsets between a file's source and the running text that is drawn from it.

The text is a sequence of fragments, each a span of the source, with gaps (blanks or line ends) between them. From
`<p>Fish &amp; <b>chips</b></p>` come the fragments `Fish & ` and `chips`. Each knows where it starts in both, so a
binary search takes an offset either way.
"""

from bisect import bisect_left, bisect_right
from operator import attrgetter

from spellchan.text.splicing import Rewritten, Splice, spliced


cdef class Fragment:
    """The span of the source from `start` to `end`. `text` is what it holds, with its escape sequences decoded."""

    def __init__(self, str source, int start, int end, escaping):
        self.fill(source, start, end, escaping)

    cdef int fill(self, str source, int start, int end, escaping) except -1:
        pattern, read, _ = escaping
        self.start, self.end, self.escaping, self.changes = start, end, escaping, []
        if pattern is not None and pattern.search(source, start, end):
            self._unescaped = Rewritten(source, start, end, pattern, read)
        self.text = source[start:end] if self._unescaped is None else self._unescaped.text
        return 0

    cpdef int source_offset(self, int offset) except? -1:
        """Where in the source an offset of `text` lies."""
        return self.start + offset if self._unescaped is None else self._unescaped.source_offset(offset)

    def text_offset(self, int offset):
        """Where in `text` an offset of the source lies. It must be within the fragment."""
        return offset - self.start if self._unescaped is None else self._unescaped.text_offset(offset)

    def splice(self, int start, int end, str text):
        """The splice of the source that replaces this span of `self.text`, or None if `text` cannot be escaped."""
        written = self.escaping.write(text)
        return None if written is None else Splice(self.source_offset(start), self.source_offset(end), written)

    def accepts(self, change):
        """Whether this change of `text` can be made in addition to those in `changes`."""
        return self.escaping.write(change.text) is not None

    def replaced(self, str text):
        """The splice that replaces the whole fragment with `text`, in a list that is empty if it cannot be escaped."""
        written = self.escaping.write(text)
        return [] if written is None else [Splice(self.start, self.end, written)]

    @property
    def edited_text(self):
        return spliced(self.text, self.changes)


cdef class OffsetMap:
    """Fragments in reading order, with the gaps between them."""

    def __cinit__(self):
        self._pieces, self._fragments, self._starts, self._gap = [], [], [], ""

    @property
    def text(self):
        return "".join(self._pieces)

    def fragments(self):
        """Each (offset in the text, fragment)."""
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
        """Put `gap` into the text before the next fragment. Of several gaps in a row, the widest is kept."""
        if self._fragments and (not self._gap or (gap.count("\n"), len(gap)) > (self._gap.count("\n"), len(self._gap))):
            self._gap = gap

    def source_offset(self, int offset):
        """Where in the source an offset of the text lies."""
        return offset_in(self, bisect_right(self._starts, offset) - 1, offset)

    def text_offset(self, int offset):
        """The inverse of `source_offset`, for an offset at which some text starts."""
        index = bisect_right(self._fragments, offset, key=attrgetter("start")) - 1
        return self._starts[index] + self._fragments[index].text_offset(offset) if index >= 0 else 0

    def source_end(self, int offset):
        """As `source_offset`, for the end of a span: between two fragments, it gives the end of the first."""
        return offset_in(self, max(bisect_left(self._starts, offset) - 1, 0), offset)


cdef int offset_in(OffsetMap offsets, int index, int offset) except? -1:
    cdef Fragment fragment = offsets._fragments[index]
    return fragment.source_offset(min(offset - <int>offsets._starts[index], len(fragment.text)))
