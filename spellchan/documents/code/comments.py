"""The prose of a comment or a docstring.

Authors mix the conventions of Markdown, reST, Javadoc, Doxygen and their like, and many comments follow none. So one
reader knows the marks of them all. It sorts the lines into prose, code and lines for tools, and then finds the inline
markup of the prose.
"""

import re
from collections.abc import Sequence

from spellchan.documents.code import marks
from spellchan.documents.markup.prose import ProseBuilder

Line = tuple[int, int]  # a span of the source, after the comment's marker

_INDENT_OF_CODE = 4


def add_comment(prose: ProseBuilder, lines: Sequence[Line]) -> None:
    source, closer, literal_indent = prose.source, None, -1
    is_after_blank, margin, skips_paragraph, awaits_tag = True, None, False, False
    has_licence = bool(lines) and is_licence(source[lines[0][0] : lines[-1][1]])
    for start, end in lines:
        whole = source[start:end]
        if not (text := whole.strip()):
            is_after_blank, skips_paragraph = True, False
            prose.end_paragraph()
            continue
        lead = len(whole) - len(whole.lstrip())
        indent = len(whole[:lead].expandtabs(_INDENT_OF_CODE + 1))
        margin = indent if margin is None else margin
        if closer:
            closer = None if closer.search(text) else closer
        elif awaits_tag and not marks.TAG_LINE.match(text):
            pass
        elif not (skips_paragraph or 0 <= literal_indent < indent):
            closer, awaits_tag = _closer_of(text), bool(marks.UNTIL_TAG.match(text))
            literal_indent = indent if marks.LITERAL_FOLLOWS.search(text) else -1
            skips_paragraph = bool(marks.UNTIL_BLANK.match(text) or (has_licence and is_licence(text)))
            is_set_off = is_after_blank and indent >= margin + _INDENT_OF_CODE and not marks.SENTENCE.search(text)
            is_set_off |= source.startswith("//\t", start - 2)  # Go's blocks of code
            if not (closer or awaits_tag or skips_paragraph or is_set_off or _is_not_prose(text)):
                if indent < margin:
                    prose.end_paragraph()
                add_line(prose, start + lead, start + lead + len(text))
                is_after_blank, margin = False, indent
                continue
            is_after_blank = is_set_off
        prose.end_paragraph()
    prose.end_paragraph()


def _closer_of(line: str) -> re.Pattern[str] | None:
    """What ends the run of code that this line opens."""
    fences = marks.FENCES if marks.MAY_OPEN.search(line) else ()
    return next((closing for opening, closing in fences if opening.match(line)), None)


def is_licence(text: str) -> bool:
    text = text.lower()
    return any(clue in text for clue in marks.LICENCE_CLUES) and bool(
        marks.LICENCE.search(text)
    )  # the clues are quicker


def _is_not_prose(text: str) -> bool:
    if marks.FOR_TOOLS.match(text) or marks.NAME_LINE.match(text) or marks.SURELY_CODE.match(text):
        return True
    return bool(marks.LIKE_CODE.search(text)) and not marks.SENTENCE.search(marks.QUOTED.sub('""', text))


def add_line(prose: ProseBuilder, start: int, end: int) -> None:
    """Its sentence goes on in the next line, unless that opens an item."""
    source = prose.source
    if lead := marks.LEAD.match(source, start, end):
        prose.end_paragraph()
        start = lead.end()
    if pragma := marks.TRAILING_PRAGMA.search(source, start, end):
        end = pragma.start()
    add_inline(prose, start, end)
    prose.gap("\n")


def add_inline(prose: ProseBuilder, start: int, end: int) -> None:
    for found in marks.INLINE.finditer(prose.source, start, end):
        prose.text(start, found.start())
        start = found.end()
        if found["code"]:
            prose.code(*found.span())
        elif found["symbol"]:
            prose.symbol(*found.span())
        elif found["gap"]:
            prose.end_paragraph()
    prose.text(start, end)
