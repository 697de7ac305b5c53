"""Directives to the checker in a document's comments: `spellchan: off`, `on`, `ignore-line` and `words A B`.

Every format's parser drops comments. So `spellchan:` is a directive if a comment marker precedes it on its line and it
is in neither the prose nor the code. This one rule serves all formats, and lets a page show a directive as an example.
Plain text has no comments to drop, so there the marker must come directly before it.
"""

import re
from bisect import bisect_right
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from spellchan.decoding.pipeline import Span
from spellchan.documents.escaping import SYMBOL
from spellchan.documents.passages import Format, Passage
from spellchan.text.code import code_spans
from spellchan.text.lines import Lines
from spellchan.text.patterns import pattern
from spellchan.text.splicing import blanked, merged

DIRECTIVE_PREFIX = "spellchan:"

_OPENERS = r"<!--|/\*|//|\{|[%#;]|\.\.|--|\]:|^\s*(?:NOTE\b|Comment:)|^[\s>*]*$"
_IN_COMMENT = pattern(_OPENERS)
_OPENS_COMMENT = pattern(rf"(?:{_OPENERS})\W*$")  # for plain text
_DIRECTIVE = pattern(rf"(?<!\w){DIRECTIVE_PREFIX}:?[ \t]*+((?:\w+(?:-\w+)*)?)((?:(?!-->|\*/|[#%]?\}}|[%?]>)[^\r\n])*+)")
_LETTER = pattern(r"[^\W_]")
_LOOK_BACK = 500
_NAMES = ("off", "on", "ignore-line", "words")
_HINT = f"write {DIRECTIVE_PREFIX} {', '.join(_NAMES)} A B"


class _Directive(NamedTuple):
    name: str
    argument: str
    start: int
    end: int


def follow_directives(source: str, format: Format, passages: Sequence[Passage]) -> None:
    """Set `silenced` and `words` in the passages of `source`, and note any unknown directive."""
    if DIRECTIVE_PREFIX not in source or not format.has_comments or not passages:
        return
    lines, is_plain = Lines(source), format.name == "text"
    shown = source if is_plain else _shown(source, passages)
    directives = list(_directives(lines, blanked(source, code_spans(source)) if is_plain else shown, is_plain))
    own = [(one.start, one.end) for one in directives if is_plain and one.name in _NAMES]
    silenced = merged([*own, *_silenced(directives, lines, blanked(shown, own))])
    arguments = (one.argument for one in directives if one.name == "words")
    words = tuple(word for argument in arguments for word in re.findall(r"\w(?:[^\s,]*[\w+#])?", argument))
    for passage in passages:
        passage.silenced, passage.words = list(_in_passage(passage, silenced)), words
    passages[0].notes += [
        f"has an unknown directive on line {lines.position(one.start)[0] + 1}: {_HINT}"
        for one in directives
        if one.name not in _NAMES and not is_plain
    ]


def _shown(source: str, passages: Sequence[Passage]) -> str:
    """The source, with everything blanked out that is neither prose nor code."""
    shown = [" "] * len(source)
    for _, fragment in (pair for passage in passages for pair in passage.fragments()):
        if fragment.escaping is not SYMBOL:
            shown[fragment.start : fragment.end] = source[fragment.start : fragment.end]
    return "".join(shown)


def _directives(lines: Lines, shown: str, is_plain: bool) -> Iterator[_Directive]:
    for found in _DIRECTIVE.finditer(lines.text):
        start = found.start()
        before = lines.text[max(lines.span(lines.position(start)[0])[0], start - _LOOK_BACK) : start]
        if (shown[start] != " ") == is_plain and (_OPENS_COMMENT if is_plain else _IN_COMMENT).search(before):
            yield _Directive(found[1].lower(), found[2], *found.span())


def _silenced(directives: Sequence[_Directive], lines: Lines, shown: str) -> Iterator[Span]:
    """The spans of the source in which nothing is to be reported."""
    off, prose = None, -1
    for name, _, start, _ in directives:
        if name == "off" and off is None:
            off = start
        elif name == "on" and off is not None:
            yield off, start
            off = None
        elif name == "ignore-line":
            # On a line of its own, as reStructuredText requires, it applies to the next line that has text.
            line_start = lines.span(lines.position(start)[0])[0]
            if prose < line_start:
                prose = found.start() if (found := _LETTER.search(shown, line_start)) else len(shown)
            yield lines.span(lines.position(prose)[0])
    if off is not None:
        yield off, len(shown)


def _in_passage(passage: Passage, spans: list[Span]) -> Iterator[Span]:
    """Map spans of the source to spans of the passage's text."""
    ends = [end for _, end in spans]
    for offset, fragment in passage.fragments():
        index = bisect_right(ends, fragment.start)
        while index < len(spans) and spans[index][0] < fragment.end:
            start, end = spans[index]
            yield (
                offset + fragment.text_offset(max(start, fragment.start)),
                offset + fragment.text_offset(min(end, fragment.end)),
            )
            index += 1
