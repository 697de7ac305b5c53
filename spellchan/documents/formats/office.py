"""The XML of word processors: DOCX's WordprocessingML and ODT's OpenDocument.

A word is often cut into several runs, for no reason that a reader sees. Its runs are joined, and an edit goes into
those that it touches, so that no run or style is lost.
"""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from spellchan.correction.results import Edit
from spellchan.documents.constraints import Constraint, Surroundings
from spellchan.documents.layout.xml_tree import TextNode, scan
from spellchan.documents.markup.prose import ProseBuilder
from spellchan.documents.markup.tags import Tag
from spellchan.documents.offset_map import Fragment
from spellchan.documents.passages import Format, Passage, changed_part
from spellchan.text.splicing import Splice

_CODE_STYLE = re.compile(
    r"(?i)(?<![a-z])(?:code|verbatim|preformatted|teletype|listing(?! ?caption)|macro ?text|source.{0,4}text"
    r"|user.{0,4}entry|html ?(?:keyboard|sample|typewriter|variable))|(?-i:[a-z]Code)"
)
_CODE_FONT = re.compile(r"(?i)courier|consol|mono(?!type)|menlo|monaco|\bcode\b")
_MAX_INHERITANCE = 20


class TextStyle(NamedTuple):
    """What matters here of a style, or of a run's own properties. None and "" mean that it is inherited."""

    parent: str = ""
    language: str = ""
    is_code: bool | None = None
    has_code_font: bool | None = None

    def within(self, outer: "TextStyle") -> "TextStyle":
        is_code, has_code_font = (
            theirs if own is None else own for own, theirs in zip(self[2:], outer[2:], strict=True)
        )
        return TextStyle("", self.language or outer.language, is_code, has_code_font)

    def with_properties(self, tag: Tag) -> "TextStyle":
        """Of either format."""
        language = tag.value("w:val") if tag.name == "lang" else tag.value("fo:language")
        font = tag.value("w:ascii") or tag.value("style:font-name") or tag.value("fo:font-family")
        is_unchecked = tag.name == "noProof" and tag.value("w:val") not in ("0", "false")
        position = tag.value("w:val") if tag.name == "vertAlign" else tag.value("style:text-position")
        is_mark = position.partition(" ")[0] not in ("", "baseline", "0", "0%")  # raised or lowered, as an index is
        return TextStyle(
            tag.value("w:val") if tag.name in ("basedOn", "rStyle", "pStyle") else self.parent,
            "" if language == "x-none" else "zxx" if language == "none" else language or self.language,
            True if is_unchecked or is_mark else self.is_code,
            bool(_CODE_FONT.search(font)) if font else self.has_code_font,
        )


def styles_in(*sources: str) -> dict[str, TextStyle]:
    """By their ids. The document's default has the id ""."""
    styles, name = {"": TextStyle()}, None
    for tag in (item for source in sources for item in scan(source) if isinstance(item, Tag)):
        if tag.name in ("style", "default-style", "rPrDefault"):
            name = tag.value("w:styleId") or tag.value("style:name")
            if tag.closing or (tag.name == "default-style" and tag.value("style:family") != "paragraph"):
                name = None
            elif name:
                styles[name] = TextStyle(
                    tag.value("style:parent-style-name"), is_code=bool(_CODE_STYLE.search(name)) or None
                )
                if tag.value("w:default") == "1" and tag.value("w:type") == "paragraph":
                    styles[""] = styles[""]._replace(parent=name)
        elif name is not None and not tag.closing:
            is_code = tag.name == "name" and _CODE_STYLE.search(tag.value("w:val"))
            styles[name] = styles[name]._replace(is_code=True) if is_code else styles[name].with_properties(tag)
    return styles


class _RunPassage(Passage):
    def _changes(self, edit: Edit) -> list[tuple[Fragment, Splice]]:
        change = changed_part(edit)
        changes = self.spread(change)
        is_whole = (
            sum(end - start for _, (start, end, _) in changes) == change.end - change.start
        )  # no tab lies between
        return changes if is_whole else []


class _RunText(Constraint):
    """Word drops the spaces at the ends of a run's text, unless its tag says otherwise."""

    def follow_ups(self, made: Sequence[Splice]) -> Iterable[Splice]:
        text = self.edited(made, self.start, self.end)
        return [Splice(self.start - 1, self.start - 1, ' xml:space="preserve"')] if text != text.strip() else []


class _Edge(Constraint):
    def obstacle(self, splices: Sequence[Splice], made: Sequence[Splice], surroundings: Surroundings) -> str:
        is_crossed = splices[0].start < self.start < splices[-1].end
        return "it crosses the edge of a link or a tracked change" if is_crossed else ""


@dataclass(frozen=True)
class _OfficeXml(Format):
    styles: Mapping[str, TextStyle] = field(default_factory=dict)
    has_comments = False

    def _resolved(self, name: str) -> TextStyle:
        style = TextStyle()
        for _ in range(_MAX_INHERITANCE):
            if not name or name not in self.styles:
                break
            style, name = style.within(self.styles[name]), self.styles[name].parent
        return style

    def _default(self) -> TextStyle:
        default = self.styles.get("", TextStyle())
        return self._resolved(default.parent).within(default)

    def _add(self, prose: ProseBuilder, text: TextNode, style: TextStyle, default: TextStyle) -> None:
        """A font of fixed width marks code, unless the whole document has one, as a screenplay does."""
        if style.is_code or (style.has_code_font and not default.has_code_font):
            prose.code(text.start, text.end)
        else:
            prose.language = style.language
            prose.add(Fragment(prose.source, *text))


class WordXml(_OfficeXml):
    name = "DOCX"

    def passages(self, block: str, first: bool) -> Iterator[Passage]:
        prose, default, items = ProseBuilder(block, passage=_RunPassage()), self._default(), scan(block)
        paragraphs, run, fields, is_in_run, holder = [default], TextStyle(), 0, False, None
        for item in items:
            if isinstance(item, TextNode):
                if holder and fields:
                    prose.symbol(item.start, item.end)
                elif holder:
                    self._add(prose, item, run.within(self._resolved(run.parent)).within(paragraphs[-1]), default)
                    if "preserve" not in block[holder.start : holder.end]:
                        prose.constrain(_RunText(block, holder.end, item.end))
                continue
            name, holder = item.name, item if item.name == "t" and not item.closing else None
            if name in ("hyperlink", "ins", "del", "moveFrom", "moveTo"):
                prose.constrain(_Edge(block, item.start, item.end))
            if name == "p":
                prose.end_paragraph()
                paragraphs = (paragraphs[:-1] or [default]) if item.closing else [*paragraphs, default]
                is_in_run = False
            elif name == "r":
                run, is_in_run = TextStyle(), not item.closing
            elif item.closing:
                continue
            elif name in ("del", "moveFrom", "rPrChange", "pPrChange"):
                _skip(item, items)
            elif name in ("fldSimple", "oMath", "sym", "ruby", "noBreakHyphen", "object"):
                prose.symbol(item.start, _skip(item, items))
            elif name == "fldChar":
                fields = max(fields + {"begin": 1, "end": -1}.get(item.value("w:fldCharType"), 0), 0)
            elif name == "pStyle":
                paragraphs[-1] = self._resolved(item.value("w:val")).within(default)
            elif name in ("tab", "br", "cr", "drawing", "footnoteReference", "endnoteReference"):
                prose.gap("\n" if name in ("br", "cr") else " " if name in ("tab", "drawing") else "")
            elif is_in_run:
                run = run.with_properties(item)
        yield prose.finished(is_code_marked=True)


class OpenDocumentXml(_OfficeXml):
    name = "ODT"

    def passages(self, block: str, first: bool) -> Iterator[Passage]:
        prose, default, items = ProseBuilder(block, passage=_RunPassage()), self._default(), scan(block)
        opened: list[TextStyle | None] = [None]  # for each open element, the style of its text, or None if it has none
        for item in items:
            style = opened[-1]
            if isinstance(item, Tag) and item.name in ("a", "change", "change-start", "change-end"):
                prose.constrain(_Edge(block, item.start, item.end))
            if isinstance(item, TextNode):
                if style:
                    self._add(prose, item, style, default)
            elif item.closing:
                opened = opened[:-1] or [None]
                if item.name in ("p", "h"):
                    prose.end_paragraph()
            elif item.name in ("p", "h", "span", "a", "meta"):
                if item.name in ("p", "h"):
                    prose.end_paragraph()
                own = self._resolved(item.value("text:style-name"))
                opened.append(own.within(style if style and item.name not in ("p", "h") else default))
            elif item.name in ("tracked-changes", "annotation", "index-body", "note-citation"):
                _skip(item, items)
            elif style and item.name in ("s", "tab", "line-break"):
                prose.gap("\n" if item.name == "line-break" else " ")
                opened.append(None)
            elif style and block.startswith("<text:", item.start) and item.name != "note":  # a field, or a mark
                if (end := _skip(item, items)) > item.end:
                    prose.symbol(item.start, end)
            else:
                opened.append(None)
        yield prose.finished(is_code_marked=True)


def _skip(opening: Tag, items: Iterator[Tag | TextNode]) -> int:
    """Take an element's content from `items`. Returns where it ends."""
    depth = 1
    for item in items:
        if isinstance(item, Tag) and item.name == opening.name and not (depth := depth + (-1 if item.closing else 1)):
            return item.end
    return len(opening.source)
