# cython: boundscheck=True, wraparound=True
"""Walk the blocks of a Markdown document, as pulldown-cmark reports them, and add each to the passage.

A code block is added as code. Paragraphs, headings and table cells go to `InlineParser`, which finds their markup.
"""

cimport cython

from spellchan.documents.markup.prose cimport ProseBuilder

from functools import partial

from spellchan.documents.constraints import LineStarts, NonEmptyEmphasis
from spellchan.documents.escaping import Escaping
from spellchan.documents.formats.markdown_directives import opener_at
from spellchan.documents.markup.captions import add_attributes, add_listing
from spellchan.documents.markup.prose import LINE
from spellchan.documents.markup.tags import TEXT
from spellchan.text.patterns import pattern

include "markdown_scanning.pxi"
include "markdown_inline.pxi"

cdef int DEEPEST_DIRECTIVE = 5  # a directive's body is parsed again, with all that is nested in it
cdef int MAX_RESTARTS = 10

cdef object ESCAPING = Escaping(TEXT.pattern, TEXT.read, str)
cdef frozenset INLINE_TAGS = frozenset(("Emphasis", "Strong", "Link", "Image"))
cdef object MODULE_CODE = pattern(
    r"""import\s(?:(?:[^;]{0,2000}?\bfrom\s)?["']|(?:\w++,\s*+)?\{)"""
    r"|export\s(?:(?:const|let|var|default|function|class|async\s++function|(?:type|interface)\s++[A-Z{]\w*+)\b|[{*])"
)
cdef object TABLE_RULE = pattern(r"(?<=[\r\n])[ \t>]*+((?=[^\r\n]*\|)[|: \t]*+-[-|: \t]*+)(?![^\r\n])")
cdef object OWN_ID = pattern(r"\{[:\s]*+#[^{}]*+\}")  # a heading's {#id}
cdef object CELL_BORDER = pattern(r"(?<!\\)\|")


@cython.final
cdef class MarkdownParser:
    cdef str source
    cdef ProseBuilder prose
    cdef InlineParser inlines
    cdef object events
    cdef dict titles
    cdef int depth  # of directives in fenced blocks
    cdef int restarts

    def __init__(self, str source, str language, labels, events, dict titles):
        """`labels()` gives the keys of the document's link definitions, and `events(start, end)` pulldown-cmark's
        events for a span. `titles` has the span of each admonition's title, by the offset of its heading.
        """
        self.source, self.events, self.titles = source, events, titles
        self.prose = ProseBuilder(source, ESCAPING)
        self.prose.language = language
        self.inlines = InlineParser(self.prose, labels)

    def read(self):
        cdef int start = self.add_blocks(0, len(self.source))
        while start:
            self.inlines.quotes, self.restarts = 0, self.restarts + 1
            start = self.add_blocks(start, len(self.source))
        self.prose.constrain(LineStarts(self.source, 0, len(self.source), has_markers=True))
        self.prose.constrain(NonEmptyEmphasis(self.source, 0, len(self.source)))
        return self.prose.finished(is_code_marked=True)

    cdef int add_blocks(self, int offset, int limit) except -1:
        """Add the blocks of a span. Inline events in a row make a paragraph, since a tight list has no event for one.

        Returns 0, or the offset from which to parse again if a code fence turns out to lie inside a shortcode or a
        comment: pulldown-cmark's later blocks are then wrong.
        """
        cdef int start = -1, end = 0, first, last
        cdef bint is_raw = False, is_named = False
        cdef dict span
        for event, span in self.events(offset, limit):
            opened = (<dict>event).get("Start") if type(event) is dict else None
            tag = (<dict>event).get("End") if opened is None and type(event) is dict else opened
            name = next(iter(tag)) if type(tag) is dict else tag
            if event != "Rule" if name is None else name in INLINE_TAGS:
                if not is_raw:
                    start, end = offset + span["start"] if start < 0 else start, max(end, offset + span["end"])
                continue
            if 0 <= start < end:
                self.add_paragraph(start - (start and self.source[start - 1] == "\\"), end, is_named)
            self.inlines.is_html = opened is not None and name == "HtmlBlock"
            start, first = -1, offset + span["start"]
            is_raw = opened is not None and name in ("CodeBlock", "HtmlBlock")
            is_named = opened is not None and name in ("Heading", "DefinitionListTitle")
            if name == "BlockQuote":
                self.inlines.quotes += -1 if opened is None else 1
            elif self.inlines.is_html:
                self.add_paragraph(first, self.trimmed(offset + span["end"]))
            elif is_raw:
                last = self.trimmed(offset + span["end"])
                if first < self.inlines.done < last and self.may_restart(first):
                    return self.inlines.done
                self.add_code_block(max(first, self.inlines.done), last)
            elif is_named and first in self.titles:
                self.add_paragraph(self.titles[first][0], self.titles[first][1], is_named)
        return 0

    cdef bint may_restart(self, int block) except -1:
        return not self.depth and self.restarts < MAX_RESTARTS and self.source.startswith(("```", "~~~"), block)

    cdef int add_code_block(self, int start, int end) except -1:
        """A fenced block is code, unless it is a MyST directive that holds prose, such as a note or a figure."""
        may_hold_prose = start < end and self.depth < DEEPEST_DIRECTIVE and "{" in self.source[start : start + 12]
        opener = opener_at(self.source, start, end) if may_hold_prose else None
        if not (opener and opener.directive and opener.holds_prose):
            if self.source.find("cap", start, end) >= 0 or self.source.find("alt", start, end) >= 0:
                add_listing(self.prose, start, end)
            else:
                self.prose.code_block(start, end)
            return 0
        for first, last in opener.prose:
            self.add_paragraph(first, last)
        cdef int body_end = end
        while body_end > opener.end and self.source[body_end - 1] in f"{opener.fence[0]} \t":
            body_end -= 1
        body_end = body_end if self.source[body_end - 1] in "\r\n>" else end
        self.inlines.add_terms(opener, body_end)
        self.depth += 1
        self.add_blocks(opener.end, body_end)
        self.depth -= 1
        return 0

    cdef int trimmed(self, int end) except -1:
        """`end`, moved back over line ends."""
        while end and self.source[end - 1] in "\r\n":
            end -= 1
        return end

    cdef int add_paragraph(self, int start, int end, bint is_named=False) except -1:
        """`is_named` says that it is a heading or a term, which links may refer to."""
        cdef str source = self.source
        if (start := max(start, self.inlines.done)) >= end:
            return 0
        if source.startswith(("import", "export"), start) and MODULE_CODE.match(source, start, end):
            self.inlines.done = statement_end(source, start, end)
            self.prose.code_block(start, self.inlines.done)
            return 0
        if is_named and not (source[end - 1] == "}" and OWN_ID.search(source, start, end)):
            self.prose.anchor(start, end)
        if source.find("|", start, end) >= 0 and (rule := TABLE_RULE.search(source, start, end)):
            return self.add_table(start, end, rule)
        return self.inlines.add(start, end)

    cdef int add_table(self, int start, int end, rule) except -1:
        """Each cell is a paragraph. A row with too many bars has some within code, and is split by `InlineParser`."""
        cdef str source = self.source
        cdef int bars = rule[1].strip(" \t|").count("|")
        cdef int head = max(source.rfind("\n", start, self.trimmed(rule.start())) + 1, start)
        self.inlines.add(start, head)
        for line in LINE.finditer(source, head, end):
            first, last = line.span(1)
            while first < last and (source[first] in " \t" or self.inlines.quotes and source[first] == ">"):
                first += 1
            self.inlines.is_row = True
            if len(CELL_BORDER.findall(source[first:last].strip(" \t|"))) <= bars:
                for border in CELL_BORDER.finditer(source, first, last):
                    self.inlines.add(first, border.start())
                    first = border.end()
            self.inlines.add(first, last)
        self.inlines.is_row = False
        return 0
