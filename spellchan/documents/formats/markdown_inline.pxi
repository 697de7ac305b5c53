# Find the inline markup of one Markdown paragraph, and add the paragraph to the passage.
#
# One scan from left to right collects a (start, end, action) for each piece of markup: code, a formula, a link's
# brackets, an HTML tag. Emphasis is paired up afterwards. Whatever is left between the pieces is prose.

cimport cython
from libcpp.vector cimport vector

from spellchan.documents.markup.prose cimport ProseBuilder
from spellchan.text.chars cimport code_points

from functools import partial

from spellchan.documents.formats.markdown_directives import language_in, opener_at
from spellchan.documents.markup.elements import HtmlElements
from spellchan.documents.markup.formulas import formula_end
from spellchan.documents.markup.prose import LINE, add_with_markup, drop, paired_emphasis
from spellchan.text.patterns import pattern

cdef int LONGEST_KEY = 999  # of a link reference, as in CommonMark

cdef object DROP = drop
cdef object REFERENCE = pattern(r"(?s)\[((?:[^\[\]\\]|\\.){0,999}+)\]")
cdef object MARGIN = pattern(r"[\r\n][ \t>]*+")
# A link's destination in dialects other than CommonMark: a path with spaces, an image's size, a template's field.
cdef object LOOSE_TARGET = pattern(
    r"\((?=[^()]{0,500}?(?:[/{=#<]|\.\w))(?:[^()]{0,4000}+(?:\([^()\n]{0,500}+\))?){1,4}\)"
)
cdef object ADDRESS = pattern(r"<[\w.+-]++[:@][^\s<>]++>|\bhttps?://[^\s<>\])|]++|!?\[\[[^\[\]\n]{1,400}+\]\]")
# A footnote's or a callout's label, and Obsidian's comment.
cdef object LABEL = pattern(r"\[[\^!][^\[\]\s]{1,200}+\]|(?<!\S)%%(?:[^%`]++|%(?!%))*+%%")
cdef object EMOJI = pattern(r"(?<![\w:]):[a-z0-9_+-]{1,60}+:(?!\w)")
# MyST's targets and comments, the snippets that MkDocs includes, and an abbreviation's key.
cdef object HIDDEN_LINE = pattern(r"\([^()\r\n]++\)=(?!\S)|(?:%[ \t]|-+8<-+[ \t])[^\r\n]*+|\*\[[^\[\]]++\]:")
# A brace that opens no expression: three words follow with no operator before them, or it is in quotation marks.
cdef object PROSE_IN_BRACES = pattern(
    r"""\{(?:(?<=["'“‘(]\{)["'”’)]\W"""
    r"""|(?![.#:%]|\s*+(?:typeof|await|new|void)\s|\s*+\w++\s++instanceof\s)"""
    r"""[^=<>/{}\[\]"|&?]{0,200}?(?<![\w'.`])[^\W\d_]++(?:\s++[^\W\d_]++){2}(?![\w=(]))"""
)


@cython.final
@cython.internal
cdef class InlineParser:
    cdef str source
    cdef ProseBuilder prose
    cdef object elements, find, labels
    cdef dict brace_ends
    cdef int done  # the end of the last markup, which may lie in a later block: a comment can hold blank lines
    cdef int glossary_end
    # Where the paragraph stands, as the block parser sets it:
    cdef int quotes  # the depth of block quotes
    cdef bint is_row, is_html
    # Of the current paragraph:
    cdef list marks, runs, brackets  # its markup, its runs of `*`, `_` or `~`, and its open `[`
    cdef dict code_ends
    cdef int start, end, line_start

    def __init__(self, ProseBuilder prose, labels):
        self.source, self.prose, self.labels = prose.source, prose, labels
        self.elements, self.brace_ends = HtmlElements(prose), brace_ends(prose.source)
        self.find = self.elements.lookahead.find

    cdef int add_terms(self, opener, int end) except -1:
        """If the directive is a glossary, mark its lines as anchors: any of them may be a term."""
        if opener.directive == "glossary" and opener.end > self.glossary_end:
            self.glossary_end = end
            for line in LINE.finditer(self.source, opener.end, end):
                self.prose.anchor(line.start(), line.end(1))
        return 0

    cdef int add(self, int start, int end) except -1:
        if (start := max(start, self.done)) < end:
            self.marks, self.runs, self.brackets, self.code_ends = [], [], [], None
            self.start, self.end = start, end
            self.mark_inline(self.mark_line(start), end)
            if len(self.runs) > 1:
                self.marks += [(first, last, DROP) for first, last in paired_emphasis(self.source, self.runs)]
            add_with_markup(self.prose, start, end, self.marks)
            self.prose.end_paragraph()
        return 0

    cdef int mark(self, int start, int end, action) except -1:
        """Note a piece of markup. This and each `mark_` method return the offset at which the scan goes on."""
        self.marks.append((start, end, action))
        self.done = end
        return end

    cdef int mark_inline(self, int at, int end) except -1:
        cdef str source = self.source
        cdef vector[Py_UCS4] characters
        cdef Py_UCS4 character
        cdef int start = at
        code_points(source[start:end], characters)
        while at < end:
            character = characters.at(at - start)
            if character in "\r\n":
                at = self.mark_line(self.mark_margin(at + 1, end))
            elif character in "\\$<[]!{*_~|`:%" or character == "h" and source.startswith("http", at):
                at = self.mark_character(character, at, end)
            else:
                at += 1
        return at

    cdef int mark_margin(self, int start, int end) except -1:
        """Drop a continuation line's indentation and block quote markers."""
        cdef int at = start
        while at < end and (self.source[at] in " \t" or self.quotes and self.source[at] == ">"):
            at += 1
        return self.mark(start, at, DROP) if at > start else start

    cdef int mark_line(self, int at) except -1:
        """Mark what can stand only at the start of a line."""
        cdef str source = self.source
        self.line_start = at
        if at >= self.end or self.is_row or source[at] not in ":(%-*":
            return at
        if source.startswith(":::", at):
            return self.mark_container(opener_at(source, at, len(source)), at)
        is_wrapped_or_title = source[at] == "%" and (source[self.start] != "%" or not self.start)
        found = None if is_wrapped_or_title else HIDDEN_LINE.match(source, at, self.end)
        return self.mark(at, found.end(), self.end_paragraph) if found else at

    cdef int mark_container(self, opener, int at) except -1:
        closer = self.find(opener.closer, opener.end) if opener.directive else None
        if not opener.holds_prose:
            return self.mark(at, closer.end() if closer else max(opener.end, self.end), self.add_code)
        if closer:
            self.add_terms(opener, closer.start())
        action = partial(self.add_container, opener)
        for first, last in opener.prose:
            if at <= first and last <= self.end:  # a field in the title may have run on over an option
                self.mark(at, first, action)
                at, action = self.mark_inline(first, last), self.end_paragraph
        return self.mark(at, max(at, opener.end), action)

    cdef int mark_character(self, Py_UCS4 character, int at, int end) except -1:
        cdef str source = self.source
        cdef Py_UCS4 following = source[at + 1] if at + 1 < end else " "
        cdef int after = run_end(source, at, end) if character in "`*_" else at + 1, last
        if character == "`":
            return self.mark_code(at, after)
        if character in "$\\" and (last := formula_end(source, at, end)) and (last <= end or not self.is_row):
            return self.mark(at, last, self.prose.symbol)
        may_be_address = character in "<h" or character in "![" and following == "["
        if may_be_address and (found := ADDRESS.match(source, at, end)):
            return self.mark(at, found.end(), self.prose.code)
        if character == "[" and following in "^!" or character == following == "%":
            if found := LABEL.match(source, at, len(source) if at == self.line_start else end):
                return self.mark(at, found.end(), DROP)
        if character == "\\" and following in "!\"#$%&'()*+,-./:;<=>?@[\\]^_`{|}~":
            return self.mark(at, after, DROP) + 1
        if character in "<{" and (last := self.mark_element(at, end)):
            return last
        if character in "*_" or character == following == "~":
            after += character == "~"
            self.runs.append((at, after))
        elif character == "[" or character == "!" and following == "[":
            after += character == "!"
            self.brackets.append((at, after))
        elif character == "]" and self.brackets:
            return self.mark_link(self.brackets.pop(), at, end)
        elif character == "{" and (last := self.expression_end(at, end)):
            return self.mark(at, last, partial(add_attributes, self.prose))
        elif character == ":" and following != " " and (found := EMOJI.match(source, at, end)):
            return self.mark(at, found.end(), self.prose.symbol)
        elif character == following == ":":  # as in Obsidian's key:: value; the key touches it, and is protected
            return self.mark(at, at + 2, self.prose.symbol)
        elif character == following == "$":
            return at + 2
        elif character == "|" and self.is_row:
            self.mark(at, after, self.end_paragraph)
        return after

    cdef int mark_element(self, int at, int end) except -1:
        """Mark an HTML tag or a template field; 0 if there is none.

        A sentence may merely mention a tag. One that would run past the paragraph is then ignored, since its end tag is
        likely to be that of a later example.
        """
        if not (element := self.elements.markup_at(at, end if at == self.start and self.is_html else 0)):
            return 0
        cdef int last = element[1]
        if last > end and at != self.line_start:
            backtick, angle = self.find("`", end), self.find("[<=]", at + 1)
            is_bare_tag = self.source[at + 1].isalpha() and not (angle and angle.start() < last)
            if is_bare_tag or backtick and backtick.start() < last:
                return 0
        return self.mark(at, last, element[2])

    cdef int expression_end(self, int at, int end) except -1:
        """The end of the braces that open here, or 0 if they are prose. To span blocks, they must start a line."""
        cdef int last = self.brace_ends.get(at, 0)
        if last > end and (self.is_row or at != self.line_start and not self.source.startswith("{/*", at)):
            return 0
        is_role = self.source.startswith("`", last) and last - at < 40
        return last if last and (is_role or not PROSE_IN_BRACES.match(self.source, at, last)) else 0

    cdef int mark_code(self, int first, int after) except -1:
        if self.code_ends is None:
            self.code_ends = code_ends(self.source, self.start, self.end)
        if first not in self.code_ends:
            return after
        cdef int last = self.code_ends[first], closer = last - (after - first)
        self.mark(first, after, DROP)
        self.mark(after, closer, self.prose.code)
        return self.mark(closer, last, DROP)

    cdef int mark_link(self, tuple opening, int closing, int end) except -1:
        """A link's text is prose, with two exceptions that are marked as code.

        A text that is its own reference key cannot change without breaking the link, and a single word that occurs in
        its own address is a name.
        """
        cdef str source = self.source
        cdef int first = opening[0], inside = opening[1], after = closing + 1
        cdef int last = link_target_end(source, after, end)
        found = None if last else LOOSE_TARGET.match(source, after, end) or REFERENCE.match(source, after, end)
        last = found.end() if found else last
        key = source[inside : min(closing, inside + LONGEST_KEY)]
        if last and source[after:last] != "[]":
            edge, target = self.end_paragraph if source[first] == "!" else DROP, source[after:last]
            self.mark(first, inside, edge)
            if "://" in target and key.isalnum() and key.lower() in target.partition("#")[0].lower():
                self.mark(inside, closing, self.prose.code)
            return self.mark(closing, last, edge)
        if last or " ".join(MARGIN.sub(" ", key).casefold().split()) in self.labels():
            return self.mark(first, last or after, self.prose.code)
        if after < (last := self.brace_ends.get(after, 0)) <= end:  # Pandoc's span
            self.mark(first, inside, partial(self.open_span, language_in(source[after:last])))
            return self.mark(closing, last, self.close_span)
        return after

    # The actions for `mark`.

    def end_paragraph(self, start, end):
        self.prose.end_paragraph()

    def add_code(self, start, end):
        self.prose.code_block(start, end)

    def add_container(self, opener, start, end):
        self.prose.end_paragraph()
        if opener.closes:
            self.elements.close(":::")
        else:
            self.elements.open(":::", opener.language)

    def open_span(self, language, start, end):
        self.elements.open("[", language)

    def close_span(self, start, end):
        self.elements.close("[")
