"""PAGE XML: regions, lines and words can each hold a copy of the text.

The finest level is corrected, and the changes are copied to the levels above it. A file is one page, and is read whole.
"""

import html
import re
from bisect import bisect_left
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import pairwise

from spellchan.documents.escaping import Escaping
from spellchan.documents.formats.page_annotations import is_tagged, moved_annotations, verbatim_spans
from spellchan.documents.formats.page_outlines import bounding_box, merged_outline
from spellchan.documents.layout.provenance import page_step
from spellchan.documents.layout.words import LayoutPassage, LayoutWord
from spellchan.documents.layout.xml_tree import Element, LayoutFormat, TextNode, measures, probability, start_tags, tree
from spellchan.documents.offset_map import Fragment
from spellchan.documents.pages import Box, Page
from spellchan.documents.passages import FollowUp, Passage
from spellchan.language.codes import language_code
from spellchan.text.splicing import Splice

_GAPS = {"Word": " ", "TextLine": "\n", "TextRegion": "\n\n"}
_DIVIDED = Escaping(  # for text that comments or CDATA sections divide: it is read, but never rewritten
    re.compile(r"<!--.*?-->|<!\[CDATA\[|\]\]>|&#?\w{1,32};", re.DOTALL),
    lambda markup: html.unescape(markup) if markup[0] == "&" else "",
    lambda text: None,
)


class PageXml(LayoutFormat):
    name = "PAGE"

    def pages(self, block: str, first: bool) -> Iterator[Page]:
        for tag in start_tags(block, "Page"):
            size = measures(tag, "imageWidth", "imageHeight")
            yield Page(tag.start, image=tag.value("imageFilename"), bounds=Box(0, 0, *size) if size else None)

    def processing_step(self, first_block: str) -> Splice | None:
        return page_step(first_block)

    def passages(self, block: str, first: bool) -> Iterator[Passage]:
        page = _PagePassage(source=block, referred_to=frozenset(re.findall(r"""regionRef\s*=\s*["']([^"']*)""", block)))
        page.levels = page.read(tree(block), "", None)
        yield page.finished(first)


class _PageWord(LayoutWord):
    @property
    def box(self) -> Box | None:
        return bounding_box(self.element) if self.element else None


@dataclass
class _TextLevel:
    """A word, line or region with text. `texts` are the Unicode and PlainText of its main TextEquiv."""

    element: Element
    texts: list[Fragment]
    parts: list["_TextLevel"]
    word: LayoutWord | None = None


@dataclass
class _PagePassage(LayoutPassage):
    levels: list[_TextLevel] = field(default_factory=list)
    _lines_of: dict[LayoutWord, Element | None] = field(default_factory=dict)
    _regions: list[tuple[int, str]] = field(default_factory=list)  # each one's start in the text, and its id
    _order: dict[str, int] = field(default_factory=dict)  # the regions that the ReadingOrder lists

    def reading_order(self) -> list[tuple[int, int]]:
        """A region that is not listed follows the one before it in the file."""
        ranked, rank = [], -1
        for (start, name), (end, _) in pairwise([(0, ""), *self._regions, (self._length, "")]):
            rank = self._order.get(name, rank)
            ranked.append((rank, start, end))
        return [(start, end) for _, start, end in sorted(ranked)]

    def read(self, element: Element, language: str, line: Element | None) -> list[_TextLevel]:
        """Returns the outermost levels with text, in or at this element."""
        tag, before = element.tag, self._length
        if tag.name == "ReadingOrder":
            self._order = {name: rank for rank, name in enumerate(_ordered_regions(element))}
            return []
        if tag.name.endswith("Region"):
            self._regions.append((before, tag.value("id")))
        language = language_code(tag.value("language") or tag.value("primaryLanguage")) or language
        line = element if tag.name == "TextLine" else line
        inner = () if tag.name == "Word" else element.children
        parts = [
            level
            for child in inner
            if isinstance(child, Element) and child.tag.name not in ("Coords", "TextEquiv")
            for level in self.read(child, language, line)
        ]
        if tag.name not in _GAPS:
            return parts
        equiv = _main_equiv(element)
        level = _TextLevel(element, self._texts(equiv) if equiv else [], parts)
        if level.texts and not parts:
            confidence = probability(equiv.tag.value("conf")) if equiv and tag.name == "Word" else None
            self._add_leaf(level, language, confidence, line)
        elif tag.name == "Word" and _has_glyph_text(element):
            self.notes = ["has words whose text is only in their glyphs, and those are not corrected"]
        self._protect_marked(level, before)
        (self.separate if tag.name == "Word" else self.end_line)(_GAPS[tag.name])
        return [level] if level.texts else parts

    def _texts(self, equiv: Element) -> list[Fragment]:
        fragments = []
        for holder in (*equiv.elements("Unicode"), *equiv.elements("PlainText")):
            texts = [child for child in holder.children if isinstance(child, TextNode)]
            if len(texts) == 1:
                fragments.append(Fragment(self.source, *texts[0]))
            elif texts:  # comments or CDATA sections divide it
                fragments.append(Fragment(self.source, texts[0].start, texts[-1].end, _DIVIDED))
        return fragments if fragments and fragments[0].text.strip() else []

    def _add_leaf(self, level: _TextLevel, language: str, confidence: float | None, line: Element | None) -> None:
        tag = level.element.tag
        is_referenced = tag.name == "Word" and (tag.value("id") in self.referred_to or is_tagged(tag.value("custom")))
        level.word = _PageWord(level.element, level.texts[:1], is_referenced=is_referenced)
        self._lines_of[level.word] = line
        self.add_word(level.word, language, confidence)

    def _protect_marked(self, level: _TextLevel, before: int) -> None:
        """Protect text that cannot be rewritten, or that is annotated as right.

        `before` is the passage's length before the level was read.
        """
        is_fixed = any(fragment.escaping is _DIVIDED for fragment in level.texts)
        is_fixed |= bool(level.word) and any(map(_has_glyph_text, level.element.elements("Word")))
        marked = list(verbatim_spans(level.element.tag.value("custom")))
        if self._length > before and (is_fixed or marked):
            start = self._starts[bisect_left(self._starts, before)]
            spans = [(0, self._length)] if is_fixed else marked
            self.protected += [(start + first, min(start + last, self._length)) for first, last in spans]

    def _rewrite(self, survivor: LayoutWord, group: list[LayoutWord]) -> Iterator[Splice]:
        yield from super()._rewrite(survivor, group)
        assert survivor.element
        stale = survivor.element.elements("Glyph")
        if len(group) > 1:
            stale += [
                other for other in survivor.element.elements("TextEquiv") if other is not _main_equiv(survivor.element)
            ]
            yield from merged_outline([word.element for word in group if word.element], self._lines_of[survivor])
        yield from (element.removal() for element in stale)

    def _follow_ups(self) -> Iterator[FollowUp]:
        follow_ups = list(super()._follow_ups())
        for level in self.levels:
            _propagate(level, follow_ups)
        return iter(follow_ups)


def _main_equiv(element: Element) -> Element | None:
    """Of an element's alternative transcriptions (TextEquiv), the one with the lowest index, or else the first."""
    equivs = element.elements("TextEquiv")
    return min(equivs, key=_index) if len(equivs) > 1 else next(iter(equivs), None)


def _ordered_regions(group: Element) -> Iterator[str]:
    for member in sorted((child for child in group.children if isinstance(child, Element)), key=_index):
        yield from filter(None, [member.tag.value("regionRef")])
        yield from _ordered_regions(member)


def _index(element: Element) -> float:
    return int(index) if (index := element.tag.value("index").strip()).isdecimal() else float("inf")


def _has_glyph_text(word: Element) -> bool:
    return any(map(_main_equiv, word.elements("Glyph")))


def _propagate(level: _TextLevel, follow_ups: list[FollowUp]) -> list[FollowUp]:
    """Add the follow-ups that bring a level's texts and annotations in line with its parts. Returns its changes."""
    main, word = level.texts[0], level.word
    if word:
        changes = [FollowUp(main.source_offset(change.start), change) for change in main.changes]
        if not changes or not word.final_text:
            return changes
        for copy in level.texts[1:]:
            follow_ups += [FollowUp(changes[0].cause, splice) for splice in copy.replaced(word.final_text)]
    else:
        parts = [(part, _propagate(part, follow_ups)) for part in level.parts]
        if not any(changes for _, changes in parts):
            return []
        for copy in reversed(level.texts):  # so that `changes` end up as the main one's
            changes = list(_copied_changes(parts, copy.text))
            follow_ups += [FollowUp(cause, splice) for cause, change in changes if (splice := copy.splice(*change))]
    if changes and (custom := level.element.tag.value("custom")):
        moved = moved_annotations(custom, main.text, sorted(change for _, change in changes))
        follow_ups += [FollowUp(changes[0].cause, splice) for splice in level.element.tag.with_value("custom", moved)]
    return changes


def _copied_changes(parts: list[tuple[_TextLevel, list[FollowUp]]], text: str) -> Iterator[FollowUp]:
    """Find each part's old text in `text`, and make the same changes there. A removed word takes a space along."""
    done, is_leading, found = 0, True, list[tuple[int, int]]()
    for part, changes in parts:
        fragment, old = part.texts[0], part.texts[0].text.strip()
        start = text.find(old, done)
        if start < 0 and part.element.tag.name == "TextRegion":  # regions follow the reading order, not the file's
            start = text.find(old)
        if start < 0 or any(first < start + len(old) and start < last for first, last in found):
            continue
        found += [(start, start + len(old))] * (part.element.tag.name == "TextRegion")
        shift, end = start - fragment.text.index(old), start + len(old)
        is_removed = bool(part.word and not part.word.final_text and not fragment.is_joined)
        if changes and (fragment.is_joined or (is_removed and not is_leading)) and text[done:start].isspace():
            yield FollowUp(changes[0].cause, Splice(done, start, ""))
        yield from (FollowUp(cause, Splice(first + shift, last + shift, new)) for cause, (first, last, new) in changes)
        is_leading &= is_removed
        if changes and is_leading and text[end : end + 1] == " ":
            yield FollowUp(changes[0].cause, Splice(end, end + 1, ""))
        done = end
