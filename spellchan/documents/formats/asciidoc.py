"""AsciiDoc, as Asciidoctor reads it. Blocks are found line by line, and then the inline markup of each paragraph."""

import re
from collections.abc import Iterator
from itertools import cycle

from spellchan.documents.constraints import LineStarts, NonEmptyEmphasis
from spellchan.documents.escaping import Escaping
from spellchan.documents.formats.rst_alignment import IndentedLine, TitleAlignment
from spellchan.documents.markup.prose import LINE, ProseBuilder, add_with_markup, drop, paired_emphasis
from spellchan.documents.markup.tags import TEXT
from spellchan.documents.passages import Format, MarkupSpan, Passage

_DELIMITER = re.compile(r"(?P<opaque>([-./+])\2{3,}+|```[\w+-]*+|[,:]={3,}+)|([=*_])\3{3,}+|--|[|!]={3,}+")
_UNDERLINE = re.compile(r"([-=~^+])\1++")
_ATTRIBUTES = re.compile(r"\[(?:\[[^\]]*+\]|[\w.#%,{\"'].*|)\]")
_OPAQUE_STYLE = re.compile(
    r"\[(?:source|listing|literal|pass|stem|latexmath|asciimath|comment|plantuml|ditaa|graphviz|mermaid|synopsis|,)"
)
_ENTRY = re.compile(r":!?(\w[\w-]*+)!?:(?:\s++(.*))?")
_BLOCK_MACRO = re.compile(r"(\w++)::(?!\s)[^\[]*+\[(.*)\]")
_TITLE = re.compile(r"(?:={1,6}|#{1,6})[ \t]++")
_MARKER = re.compile(
    r"[ \t]*+(?:(?:[*.•-]{1,5}|\d++\.|[A-Za-z]\.|[ivxIVX]++\)|<(?:\d++|\.)>|>)[ \t]++(?:\[[ x*]\] )?"
    r"|(?:NOTE|TIP|IMPORTANT|WARNING|CAUTION): |\.(?=[^\s.]))"
)
_TERM = re.compile(r"(?<=\S)(?::{2,4}|;;)(?!\S)")
_INLINE = re.compile(
    r"""(?=[`+$\[<({\\*_\#^~:;'a-z\d])(?:
      (?P<quote>(?<=["'])`|`(?=["'](?!\w)))
    | (?P<ticks>``?)(?P<code>[^`\s](?:[^`]{0,500}?[^`\s])?)(?:(?P=ticks)|'')
    | (?P<literal>\+\+\+(?s:.){1,2000}?\+\+\+ | \+\+(?s:.){1,500}?\+\+(?<!\wC\+\+) | \$\$(?s:.){1,2000}?\$\$
                | (?<![\w+])\+[^\s+](?:[^+]{0,500}?\S)?\+(?![\w+]) | (?<![\w'])'[\w./-]*+(?:\ [\w./<>-]++)?'(?!\w))
    | \b(?P<macro>footnote|link|xref|image|mailto|https?|ftp|irc|kbd|btn|menu|icon|pass|stem|latexmath|asciimath|anchor
                 |indexterm2?|link[a-z]++):(?!\s)[^\s\[]{0,1000}+(?:\[(?P<label>(?:[^\[\]\\]|\\.|\[[^\[\]]*+\]){0,3000}+)\])?
    | <<[^<>,]{1,200}+(?:,(?P<reference>[^<>]{1,400}+))?>>
    | (?P<hidden>\[\[\[?[^\[\]]{1,200}+\]\]\]? | \(\(\([^()]{1,300}+\)\)\) | \[[.\#]?[\w.\ -]{1,60}+\](?=[*_\#`])
               | \(\(|\)\) | (?<=\s)\+(?![^\r\n]))
    | (?P<symbol>\{[\w:-]{1,80}+\} | \^[^\s^]{1,60}+\^ | ~[^\s~]{1,60}+~ | \\\S | <[\w-]{1,40}+>)
    | (?P<run>\*++|_++|\#++)
    | (?P<term>(?<=\S)(?::{2,4}|;;)(?!\S)) )
    """,
    re.VERBOSE,
)
_CELL = re.compile(r"(?:(?<!\S)(?:(\d{1,3})(?:\.\d++)?[+*])?[\d.+<>^]*+([adehlms])?)?(?<!\\)\|")
_COLUMNS = re.compile(r"""\bcols=(?:"([^"]*+)"|'([^']*+)'|([^,\]]*+))""")
_COLUMN = re.compile(r"(?:^|[,;])\s*+(?:(\d{1,3})\*)?[^a-z,;]*+([a-z]?)")
_LABELLED = ("footnote", "link", "xref", "image", "mailto", "http", "https", "ftp")
_LABEL = re.compile(r'"([^"]*+)"|([^=]*?)\^?(?:,\s*+(?:\d++\s*+(?:,|$)|[\w-]++=)|$)')
_ESCAPING = Escaping(TEXT.pattern, TEXT.read, lambda text: None if re.search(r"[|\[\]]", text) else text)


class AsciiDoc(Format):
    name = "AsciiDoc"
    has_far_markup = True

    def passages(self, block: str, first: bool) -> Iterator[Passage]:
        prose = _AsciiDocParser(block).read()
        prose.constrain(LineStarts(block, 0, len(block), has_markers=True))
        prose.constrain(NonEmptyEmphasis(block, 0, len(block)))
        yield prose.finished(is_code_marked=True)


class _AsciiDocParser:
    """`at` is the index of the next line, and `style` the attribute line that applies to the next block."""

    def __init__(self, source: str) -> None:
        self.source, self.prose, self.at, self.style = source, ProseBuilder(source, _ESCAPING), 0, ""
        self.lines = [IndentedLine(found.start(), 0, found[1].rstrip()) for found in LINE.finditer(source)]
        self.lines += [IndentedLine(len(source), 0, "")] * 2
        self.is_in_table = self.is_code_cell = False
        self.column_styles: Iterator[str] = iter(())

    def read(self) -> ProseBuilder:
        if self.lines[0].text == "---":  # a site generator's front matter
            self.at = 1
            self._skip_to("---")
        while self.at < len(self.lines) - 2:
            line, self.at = self.lines[self.at], self.at + 1
            if line.text:
                self._add_block(line)
        return self.prose

    def _add_block(self, line: IndentedLine) -> None:
        text, is_opaque = line.text, bool(_OPAQUE_STYLE.match(self.style))
        if _ATTRIBUTES.fullmatch(text):
            self.style = self.style if is_opaque else text
        elif entry := _ENTRY.fullmatch(text):
            self.prose.language = (entry[2] or "") if entry[1] == "lang" else self.prose.language
            while self.lines[self.at - 1].text.endswith(" \\"):
                self.at += 1
        elif delimiter := _DELIMITER.fullmatch(text):
            if text[0] == "|":
                self.is_in_table, self.is_code_cell = not self.is_in_table, False
                self.column_styles = cycle(_column_styles(self.style))
            if delimiter["opaque"] or is_opaque or (text[0] == "|" and re.search("format=[ctd]sv", self.style)):
                self._add_opaque_block(line)
            self.style = ""
        elif macro := _BLOCK_MACRO.fullmatch(text):
            if macro[1] == "image" and (label := _LABEL.match(text, *macro.span(2))):
                self._add_inline(*(line.start + edge for edge in label.span(label.lastindex or 0)))
            self.style = "" if macro[1] in ("image", "include") else self.style
        elif text[0] == "." and text[1:2].strip(". "):  # the title of the next block
            self._add_inline(line.start + 1, line.end)
        elif not (text.startswith("//") or text in ("+", "'''", "<<<")):
            self._add_text(line, is_opaque)
            self.style = ""

    def _add_opaque_block(self, opening: IndentedLine) -> None:
        closer = "```" if opening.text[0] == "`" else opening.text
        self.is_in_table &= closer[0] != "|"
        if not self._skip_to(closer):
            self.prose.note("has a block that is never closed, and what follows it was not checked")
        if closer[0] != "/" and not self.style.startswith("[comment"):
            self.prose.code_block(opening.end, self.lines[self.at - 1].start)

    def _skip_to(self, closer: str) -> bool:
        while self.at < len(self.lines) - 2:
            self.at += 1
            if self.lines[self.at - 1].text == closer:
                return True
        return False

    def _add_text(self, line: IndentedLine, is_opaque: bool) -> None:
        following, is_first = self.lines[self.at], not self.prose.has_text
        is_underlined = _UNDERLINE.fullmatch(following.text) and abs(len(following.text) - len(line.text)) <= 1
        title = _TITLE.match(line.text)
        if title or (is_underlined and not is_opaque and not line.text[0].isspace()):
            self._add_inline(start := line.start + (title.end() if title else 0), line.end)
            self.prose.anchor(start, line.end)
            if not title:
                self.prose.constrain(TitleAlignment(self.source, start, line.end, [following], 0))
                self.at += 1
            if is_first and (line.text if title else following.text).startswith("= " if title else "="):
                self._skip_authors()
            return
        marker = _MARKER.match(line.text)
        is_literal = is_opaque or (
            line.text[0] in " \t" and not (marker or self.is_in_table or _TERM.search(line.text))
        )
        while self._goes_on(self.lines[self.at].text, is_literal):
            self.at += 1
        if not is_literal:
            self._add_inline(line.start + (marker.end() if marker else 0), self.lines[self.at - 1].end)
        elif not self.style.startswith("[comment"):
            self.prose.code_block(line.start, self.lines[self.at - 1].end)

    def _skip_authors(self) -> None:
        """The two lines after a document's title, unless they are a sentence."""
        for _ in range(2):
            text = self.lines[self.at].text
            self.at += (
                bool(text) and text[0] not in ":[/" and "::" not in text and not re.search("(?: [a-z]+){3}", text)
            )

    def _goes_on(self, text: str, is_literal: bool) -> bool:
        if not text or text == "+" or _DELIMITER.fullmatch(text) or _ATTRIBUTES.fullmatch(text):
            return False
        return is_literal or not (
            text.startswith("//") or _BLOCK_MACRO.fullmatch(text) or _ENTRY.fullmatch(text) or _MARKER.match(text)
        )

    def _add_inline(self, start: int, end: int) -> None:
        for cell in _CELL.finditer(self.source, start, end) if self.is_in_table else ():
            self._add_paragraph(start, cell.start())
            styles = [next(self.column_styles, "") for _ in range(int(cell[1] or 1) or 1)]
            start, self.is_code_cell = cell.end(), (cell[2] or styles[0]) in ("m", "l")
        self._add_paragraph(start, end)

    def _add_paragraph(self, start: int, end: int) -> None:
        if self.is_code_cell:
            self.prose.code_block(start, end)
        else:
            add_with_markup(self.prose, start, end, self._marks(start, end))
        self.prose.end_paragraph()

    def _marks(self, start: int, end: int) -> list[MarkupSpan]:
        prose, marks, runs = self.prose, list[MarkupSpan](), []
        for found in _INLINE.finditer(self.source, start, end):
            first, last = found.span()
            label = found["macro"] in _LABELLED and found["label"] and found.span("label")
            if label and found["macro"] != "footnote":
                shown = _LABEL.match(self.source, *label)
                label = shown.span(shown.lastindex or 0) if shown else None
            if inner := label or (found["reference"] and found.span("reference")):
                edge = (lambda start, end: prose.end_paragraph()) if found["macro"] in ("footnote", "image") else drop
                marks += [(first, inner[0], edge), *self._marks(*inner), (inner[1], last, edge)]
            elif found["code"]:
                marks += [
                    (first, found.start("code"), drop),
                    (*found.span("code"), prose.code),
                    (found.end("code"), last, drop),
                ]
            elif found["run"]:
                runs.append(found.span())
            elif found["term"]:
                marks.append((first, last, lambda start, end: prose.end_paragraph()))
            else:
                action = drop if found["hidden"] or found["quote"] else prose.code if found["literal"] else prose.symbol
                marks.append((first, last, action))
        return marks + [(*run, drop) for run in paired_emphasis(self.source, runs)]


def _column_styles(attributes: str) -> list[str]:
    """A letter or "" for each column of a table: `2*,1m` gives "", "" and "m"."""
    columns = found[found.lastindex or 0] if (found := _COLUMNS.search(attributes)) else ""
    return [style for count, style in _COLUMN.findall(columns) for _ in range(int(count or 1))]
