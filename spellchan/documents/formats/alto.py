"""ALTO: a word is the CONTENT of a String. Both halves of a hyphenated word repeat the whole in SUBS_CONTENT."""

import html
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import pairwise

from spellchan.documents.layout.provenance import alto_step
from spellchan.documents.layout.words import LayoutPassage, LayoutWord, coordinate
from spellchan.documents.layout.xml_tree import Element, LayoutFormat, measures, probability, start_tags, tree
from spellchan.documents.markup.tags import Tag
from spellchan.documents.pages import Box, Page
from spellchan.documents.passages import FollowUp, Passage
from spellchan.language.codes import language_code
from spellchan.text.hyphens import HYPHENS
from spellchan.text.splicing import Splice

_FIRST_HALF, _SECOND_HALF = "HypPart1", "HypPart2"
_REFERENCES = re.compile(r"""\s(?:REF|IDNEXT)\s*=\s*["']([^"']*)""")
_IMAGE = re.compile(r"<(?:[\w.-]+:)?fileName\s*>([^<]*)")
_BOX_ATTRIBUTES = ("HPOS", "VPOS", "WIDTH", "HEIGHT")


class Alto(LayoutFormat):
    name = "ALTO"
    page_boundary = re.compile(r"</(?:[\w.-]+:)?Page\s*>")
    inner_boundary = re.compile(r"</(?:[\w.-]+:)?TextBlock\s*>")

    def pages(self, block: str, first: bool) -> Iterator[Page]:
        image = html.unescape(found[1].strip()) if first and (found := _IMAGE.search(block)) else ""
        for tag in start_tags(block, "Page"):
            size = measures(tag, "WIDTH", "HEIGHT")
            yield Page(tag.start, image=image, bounds=Box(0, 0, *size) if size else None)

    def processing_step(self, first_block: str) -> Splice | None:
        return alto_step(first_block)

    def passages(self, block: str, first: bool) -> Iterator[Passage]:
        page = _AltoPassage(source=block, referred_to=frozenset(" ".join(_REFERENCES.findall(block)).split()))
        page.read(tree(block), "", False)
        yield page.finished(first)


@dataclass(eq=False, kw_only=True)
class _AltoWord(LayoutWord):
    tag: Tag
    substitution: str  # its SUBS_TYPE
    span: tuple[int, int] = (0, 0)  # in the passage's text

    @property
    def box(self) -> Box | None:
        if not (found := measures(self.tag, *_BOX_ATTRIBUTES)):
            return None
        left, top, width, height = found
        return Box(left, top, left + width, top + height)


@dataclass
class _AltoPassage(LayoutPassage):
    separator = re.compile(r"(?:\s|</?(?:[\w.-]+:)?SP\b[^<>]*>)*+")

    pairs: list[tuple[_AltoWord, _AltoWord]] = field(default_factory=list)
    _block: list[_AltoWord] = field(default_factory=list)

    def read(self, element: Element, language: str, is_proofread: bool) -> None:
        """`is_proofread` is ALTO's correction status: a person has checked the text, and it is left alone."""
        tag = element.tag
        language = language_code(tag.value("LANG") or tag.value("language")) or language
        is_proofread = status in ("true", "1") if (status := tag.value("CS")) else is_proofread
        if tag.name == "String":
            return self._read_string(element, language, is_proofread)
        if tag.name == "HYP":
            self.add_hyphen()
        for child in element.children:
            if isinstance(child, Element) and child.tag.name != "SP":
                self.read(child, language, is_proofread)
        if tag.name == "TextLine":
            if self.lines[-1] and _alto_word(self.lines[-1][-1]).substitution == _FIRST_HALF:
                self.add_hyphen()
            self.end_line()
        elif tag.name == "TextBlock":
            self._pair_halves()
            self.end_line("\n\n")

    def _read_string(self, element: Element, language: str, is_proofread: bool) -> None:
        tag = element.tag
        if (content := tag.attribute("CONTENT")) and content.text:
            word = _AltoWord(element, [content], tag=tag, substitution=tag.value("SUBS_TYPE"))
            self.separate(" ")
            is_protected = is_proofread or word.substitution == "Abbreviation"
            word.is_referenced = bool(tag.value("TAGREFS")) or tag.value("ID") in self.referred_to
            word.span = self.add_word(word, language, probability(tag.value("WC")), is_protected)
            self._block.append(word)

    def _pair_halves(self) -> None:
        """Pair the halves of hyphenated words. A half whose other half is not next to it in the block is protected."""
        halves = {word for word in self._block if word.substitution in (_FIRST_HALF, _SECOND_HALF)}
        for one, other in pairwise(self._block if halves else ()):
            if (one.substitution, other.substitution) == (_FIRST_HALF, _SECOND_HALF):
                self.pairs.append((one, other))
                halves -= {one, other}
        self.protected += sorted(word.span for word in halves)
        self._block = []

    def _survivor(self, group: list[LayoutWord]) -> LayoutWord:
        return next((word for word in group if _alto_word(word).substitution), group[0])

    def _rewrite(self, survivor: LayoutWord, group: list[LayoutWord]) -> Iterator[Splice]:
        """Drop the confidences and glyphs of the old characters, and give joined words one bounding box."""
        yield from super()._rewrite(survivor, group)
        tag = _alto_word(survivor).tag
        yield from tag.without("CC")
        stale = ("Glyph", "Shape", "ALTERNATIVE") if len(group) > 1 else ("Glyph",)
        yield from (child.removal() for child in (survivor.element.elements(*stale) if survivor.element else ()))
        if len(group) > 1 and (box := Box.around(word.box for word in group)):
            values = (box.left, box.top, box.right - box.left, box.bottom - box.top)
            for name, value in zip(_BOX_ATTRIBUTES, values, strict=True):
                yield from tag.with_value(name, coordinate(value))

    def _follow_ups(self) -> Iterator[FollowUp]:
        yield from super()._follow_ups()
        for first, second in self.pairs:
            if (cause := first.cause or second.cause) is not None:
                yield from (FollowUp(cause, splice) for splice in _updated_subs_content(first, second))


def _alto_word(word: LayoutWord) -> _AltoWord:
    assert isinstance(word, _AltoWord)
    return word


def _updated_subs_content(first: _AltoWord, second: _AltoWord) -> Iterator[Splice]:
    for half in (first, second):
        whole = half.tag.value("SUBS_CONTENT")
        # A compound keeps its hyphen in SUBS_CONTENT, and some producers leave the punctuation out of it.
        hyphen = "-" if first.text.rstrip(HYPHENS) + "-" in whole else ""
        old, new = (
            a.rstrip(HYPHENS) + hyphen + b
            for a, b in ((first.text, second.text), (first.final_text, second.final_text))
        )
        if whole and whole != old and whole in old:
            before, _, after = old.partition(whole)
            new = new.removeprefix(before).removesuffix(after)
        yield from half.tag.with_value("SUBS_CONTENT", new) if half.final_text else ()
