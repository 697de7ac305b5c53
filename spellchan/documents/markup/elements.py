"""Interpret HTML tags, in a page or within Markdown: which end a paragraph, hold code or set a language.

Tags need not match up.
"""

from collections import Counter
from functools import partial
from typing import NamedTuple

from spellchan.documents.constraints import UnquotedAttribute
from spellchan.documents.markup.formulas import has_words
from spellchan.documents.markup.prose import Lookahead, ProseBuilder
from spellchan.documents.markup.tags import Tag
from spellchan.documents.markup.templates import IN_TAG, IN_VALUE, Templates
from spellchan.documents.offset_map import Fragment
from spellchan.documents.passages import MarkupSpan
from spellchan.text.patterns import pattern

_INLINE = pattern(
    "a|abbr|b|bd[io]|big|cite|data|del|dfn|em|font|i|ins|label|mark|nobr|q|s|small|span|strike|strong|time|u|wbr"
)
_INLINE_CODE = frozenset(("code", "kbd", "samp", "tt", "var"))
_BLOCK_CODE = frozenset(("pre", "xmp", "listing", "codeblock", "syntaxhighlighter"))  # the last two are MDX's
_SYMBOLS = frozenset(("math", "sub", "sup", "rt"))
_HIDDEN = frozenset(("script", "style", "textarea", "svg"))
_RAW = frozenset(("script", "style", "textarea", "pre"))  # if never closed, these run on to the end
_NOT_PROSE = _INLINE_CODE | _BLOCK_CODE | _SYMBOLS | _HIDDEN
_VOID = frozenset(("br", "hr", "img", "input", "link", "meta", "wbr", "area", "source", "col", "embed", "track"))
_HEADINGS = frozenset(("h1", "h2", "h3", "h4", "h5", "h6"))
# For each start tag, the open elements that it closes, because their end tags are optional.
_BLOCKS = "p div ul ol dl table pre blockquote hr section article aside header footer nav main figure form details"
_IMPLIED_ENDS = {
    **dict.fromkeys((*_BLOCKS.split(), *_HEADINGS), ("p",)),
    **dict.fromkeys(("dt", "dd"), ("p", "dt", "dd")),
    **dict.fromkeys(("td", "th"), ("p", "td", "th")),
    "tr": ("p", "td", "th", "tr"),
    "li": ("p", "li"),
    "option": ("option",),
}
_NO_LANGUAGE = "zxx"  # ISO 639's code for text in no language

_BRACES = r"\{(?:[^{}]++|\{(?:[^{}]++|\{[^{}]*+\})*+\})*+\}"  # a JSX attribute may hold any code
_VALUE = rf"""(?:"(?:[^"{{<]++|{IN_TAG}|[{{<])*+"|'(?:[^'{{<]++|{IN_TAG}|[{{<])*+'|{_BRACES})"""
_TAG = pattern(
    rf"<(/?)([A-Za-z][\w:.-]*+|(?=\{{\{{))(?=[\s/>{{]|<[?%])(?:[^<>={{]++|=\s*+{_VALUE}|{IN_TAG}|[={{]){{0,400}}+>"
)
_DECLARATION = pattern(r"<![A-Za-z][^<>]*+>")
_ENCLOSURES = {"<!--": "-->", "<![CDATA[": r"\]\]>"}
_UNCHECKED = pattern(r"""\s(?:translate=["']?no|spellcheck=["']?false)""")
_CODE_CLASS = pattern(r"""\sclass=["'](?:[^"']* )?(?:math|katex|arithmatex|pre|notranslate)["' ]""")


class _OpenElement(NamedTuple):
    name: str
    outer_language: str
    content_start: int  # 0 for a heading with an id of its own, which links do not name by its words


class HtmlElements:
    """Adds tags to a passage, and tracks the open elements with their languages."""

    def __init__(self, prose: ProseBuilder) -> None:
        self._prose, self._source = prose, prose.source
        self._open: list[_OpenElement] = []
        self._depths: Counter[str] = Counter()
        self._heading_end = 0
        self.lookahead = Lookahead(prose.source)
        self._templates = Templates(prose, self.lookahead)

    def markup_at(self, start: int, limit: int = 0) -> MarkupSpan | None:
        """The tag, comment or template field that starts here, with its content if that is not prose.

        A comment or a script that is never closed runs on to `limit`. With no limit, it is not taken for markup.
        """
        source = self._source
        if source.startswith("<!", start):
            closer = next((closer for opener, closer in _ENCLOSURES.items() if source.startswith(opener, start)), "")
            found = self.lookahead.find(closer, start + 2) if closer else _DECLARATION.match(source, start)
            end = found.end() if found else closer and self._unclosed("a comment", limit)
            return (start, end, lambda start, end: self._prose.gap()) if end else None
        if source[start] != "<" or not (found := _TAG.match(source, start)):
            return self._templates.markup_at(start)
        tag = Tag(source, start, found.end(), found[2].lower(), bool(found[1]))
        is_complete = tag.closing or tag.name in _VOID or found[0].endswith("/>")
        if tag.name in _NOT_PROSE and not is_complete and (mark := self._non_prose_span(tag, limit)):
            return mark
        return start, tag.end, partial(self._add_tag, tag, is_complete)

    def open(self, name: str, language: str, content_start: int = 0) -> None:
        """`language`, if not empty, applies until the element is closed."""
        self._open.append(_OpenElement(name, self._prose.language, content_start))
        self._depths[name] += 1
        self._prose.language = language or self._prose.language

    def close(self, name: str) -> int:
        """Close an element and all that is still open in it. Returns where its content starts, or 0."""
        while self._depths[name]:
            element = self._open.pop()
            self._depths[element.name] -= 1
            self._prose.language = element.outer_language
            if element.name == name:
                return element.content_start
        return 0

    def _non_prose_span(self, tag: Tag, limit: int) -> MarkupSpan | None:
        if not (closer := self.lookahead.find(rf"(?i)</{tag.name}\s*+>", tag.end)):
            is_raw = tag.name in _RAW and limit > tag.end
            end = self._unclosed(f"a <{tag.name}>", limit) if is_raw else 0
            return (tag.start, end, partial(self._add_non_prose, tag, end)) if end else None
        if tag.name in ("sub", "sup") and has_words(self._source[tag.end : min(closer.start(), tag.end + 200)]):
            return None  # used for small print, not for an index or an exponent
        return tag.start, closer.end(), partial(self._add_non_prose, tag, closer.start())

    def _unclosed(self, what: str, limit: int) -> int:
        if limit:
            self._prose.note(f"has {what} that is never closed, and what follows it was not checked")
        return limit

    def _add_non_prose(self, tag: Tag, content_end: int, start: int, end: int) -> None:
        prose = self._prose
        if tag.name in _SYMBOLS:
            prose.gap(" " * (tag.name == "math"))
            return prose.symbol(start, end)
        if tag.name not in _INLINE_CODE:
            self._close_implied(tag.name)
            prose.end_paragraph()
        if tag.name in _HIDDEN:
            return
        done = tag.end
        for inner in _TAG.finditer(self._source, done, content_end):
            prose.code(done, inner.start())
            done = inner.end()
        prose.code(done, content_end)
        if tag.name in _BLOCK_CODE:
            prose.end_paragraph()

    def _add_tag(self, tag: Tag, is_complete: bool, start: int, end: int) -> None:
        prose = self._prose
        if tag.name == "br":
            prose.gap("\n")
        elif not _INLINE.fullmatch(tag.name):
            prose.end_paragraph()
        if tag.closing:
            if (content_start := self.close(tag.name)) > self._heading_end and tag.name in _HEADINGS:
                prose.anchor(content_start, start)
                self._heading_end = start
            return
        self._close_implied(tag.name)
        self.open(tag.name, _language(tag), 0 if tag.name in _HEADINGS and tag.attribute("id") else end)
        if alt := tag.attribute("alt"):
            self._add_value(alt)
        if is_complete:
            self.close(tag.name)

    def _close_implied(self, name: str) -> None:
        while self._open and self._open[-1].name in _IMPLIED_ENDS.get(name, ()):
            self.close(self._open[-1].name)

    def _add_value(self, value: Fragment) -> None:
        """Add an attribute's value as a paragraph of its own."""
        prose, source, done = self._prose, self._source, value.start
        if source[done - 1] not in "\"'":
            prose.constrain(UnquotedAttribute(source, value.start, value.end))
        for field in IN_VALUE.finditer(source, done, value.end):
            prose.add(Fragment(source, done, field.start(), value.escaping))
            prose.symbol(*field.span())
            done = field.end()
        prose.add(Fragment(source, done, value.end, value.escaping))
        prose.end_paragraph()


def _language(tag: Tag) -> str:
    """The language that a tag sets, or "" if it sets none."""
    source, span = tag.source, (tag.start, tag.end)
    if source.find("=", *span) < 0:
        return ""
    if tag.name not in ("html", "body") and (
        _UNCHECKED.search(source, *span) or (tag.name in ("span", "div") and _CODE_CLASS.search(source, *span))
    ):
        return _NO_LANGUAGE
    language = tag.value("lang") or tag.value("xml:lang")
    return language if language[:1].isalpha() else ""  # not a template's field
