# cython: boundscheck=True, wraparound=True
"""Walk a Markdown document's blocks, and find the inline markup of each."""

cimport cython

from spellchan.documents.markup.prose cimport ProseBuilder

from functools import partial

from spellchan.documents.constraints import NonEmptyEmphasis, LineStarts
from spellchan.documents.markup.elements import HtmlElements
from spellchan.documents.formats.markdown_directives import language_in, opener_at
from spellchan.documents.markup.formulas import formula_end
from spellchan.documents.escaping import Escaping
from spellchan.documents.markup.prose import LINE, drop, add_with_markup, paired_emphasis
from spellchan.documents.markup.tags import TEXT
from spellchan.text.patterns import pattern

include "markdown_scanning.pxi"

cdef int DEEPEST_DIRECTIVE = 5  # each is parsed again, with all that it holds
cdef int MOST_RESTARTS = 10
cdef int LONGEST_KEY = 999

cdef object ESCAPING = Escaping(TEXT.pattern, TEXT.read, str), DROP = drop
cdef frozenset INLINE_TAGS = frozenset(("Emphasis", "Strong", "Link", "Image"))
cdef object MODULE_CODE = pattern(
    r"""import\s(?:(?:[^;]{0,2000}?\bfrom\s)?["']|(?:\w++,\s*+)?\{)"""
    r"|export\s(?:(?:const|let|var|default|function|class|async\s++function|(?:type|interface)\s++[A-Z{]\w*+)\b|[{*])"
)
cdef object TABLE_RULE = pattern(r"(?<=[\r\n])[ \t>]*+((?=[^\r\n]*\|)[|: \t]*+-[-|: \t]*+)(?![^\r\n])")
cdef object CELL_BORDER = pattern(r"(?<!\\)\|")
cdef object REFERENCE = pattern(r"(?s)\[((?:[^\[\]\\]|\\.){0,999}+)\]")
cdef object MARGIN = pattern(r"[\r\n][ \t>]*+")
# No destination to CommonMark, but one to others: a path with blanks, an image's size, a template's field.
cdef object LOOSE_TARGET = pattern(
    r"\((?=[^()]{0,500}?(?:[/{=#<]|\.\w))(?:[^()]{0,4000}+(?:\([^()\n]{0,500}+\))?){1,4}\)"
)
cdef object ADDRESS = pattern(r"<[\w.+-]++[:@][^\s<>]++>|\bhttps?://[^\s<>\])|]++|!?\[\[[^\[\]\n]{1,400}+\]\]")
# A footnote's or a callout's label, and Obsidian's comment.
cdef object LABEL = pattern(r"\[[\^!][^\[\]\s]{1,200}+\]|(?<!\S)%%(?:[^%`]++|%(?!%))*+%%")
cdef object EMOJI = pattern(r"(?<![\w:]):[a-z0-9_+-]{1,60}+:(?!\w)")
# MyST's targets and comments, the snippets that MkDocs includes, and an abbreviation's key.
cdef object HIDDEN_LINE = pattern(r"\([^()\r\n]++\)=(?!\S)|(?:%[ \t]|-+8<-+[ \t])[^\r\n]*+|\*\[[^\[\]]++\]:")
cdef object OWN_ID = pattern(r"\{[:\s]*+#[^{}]*+\}")
# Words in a row with no sign of code before them, or a brace in quotation marks.
cdef object WORDED_BRACE = pattern(
    r"""\{(?:(?<=["'“‘(]\{)["'”’)]\W"""
    r"""|(?![.#:%]|\s*+(?:typeof|await|new|void)\s|\s*+\w++\s++instanceof\s)"""
    r"""[^=<>/{}\[\]"|&?]{0,200}?(?<![\w'.`])[^\W\d_]++(?:\s++[^\W\d_]++){2}(?![\w=(]))"""
)


@cython.final
cdef class MarkdownParser:
    cdef str source
    cdef ProseBuilder prose
    cdef object elements, find, labels, events
    cdef dict brace_ends, titles
    cdef int done    # a comment or an expression may run on over several blocks
    cdef int quotes  # the depth of quotation
    cdef int depth   # of directives within backticks
    cdef int glossary_end, restarts
    # Of the paragraph in hand:
    cdef list marks, runs, brackets
    cdef dict code_ends
    cdef int start, end, line_start
    cdef bint is_row, is_html

    def __init__(self, str source, str language, labels, events, dict titles):
        """`labels()` gives the keys that the document defines links for, and `events(start, end)` pulldown-cmark's."""
        self.source, self.prose, self.labels = source, ProseBuilder(source, ESCAPING), labels
        self.events, self.titles, self.prose.language = events, titles, language
        self.elements, self.brace_ends = HtmlElements(self.prose), brace_ends(source)
        self.find = self.elements.lookahead.find

    def read(self):
        cdef int start = self.add_blocks(0, len(self.source))
        while start:
            self.quotes, self.restarts = 0, self.restarts + 1
            start = self.add_blocks(start, len(self.source))
        self.prose.constrain(LineStarts(self.source, 0, len(self.source), has_markers=True))
        self.prose.constrain(NonEmptyEmphasis(self.source, 0, len(self.source)))
        return self.prose.finished(is_code_marked=True)

    cdef int add_blocks(self, int offset, int limit) except -1:
        """The inline events in a row make a paragraph; a tight list has no other sign.

        Returns where the blocks have to be found anew, if a fence proves to be a mere part of a shortcode or the like.
        """
        cdef int start = -1, end = 0, first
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
            self.is_html = opened is not None and name == "HtmlBlock"
            start, first = -1, offset + span["start"]
            is_raw = opened is not None and name in ("CodeBlock", "HtmlBlock")
            is_named = opened is not None and name in ("Heading", "DefinitionListTitle")
            if name == "BlockQuote":
                self.quotes += -1 if opened is None else 1
            elif self.is_html:
                self.add_paragraph(first, self.trimmed(offset + span["end"]))
            elif is_raw and first < self.done < self.trimmed(offset + span["end"]) and self.may_restart(first):
                return self.done
            elif is_raw:
                self.add_code_block(max(first, self.done), self.trimmed(offset + span["end"]))
            elif is_named and first in self.titles:
                self.add_paragraph(self.titles[first][0], self.titles[first][1], is_named)
        return 0

    cdef bint may_restart(self, int block) except -1:
        return not self.depth and self.restarts < MOST_RESTARTS and self.source.startswith(("```", "~~~"), block)

    cdef int add_code_block(self, int start, int end) except -1:
        """MyST fences its notes and figures as it does code."""
        may_hold_prose = start < end and self.depth < DEEPEST_DIRECTIVE and "{" in self.source[start : start + 12]
        opener = opener_at(self.source, start, end) if may_hold_prose else None
        if not (opener and opener.directive and opener.holds_prose):
            self.prose.code_block(start, end)
            return 0
        for first, last in opener.prose:
            self.add_paragraph(first, last)
        cdef int body_end = end
        while body_end > opener.end and self.source[body_end - 1] in f"{opener.fence[0]} \t":
            body_end -= 1
        body_end = body_end if self.source[body_end - 1] in "\r\n>" else end
        self.add_terms(opener, body_end)
        self.depth += 1
        self.add_blocks(opener.end, body_end)
        self.depth -= 1
        return 0

    cdef int add_terms(self, opener, int end) except -1:
        """Any line of a glossary may be one."""
        if opener.directive == "glossary" and opener.end > self.glossary_end:
            self.glossary_end = end
            for line in LINE.finditer(self.source, opener.end, end):
                self.prose.anchor(line.start(), line.end(1))
        return 0

    cdef int trimmed(self, int end) except -1:
        while end and self.source[end - 1] in "\r\n":
            end -= 1
        return end

    cdef int add_paragraph(self, int start, int end, bint is_named=False) except -1:
        cdef str source = self.source
        if (start := max(start, self.done)) >= end:
            return 0
        if source.startswith(("import", "export"), start) and MODULE_CODE.match(source, start, end):
            self.done = statement_end(source, start, end)
            self.prose.code_block(start, self.done)
            return 0
        if is_named and not (source[end - 1] == "}" and OWN_ID.search(source, start, end)):
            self.prose.anchor(start, end)
        if source.find("|", start, end) >= 0 and (rule := TABLE_RULE.search(source, start, end)):
            return self.add_table(start, end, rule)
        return self.add_inline(start, end)

    cdef int add_table(self, int start, int end, rule) except -1:
        """Nothing pairs across cells. In a row with more bars than the table has columns, some are within code."""
        cdef str source = self.source
        cdef int bars = rule[1].strip(" \t|").count("|")
        cdef int head = max(source.rfind("\n", start, self.trimmed(rule.start())) + 1, start)
        self.add_inline(start, head)
        for line in LINE.finditer(source, head, end):
            first, last = line.span(1)
            while first < last and (source[first] in " \t" or self.quotes and source[first] == ">"):
                first += 1
            self.is_row = True
            if len(CELL_BORDER.findall(source[first:last].strip(" \t|"))) <= bars:
                for border in CELL_BORDER.finditer(source, first, last):
                    self.add_inline(first, border.start())
                    first = border.end()
            self.add_inline(first, last)
        self.is_row = False
        return 0

    cdef int add_inline(self, int start, int end) except -1:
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
        """This and the like return where reading goes on."""
        self.marks.append((start, end, action))
        self.done = end
        return end

    cdef int mark_inline(self, int at, int end) except -1:
        cdef str source = self.source
        cdef Py_UCS4 sign
        while at < end:
            sign = source[at]
            if sign in "\r\n":
                at = self.mark_line(self.mark_margin(at + 1, end))
            elif sign in "\\$<[]!{*_~|`:%" or sign == "h" and source.startswith("http", at):
                at = self.mark_sign(sign, at, end)
            else:
                at += 1
        return at

    cdef int mark_margin(self, int start, int end) except -1:
        cdef int at = start
        while at < end and (self.source[at] in " \t" or self.quotes and self.source[at] == ">"):
            at += 1
        return self.mark(start, at, DROP) if at > start else start

    cdef int mark_line(self, int at) except -1:
        """What only the start of a line can be."""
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

    cdef int mark_sign(self, Py_UCS4 sign, int at, int end) except -1:
        cdef str source = self.source
        cdef Py_UCS4 following = source[at + 1] if at + 1 < end else " "
        cdef int after = run_end(source, at, end) if sign in "`*_" else at + 1, last
        if sign == "`":
            return self.mark_code(at, after)
        if sign in "$\\" and (last := formula_end(source, at, end)) and (last <= end or not self.is_row):
            return self.mark(at, last, self.prose.symbol)
        if (sign in "<h" or sign in "![" and following == "[") and (found := ADDRESS.match(source, at, end)):
            return self.mark(at, found.end(), self.prose.code)
        if sign == "[" and following in "^!" or sign == following == "%":
            if found := LABEL.match(source, at, len(source) if at == self.line_start else end):
                return self.mark(at, found.end(), DROP)
        if sign == "\\" and following in "!\"#$%&'()*+,-./:;<=>?@[\\]^_`{|}~":
            return self.mark(at, after, DROP) + 1
        if sign in "<{" and (last := self.mark_element(at, end)):
            return last
        if sign in "*_" or sign == following == "~":
            after += sign == "~"
            self.runs.append((at, after))
        elif sign == "[" or sign == "!" and following == "[":
            after += sign == "!"
            self.brackets.append((at, after))
        elif sign == "]" and self.brackets:
            return self.mark_link(self.brackets.pop(), at, end)
        elif sign == "{" and (last := self.expression_end(at, end)):
            return self.mark(at, last, self.prose.symbol)
        elif sign == ":" and following != " " and (found := EMOJI.match(source, at, end)):
            return self.mark(at, found.end(), self.prose.symbol)
        elif sign == following == ":":  # with the key before it, as in Obsidian's fields
            return self.mark(at, at + 2, self.prose.symbol)
        elif sign == following == "$":
            return at + 2
        elif sign == "|" and self.is_row:
            self.mark(at, after, self.end_paragraph)
        return after

    cdef int mark_element(self, int at, int end) except -1:
        """0 if there is none. A sentence may name a tag, whose closer then comes by chance, or in a later example."""
        if not (element := self.elements.mark_at(at, end if at == self.start and self.is_html else 0)):
            return 0
        cdef int last = element[1]
        if last > end and at != self.line_start:
            backtick, angle = self.find("`", end), self.find("[<=]", at + 1)
            is_bare_tag = self.source[at + 1].isalpha() and not (angle and angle.start() < last)
            if is_bare_tag or backtick and backtick.start() < last:
                return 0
        return self.mark(at, last, element[2])

    cdef int expression_end(self, int at, int end) except -1:
        """Of the braces that open here, or 0 if they are stray. Only those that open a line may hold blank ones."""
        cdef int last = self.brace_ends.get(at, 0)
        if last > end and (self.is_row or at != self.line_start and not self.source.startswith("{/*", at)):
            return 0
        is_role = self.source.startswith("`", last) and last - at < 40
        return last if last and (is_role or not WORDED_BRACE.match(self.source, at, last)) else 0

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
        """A text that is its own reference is a key: mending it would break the link. One word that is part of its
        own address is a name.
        """
        cdef str source = self.source
        cdef int first = opening[0], inside = opening[1], after = closing + 1, last = target_end(source, after, end)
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
