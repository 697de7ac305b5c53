"""Source code. Comments and docstrings are prose. So are strings that read as sentences, which are never written."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import takewhile

from spellchan.documents.code.comments import Line, add_comment, add_inline, is_licence
from spellchan.documents.code.languages import is_generated, language_named
from spellchan.documents.code.lexing import CodeSpan, spans_in
from spellchan.documents.code.marks import GO_OUTPUT
from spellchan.documents.constraints import Constraint, Surroundings
from spellchan.documents.escaping import Escaping
from spellchan.documents.markup.prose import LINE, ProseBuilder
from spellchan.documents.passages import Format, Passage
from spellchan.text.splicing import Splice

LARGEST_SOURCE = 5_000_000  # characters

# No replacement may end its comment or its string.
_ESCAPING = Escaping(None, str, lambda text: None if re.search(r'[\\*/?"\r\n\u2028\u2029]', text) else text)
_LINE_MARKER = re.compile(r"(?://++[!<]?+<?|#++[':]?|--++)")
_MARKED_LINE = re.compile(rf"[ \t]*+{_LINE_MARKER.pattern}([^\r\n]*+)")
_OPENER = re.compile(r"""/\*++[!<]?<?|=begin.*|[A-Za-z@$#]{0,3}("{3}|'{3}|["'`])""")
_CLOSER = re.compile(r"""(?:\*+/|=end.*|"{3}|'{3}|["'`]#*)\Z""")
_MARGIN = re.compile(r"[ \t]*+\*++(?!\S)")
_ONE_LINE_END = re.compile(r"[ \t]*+(?:\r\n?|\n)([ \t]*+)")
_FOR_A_PROGRAM = re.compile(r"""/\*(?:\+|!\d)|#!|#\|""")  # SQL's hints, the interpreter, and Quarto's options
_CGO = re.compile(r'\s*+import\s*+"C"')
_VARIABLE = re.compile(r"\b[b-zB-Z]\b")
_WORD = r"[A-Za-z][a-z']*+[,.:;!?]?"
_SENTENCE = re.compile(rf"(?<![^\s\"'`]){_WORD}(?: ++{_WORD}){{3}}(?![^\s\"'`\\])")
_NOT_A_SENTENCE = re.compile(
    r"[{};]\s*+[\r\n]|\b(?:SELECT|FROM|WHERE|CREATE)\b|</\w|[\r\n]\s*+(?:def|import|class) |\\[sdwb][*+]"
)


@dataclass(frozen=True)
class SourceCode(Format):
    language: str
    name = "source code"

    def passages(self, block: str, first: bool) -> Iterator[Passage]:
        language = language_named(self.language)
        assert language
        if len(block) > LARGEST_SOURCE or is_generated(block):
            cause = f"has over {LARGEST_SOURCE:,} characters" if len(block) > LARGEST_SOURCE else "is generated"
            yield Passage(notes=[f"{cause}, and was not checked"])
            return
        prose, done, has_code = ProseBuilder(block, _ESCAPING), 0, False
        for group in _grouped(block, spans_in(block, language)):
            (start, _, kind), end = group[0], group[-1].end
            if kind == "string" and (
                not _SENTENCE.search(block, start, end) or _NOT_A_SENTENCE.search(block, start, end)
            ):
                continue
            has_code |= _add_code(prose, done, start)
            spans = takewhile(lambda span: language.name != "go" or not GO_OUTPUT.match(block, span.start), group)
            done, lines = end, [line for span in spans for line in _lines(block, span)]
            if kind == "comment":
                if not ((not has_code and is_licence(block[start:end])) or _CGO.match(block, end)):
                    add_comment(prose, lines)
                continue
            prose.constrain((_Docstring if kind == "docstring" else _StringText)(block, start, end))
            if len(lines) > 1 or kind == "docstring":
                add_comment(prose, lines)
            elif lines:
                add_inline(prose, *lines[0])
        _add_code(prose, done, len(block))
        prose.constrain(_Program(block, 0, len(block)))
        yield prose.finished(is_code_marked=True)


class OpaqueCode(Format):
    """Code that is read only for the words that it adds to the project's."""

    name = "code"
    has_comments = False

    def passages(self, block: str, first: bool) -> Iterator[Passage]:
        prose = ProseBuilder(block)
        prose.code_block(0, len(block))
        yield prose.finished(is_code_marked=True)


class _StringText(Constraint):
    def obstacle(self, splices: Sequence[Splice], made: Sequence[Splice], surroundings: Surroundings) -> str:
        return "it is in a string, on which the program may depend"


class _Docstring(Constraint):
    def obstacle(self, splices: Sequence[Splice], made: Sequence[Splice], surroundings: Surroundings) -> str:
        quote, is_tripled = self.source[self.end - 1], self.source.endswith(("'''", '"""'), self.start, self.end)
        ends_it = any(quote in text and (not is_tripled or end >= self.end - 3) for _, end, text in splices)
        return "its apostrophe would end the docstring" if ends_it else ""


class _Program(Constraint):
    def obstacle(self, splices: Sequence[Splice], made: Sequence[Splice], surroundings: Surroundings) -> str:
        if self.source.isascii() and not all(splice.text.isascii() for splice in splices):
            return "the file is ASCII, as its compiler may need"
        is_variable = _VARIABLE.match(self.source, splices[0].start) and splices[-1].end == splices[0].start + 1
        return "a single letter may be a variable" if is_variable and len(splices[0].text) > 1 else ""


def _add_code(prose: ProseBuilder, start: int, end: int) -> bool:
    """Returns whether there was any."""
    if (code := prose.source[start:end].strip()) and code != "<?php":
        prose.program(start, end)
        return True
    return False


def _grouped(source: str, spans: Sequence[CodeSpan]) -> Iterator[list[CodeSpan]]:
    """Comments in lines that follow each other are one text, if they start in the same column."""
    group: list[CodeSpan] = []
    for span in spans:
        last = group[-1] if group else None
        between = last and last.kind == span.kind == "comment" and _ONE_LINE_END.fullmatch(source, last.end, span.start)
        if last and not (between and _starts_in_column(source, last.start, len(between[1]))):
            yield group
            group = []
        group.append(span)
    yield from filter(None, [group])


def _starts_in_column(source: str, start: int, column: int) -> bool:
    return start == column or (start > column and source[start - column - 1] in "\r\n")


def _lines(source: str, span: CodeSpan) -> Iterator[Line]:
    """Without the delimiters, and the stars in the margin of a block."""
    start, end, kind = span
    if kind == "comment" and _FOR_A_PROGRAM.match(source, start):
        return
    if _LINE_MARKER.match(source, start, end):  # a grammar may give several lines as one comment
        yield from (line.span(1) for line in _MARKED_LINE.finditer(source, start, end))
        return
    if opener := _OPENER.match(source, start, end):
        closer = _CLOSER.search(source, max(opener.end(), end - 100), end)
        start, end = opener.end(), closer.start() if closer else end
    for line in LINE.finditer(source, start, end):
        margin = _MARGIN.match(source, line.start(), line.end(1)) if kind == "comment" else None
        if line[0]:
            yield margin.end() if margin else line.start(), line.end(1)
