"""reStructuredText, with Sphinx's directives and roles.

docutils gives no offsets, and drops the directives that it does not know, so the blocks are found here by their
indentation. A directive that is not known to hold prose is taken for code.
"""

import re
from collections.abc import Iterator
from typing import NamedTuple

from spellchan.documents.passages import Format, Mark, Passage
from spellchan.documents.prose import LINE, Prose, drop, lay_out, paired_emphasis

# Directives whose argument is prose as their body is, and those whose argument is a name or a signature.
_TITLED = re.compile(
    "admonition|attention|caution|danger|error|hint|important|note|tip|warning|seealso|todo|topic|sidebar|rubric"
    "|epigraph|highlights|pull-quote|centered|(?:list-)?table|dropdown|card|version(?:added|changed|removed)|deprecated"
)
_NAMED = re.compile(
    r"\w+:[\w:]+|auto(?!summary)\w+|function|class|(?:class|static)?method|attribute|property|data|exception|decorator"
    "|module|describe|object|option|cmdoption|envvar|confval|setting|figure|image|only|container|compound|glossary"
    r"|hlist|rst-class|(?:group-)?tabs?|tab-\w+|grid[\w-]*"
)
_DIRECTIVE = re.compile(r"\.\.\s+(?:\|[^|]+\|\s+)?([\w:+.-]+?) ?::(?:\s+|$)")
_FOOTNOTE = re.compile(r"\.\.\s+\[[^\]\s]+\]\s+")
_FIELD = re.compile(r":((?:[^:`\\]|\\.)++):(?:\s+|$)")
_PROSE_OPTIONS = ("alt", "caption", "synopsis")
_CODE_FIELD = re.compile(r"(?:r|var)?type\b|meta\b")
_BULLET = re.compile(r"(?:(?:[-*+•]|\(?(?:\d+|#)[.)]|\([a-z]\)|\|(?!.*\|$))(?:\s+|$))+")
_RULE = re.compile(r"([!-/:-@\[-`{-~])\1{2,}+[-=+ ]*+$|\+[-=+]++$")
_INLINE = re.compile(
    r"""(?=[`:|\[\\*_\sh])(?:
      ``(?P<literal>\S(?s:.{0,2000}?))``(?!`)
    | (?::(?P<role>[\w:.+-]{1,40}):|(?<!\w)_)?`(?P<content>[^`]{1,2000}+)`(?P<suffix>__?|:[\w:.+-]+:)?
    | (?P<symbol>\|[^|\s][^|\n]{0,80}+(?<!\s)\|_{0,2} | \[[\w#*.-]++\]_)
    | (?P<address>\bhttps?://[^\s<>]++)
    | (?P<escape>\\.)
    | (?P<run>\*++)
    | (?P<cell>(?<!\S)\|(?!\S) | (?<=\S)[ ]{3,}+) )
    """,
    re.VERBOSE,
)
_TITLE = re.compile(r"[^<]+?(?=\s+<[^<>]+>$)")
_PROSE_ROLES = ("emphasis", "strong", "dfn")


class RestructuredText(Format):
    name = "reStructuredText"

    def passages(self, block: str, first: bool) -> Iterator[Passage]:
        yield _Reader(block).read()


class _Line(NamedTuple):
    start: int  # of `text`, which is the line without the blanks around it
    indent: int
    text: str

    @property
    def end(self) -> int:
        return self.start + len(self.text)

    def after(self, length: int) -> "_Line":
        return _Line(self.start + length, self.indent + length, self.text[length:])


class _Reader:
    def __init__(self, source: str) -> None:
        self.source, self.prose, self.at = source, Prose(source), 0
        self.lines = []
        for found in LINE.finditer(source):
            margin = found[1][: len(found[1]) - len(found[1].lstrip())]
            self.lines.append(_Line(found.start() + len(margin), len(margin.expandtabs()), found[1].strip()))
        self.lines.append(_Line(len(source), 0, ""))

    def read(self) -> Passage:
        while self.at < len(self.lines) - 1:
            line = self.lines[self.at]
            self.at += 1
            if line.text and not _RULE.match(line.text):
                self._add_block(line.after(bullet.end()) if (bullet := _BULLET.match(line.text)) else line)
        return self.prose.finished()

    def _add_block(self, line: _Line) -> None:
        if found := _DIRECTIVE.match(line.text):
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
        else:
            self._add_paragraph(line, line.indent)

    def _add_directive(self, line: _Line, name: str, argument: _Line) -> None:
        if _TITLED.fullmatch(name):
            if argument.text:
                self._add_paragraph(argument, line.indent)
        elif _NAMED.fullmatch(name):
            while (more := self.lines[self.at]).text and more.indent > line.indent and not _FIELD.match(more.text):
                self.at += 1
            self.prose.code_block(argument.start, self.lines[self.at - 1].end)
        self._add_options(line.indent)
        if not _TITLED.fullmatch(name) and not _NAMED.fullmatch(name):
            body = self.lines[self.at].start
            end = self._skip_indented(line.indent)
            if name != "math":
                self.prose.code_block(body, end)

    def _add_options(self, indent: int) -> None:
        while (line := self.lines[self.at]).indent > indent and (option := _FIELD.match(line.text)):
            self.at += 1
            if option[1] in _PROSE_OPTIONS:
                self._add_paragraph(line.after(option.end()), line.indent)
            while self.lines[self.at].text and self.lines[self.at].indent > line.indent:
                self.at += 1

    def _skip_indented(self, indent: int) -> int:
        """Returns where the last line that was skipped ends."""
        end = 0
        while self.at < len(self.lines) - 1 and (not (line := self.lines[self.at]).text or line.indent > indent):
            self.at, end = self.at + 1, line.end if line.text else end
        return end

    def _add_paragraph(self, first: _Line, indent: int) -> None:
        """Its lines are at least as far in as `indent`. One that is further in than a term is its definition."""
        last = first
        while (line := self.lines[self.at]).text and line.indent >= indent:
            is_definition = last is first and line.indent > first.indent == indent
            if is_definition or any(sign.match(line.text) for sign in (_RULE, _FIELD, _DIRECTIVE)):
                break
            last, self.at = line, self.at + 1
        lay_out(self.prose, first.start, last.end, self._inline_marks(first.start, last.end))
        self.prose.end_paragraph()
        if last.text.endswith("::"):
            start = self.lines[self.at].start
            self.prose.code_block(start, self._skip_indented(last.indent if last is not first else indent))

    def _inline_marks(self, start: int, end: int) -> Iterator[Mark]:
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

    def _quoted(self, found: re.Match[str]) -> Iterator[Mark]:
        """Between backticks only a link's title is prose: anything else is code, or the key of a reference."""
        first, last = found.span("literal" if found["literal"] else "content")
        yield found.start(), first, drop
        if title := _TITLE.match(found["content"] or ""):
            last = first + title.end()
        elif found["role"] not in _PROSE_ROLES:
            yield first, last, self.prose.code
        yield last, found.end(), drop
