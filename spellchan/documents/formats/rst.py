"""reStructuredText, with Sphinx's directives and roles.

docutils gives no offsets, and drops the directives that it does not know, so the blocks are found here by their
indentation. A directive that is not known to hold prose is taken for code.
"""

import re
from collections.abc import Iterator

from spellchan.documents.constraints import LineStarts
from spellchan.documents.formats.rst_alignment import (
    GRID_BORDER,
    SIMPLE_BORDER,
    CellText,
    IndentedLine,
    ParsedTable,
    Span,
    TitleAlignment,
    display_width,
    grid_table,
    simple_table,
)
from spellchan.documents.formats.sphinx import NAME_ARGUMENT, PROSE_ARGUMENT, PROSE_OPTIONS
from spellchan.documents.markup.prose import LINE, ProseBuilder, add_with_markup, drop, paired_emphasis
from spellchan.documents.passages import Format, MarkupSpan, Passage

_DIRECTIVE = re.compile(r"\.\.\s+(?:\|[^|]+\|\s+)?([\w:+.-]+?) ?::(?:\s+|$)")
_FOOTNOTE = re.compile(r"\.\.\s+\[[^\]\s]+\]\s+")
_FIELD = re.compile(r":((?:[^:`\\]|\\.)++):(?:\s+|$)")
_CODE_FIELD = re.compile(r"(?:r|var)?type\b|meta\b")
_BULLET = re.compile(r"(?:(?:[-*+•]|\(?(?:\d+|#)[.)]|\([a-z]\))(?:\s+|$))*(?:\|(?!.*\|$)(?:\s+|$))?")
_OPTIONS = re.compile(r"(?a)(?:(?:--?|/)\w[\w-]*+(?:[ =](?:\w[\w-]*+|<[^<>]++>))?(?:, )?)++(?:  ++|$)")
_RULE = re.compile(r"([!-/:-@\[-`{-~])\1{2,}+[-=+ ]*+$|\+[-=+]++$")
_ADORNMENT = re.compile(r"([!-/:-@\[-`{-~])\1*+$")
_NO_TITLE = re.compile(r"(?:\.\.|__|>>>|[-*+•|]|:[^:`]++:)(?!\S)")
_INLINE = re.compile(
    r"""(?=[`:|\[\\*_\sh{])(?:
      ``(?P<literal>\S(?:[^`]++|`(?!`(?!`))){0,500}+)(?:(?<=\S)``|``(?!\w))
    | (?::(?P<role>[\w:.+-]{1,40}):|(?<!\w)_|(?<![\w`])(?=`\S))`(?P<content>(?:[^`\\]++|\\(?s:.)){1,500}+)
      (?:(?<![\s(\[])`|`(?!\w))(?P<suffix>__?|:[\w:.+-]+:)?
    | (?P<symbol>\|[^|\s][^|\n]{0,80}+(?<!\s)\|_{0,2} | \[[\w#*.-]++\]_ | \{\{[^{}`]*+\}\} | \{%[^{}`]*+\})
    | (?P<address>\bhttps?://[^\s<>]++)
    | (?P<escape>\\.)
    | (?P<run>\*++)
    | (?P<cell>(?<!\S)\|(?!\S) | (?<=\S)[ ]{3,}+) )
    """,
    re.VERBOSE,
)
_LINK_TEXT = re.compile(r"([^<]*[^<\s])\s++<[^<>]++>$")
_MAX_TABLE_DEPTH = 3  # nested tables; any deeper one is taken for code
_PROSE_ROLES = ("emphasis", "strong", "dfn")


class RestructuredText(Format):
    name = "reStructuredText"

    def passages(self, block: str, first: bool) -> Iterator[Passage]:
        prose = _RstParser(block).read()
        prose.constrain(LineStarts(block, 0, len(block), has_markers=True))
        yield prose.finished(is_code_marked=True)


class _RstParser:
    """Reads line by line: `at` is the index of the next line, and `depth` that of the tables around this text."""

    def __init__(self, source: str, depth: int = 0) -> None:
        self.source, self.prose, self.at, self.depth = source, ProseBuilder(source), 0, depth
        self.anchors: list[Span] = []
        self.has_table, self.title_end, self.glossary_end = False, -1, -1
        self.lines = []
        for found in LINE.finditer(source):
            margin = found[1][: len(found[1]) - len(found[1].lstrip())]
            self.lines.append(IndentedLine(found.start() + len(margin), len(margin.expandtabs()), found[1].strip()))
        self.lines.append(IndentedLine(len(source), 0, ""))

    def read(self) -> ProseBuilder:
        while self.at < len(self.lines) - 1:
            line = self.lines[self.at]
            self.at += 1
            if not line.text or (_RULE.match(line.text) and not self._table_lines(line)):
                continue
            if rules := self._title_rules(line):
                self._add_title(line, rules)
            else:
                self._add_block(line.after(bullet.end()) if (bullet := _BULLET.match(line.text)) else line)
        for span in self.anchors:
            self.prose.anchor(*span)
        return self.prose

    def _title_rules(self, line: IndentedLine) -> list[IndentedLine]:
        """If this line is a title, its overline (if any) and its underline."""
        above, below = self.lines[self.at - 2], self.lines[self.at]
        if not _ADORNMENT.match(below.text) or len(below.text) < min(display_width(line.text), 4):
            return []
        if (above.indent, above.text) == (below.indent, below.text) and above.end > self.title_end:
            return [above, below]
        return [below] if below.indent == line.indent and not _NO_TITLE.match(line.text) else []

    def _add_title(self, line: IndentedLine, rules: list[IndentedLine]) -> None:
        self.at, self.title_end = self.at + 1, rules[-1].end
        self._add_inline(line.start, line.end)
        self.anchors.append((line.start, line.end))
        self.prose.constrain(TitleAlignment(self.source, line.start, line.end, rules, line.indent - rules[0].indent))

    def _table_lines(self, top: IndentedLine) -> list[IndentedLine]:
        """The lines of the table that starts here, if any.

        A simple table ends at its third border, or at one before a blank line.
        """
        lines, at = self.lines, self.at
        if GRID_BORDER.match(top.text):
            while lines[at].indent == top.indent and lines[at].text.startswith(("+", "|")):
                at += 1
            return [top, *lines[self.at : at]] if at > self.at else []
        borders = int(bool(SIMPLE_BORDER.match(top.text)))
        while borders and at < len(lines) - 1:
            line, at = lines[at], at + 1
            if line.text and line.indent < top.indent:
                break
            is_border = line.indent == top.indent and SIMPLE_BORDER.match(line.text)
            if is_border and ((borders := borders + 1) == 3 or not lines[at].text):
                return [top, *lines[self.at : at]]
        return []

    def _add_table(self, cells: ParsedTable) -> None:
        """Parse each cell as a document. Its parts are added line by line, since a passage must be in source order."""
        parts: list[tuple[int, int, int, str, bool]] = []
        for spans in cells.cells:
            cell = CellText(self.source, spans)
            parser = _RstParser(cell.text, self.depth + 1)
            for start, end, method, is_apart in parser.read().parts():
                parts += [(first, last, line, method, is_apart) for first, last, line in cell.in_source(start, end)]
            self.anchors += [(first, last) for span in parser.anchors for first, last, _ in cell.in_source(*span)]
            cells.table.is_rigid |= parser.has_table
        latest = -1
        for start, end, line, method, is_apart in sorted(parts):
            if is_apart or line != latest:
                self.prose.end_paragraph()
            latest = line
            getattr(self.prose, method)(start, end)
        self.prose.end_paragraph()
        self.prose.constrain(cells.table)

    def _add_block(self, line: IndentedLine) -> None:
        if table := self._table_lines(line):
            self.at, self.has_table = self.at + len(table) - 1, True
            if self.depth >= _MAX_TABLE_DEPTH:
                self.prose.code_block(line.start, table[-1].end)
            else:
                self._add_table((grid_table if line.text[0] == "+" else simple_table)(self.source, table))
        elif found := _DIRECTIVE.match(line.text):
            self._add_directive(line, found[1].lower(), line.after(found.end()))
        elif found := _FOOTNOTE.match(line.text):
            self._add_paragraph(line.after(found.end()), line.indent)
        elif line.text[:3] in ("..", ".. ", "__ "):  # a comment or a target
            self._skip_indented(line.indent)
        elif line.text.startswith(">>>"):
            while self.lines[self.at].text:
                self.at += 1
            self.prose.code_block(line.start, self.lines[self.at - 1].end)
        elif found := _FIELD.match(line.text):
            is_code = _CODE_FIELD.match(found[1])
            self.prose.code_block(line.start, line.end if is_code else line.start + found.end())
            if not is_code:
                self._add_paragraph(line.after(found.end()), line.indent)
        elif found := _OPTIONS.match(line.text):
            self.prose.code_block(line.start, line.start + found.end())
            self._add_paragraph(line.after(found.end()), line.indent)
        else:
            self._add_paragraph(line, line.indent)

    def _add_directive(self, line: IndentedLine, name: str, argument: IndentedLine) -> None:
        if PROSE_ARGUMENT.fullmatch(name):
            if argument.text:
                self._add_paragraph(argument, line.indent)
        elif NAME_ARGUMENT.fullmatch(name):
            while (more := self.lines[self.at]).text and more.indent > line.indent and not _FIELD.match(more.text):
                self.at += 1
            self.prose.code_block(argument.start, self.lines[self.at - 1].end)
        self._add_options(line.indent)
        if name == "glossary" and line.start > self.glossary_end:
            self._add_terms(line.indent)
        if not PROSE_ARGUMENT.fullmatch(name) and not NAME_ARGUMENT.fullmatch(name):
            body = self.lines[self.at].start
            end = self._skip_indented(line.indent)
            if name != "math":
                self.prose.code_block(body, end)

    def _add_terms(self, indent: int) -> None:
        """Mark a glossary's terms as anchors: its least indented lines, each without its sort key."""
        first, self.glossary_end = self.at, self._skip_indented(indent)
        body = [line for line in self.lines[first : self.at] if line.text]
        terms = (line for line in body if line.indent <= body[0].indent)
        self.anchors += [(term.start, term.start + len(term.text.partition(" : ")[0])) for term in terms]
        self.at = first

    def _add_options(self, indent: int) -> None:
        while (line := self.lines[self.at]).indent > indent and (option := _FIELD.match(line.text)):
            self.at += 1
            if option[1] in PROSE_OPTIONS:
                self._add_paragraph(line.after(option.end()), line.indent)
            while self.lines[self.at].text and self.lines[self.at].indent > line.indent:
                self.at += 1

    def _skip_indented(self, indent: int) -> int:
        """Returns where the last line that was skipped ends."""
        end = 0
        while self.at < len(self.lines) - 1 and (not (line := self.lines[self.at]).text or line.indent > indent):
            self.at, end = self.at + 1, line.end if line.text else end
        return end

    def _add_paragraph(self, first: IndentedLine, indent: int) -> None:
        """Add the paragraph that starts at `first`.

        It continues in lines that are indented by `indent`, or by more if it follows a marker such as a field's name.
        A second line that is indented further than the first starts a definition, and so a new paragraph.
        """
        last, least_indent = first, indent + (first.indent > indent)
        while (line := self.lines[self.at]).text and line.indent >= least_indent:
            is_definition = last is first and line.indent > first.indent == indent
            if is_definition or any(marker.match(line.text) for marker in (_RULE, _FIELD, _DIRECTIVE)):
                break
            last, self.at = line, self.at + 1
        self._add_inline(first.start, last.end)
        if last.text.endswith("::"):
            start = self.lines[self.at].start
            end = self._skip_indented(last.indent if last is not first else indent)
            self.prose.code_block(start, end or self._skip_quoted(indent))

    def _skip_quoted(self, indent: int) -> int:
        """Skip a quoted literal block: it is not indented, but each of its lines starts with the same punctuation."""
        marker, end = self.lines[self.at].text[:1], 0
        while _ADORNMENT.match(marker) and (line := self.lines[self.at]).indent == indent and line.text[:1] == marker:
            self.at, end = self.at + 1, line.end
        return end

    def _add_inline(self, start: int, end: int) -> None:
        add_with_markup(self.prose, start, end, self._inline_marks(start, end))
        self.prose.end_paragraph()

    def _inline_marks(self, start: int, end: int) -> Iterator[MarkupSpan]:
        prose, runs = self.prose, []
        for found in _INLINE.finditer(self.source, start, end):
            first, last = found.span()
            if found["run"]:
                runs.append(found.span())
            elif found["escape"]:
                yield first, last - (found[0] != "\\ "), drop
            elif found["cell"]:
                yield first, last, lambda first, last: prose.end_paragraph()
            elif found["symbol"] or found["role"] == "math":
                yield first, last, prose.symbol
            elif found["address"]:
                yield first, last, prose.code
            else:
                yield from self._quoted(found)
        yield from ((*run, drop) for run in paired_emphasis(self.source, runs))

    def _quoted(self, found: re.Match[str]) -> Iterator[MarkupSpan]:
        """Text in backticks is code or a reference's key, except for a link's title and a few roles."""
        first, last = found.span("literal" if found["literal"] else "content")
        yield found.start(), first, drop
        if text := _LINK_TEXT.match(found["content"] or ""):
            last = first + text.end(1)
            self.anchors += [(first, last)] * (found["suffix"] == "_")  # one underscore makes the title a link target
        elif found["role"] not in _PROSE_ROLES:
            yield first, last, self.prose.code
        yield last, found.end(), drop
