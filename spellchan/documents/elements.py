"""What HTML's elements mean for the prose around them, in a page or within Markdown. Tags need not match up."""

import re
from collections import Counter
from functools import partial

from spellchan.documents.passages import Mark
from spellchan.documents.prose import Finder, Prose
from spellchan.documents.tags import Tag
from spellchan.text.patterns import pattern

_INLINE = pattern(
    "a|abbr|b|bd[io]|big|cite|data|del|dfn|em|font|i|ins|label|mark|nobr|q|s|small|span|strike|strong|time|u|wbr"
)
_INLINE_CODE = frozenset(("code", "kbd", "samp", "tt", "var"))
_SYMBOLS = frozenset(("math", "sub", "sup", "rt"))
_HIDDEN = frozenset(("script", "style", "textarea", "svg"))
_EMPTY = frozenset(("br", "hr", "img", "input", "link", "meta", "wbr", "area", "source"))
_SELF_ENDING = frozenset(("p", "li", "dt", "dd", "td", "th", "option"))
_NO_LANGUAGE = "zxx"

_BRACES = r"\{(?:[^{}]|\{(?:[^{}]|\{[^{}]*+\})*+\})*+\}"  # JSX's attributes hold any code
_TAG = pattern(rf"""<(/?)([A-Za-z][\w:.-]*+)(?=[\s/>])(?:=\s*+(?:"[^"]*+"|'[^']*+'|{_BRACES})|[^<>])*+>""")
_DECLARATION = pattern(r"<![A-Za-z][^<>]*+>")
_ENCLOSURES = {"<!--": "-->", "<![CDATA[": "]]>", "<?": "?>", "<%": "%>", "{{": "}}", "{%": "%}", "{#": "#}"}
_UNCHECKED = pattern(r"""\s(?:translate=["']?no|spellcheck=["']?false)""")
_CODE_CLASS = pattern(r"""\sclass=["'](?:[^"']* )?(?:math|katex|pre|notranslate)["' ]""")


class Elements:
    def __init__(self, prose: Prose) -> None:
        self._prose, self._source = prose, prose.source
        self._depths: Counter[str] = Counter()
        self._languages: list[tuple[str, int, str]] = [("", 0, prose.language)]  # element, its depth, its language
        self._find = Finder(prose.source).find

    def mark_at(self, start: int) -> Mark | None:
        """The tag, comment or template field that opens here, with its content if that is no prose."""
        for opening, closing in _ENCLOSURES.items():
            if self._source.startswith(opening, start) and (found := self._find(re.escape(closing), start + 2)):
                return start, found.end(), self._prose.symbol if opening == "{{" else self._gap
        if found := _DECLARATION.match(self._source, start):
            return start, found.end(), self._gap
        if not (found := _TAG.match(self._source, start)):
            return None
        tag = Tag(self._source, start, found.end(), found[2].lower(), bool(found[1]))
        is_whole = tag.closing or tag.name in _EMPTY or found[0].endswith("/>")
        is_opaque = tag.name == "pre" or any(tag.name in names for names in (_INLINE_CODE, _SYMBOLS, _HIDDEN))
        if is_opaque and not is_whole and (closer := self._find(rf"(?i)</{tag.name}\s*>", tag.end)):
            return start, closer.end(), partial(self._add_opaque, tag, closer.start())
        return start, tag.end, partial(self._add_tag, tag, is_whole)

    def _gap(self, start: int, end: int) -> None:
        self._prose.gap()

    def _add_opaque(self, tag: Tag, content_end: int, start: int, end: int) -> None:
        prose = self._prose
        if tag.name in _SYMBOLS:
            prose.gap(" " * (tag.name == "math"))
            return prose.symbol(start, end)
        if tag.name not in _INLINE_CODE:
            prose.end_paragraph()
        if tag.name in _HIDDEN:
            return
        done = tag.end
        for inner in _TAG.finditer(self._source, done, content_end):
            prose.code(done, inner.start())
            done = inner.end()
        prose.code(done, content_end)
        if tag.name == "pre":
            prose.end_paragraph()

    def _add_tag(self, tag: Tag, is_whole: bool, start: int, end: int) -> None:
        prose = self._prose
        if tag.name == "br":
            prose.gap("\n")
        elif not _INLINE.fullmatch(tag.name):
            prose.end_paragraph()
        if tag.closing or (tag.name in _SELF_ENDING and self._depths[tag.name]):
            self._close(tag.name)
        if not tag.closing:
            self._open(tag)
            if alt := tag.attribute("alt"):
                prose.add(alt)
                prose.end_paragraph()
            if is_whole:
                self._close(tag.name)

    def _open(self, tag: Tag) -> None:
        self._depths[tag.name] += 1
        language = tag.value("lang") or tag.value("xml:lang") if "lang" in tag.source[tag.start : tag.end] else ""
        if tag.name not in ("html", "body") and (
            _UNCHECKED.search(tag.source, tag.start, tag.end)
            or (tag.name in ("span", "div") and _CODE_CLASS.search(tag.source, tag.start, tag.end))
        ):
            language = _NO_LANGUAGE
        if language:
            self._languages.append((tag.name, self._depths[tag.name], language))
            self._prose.language = language

    def _close(self, name: str) -> None:
        if self._languages[-1][:2] == (name, self._depths[name]):
            self._languages.pop()
            self._prose.language = self._languages[-1][2]
        self._depths[name] = max(self._depths[name] - 1, 0)
