"""hOCR: HTML whose classes mark words, lines and paragraphs. It need not be well-formed XML."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from spellchan.documents.formats.hocr_boxes import CharacterBox, box_in, respelled, with_box
from spellchan.documents.layout.words import LayoutPassage, LayoutWord
from spellchan.documents.layout.xml_tree import (
    Element,
    LayoutFormat,
    TextNode,
    probability,
    refuse_entities,
    start_tags,
    tree,
)
from spellchan.documents.markup.tags import Tag
from spellchan.documents.offset_map import Fragment
from spellchan.documents.pages import Box, Page
from spellchan.documents.passages import FollowUp, Passage
from spellchan.language.codes import language_code
from spellchan.text.splicing import Splice

_WORDS = ("ocrx_word", "ocr_word")
_LINES = ("ocr_line", "ocrx_line", "ocr_header", "ocr_footer", "ocr_caption", "ocr_textfloat", "ocr_pageno")
_BLOCKS = ("ocr_par", "ocr_carea", "ocr_page", "ocrx_block", "ocr_column")
_NOT_TEXT = ("del", "script", "style", "title")  # del holds an OCR engine's alternatives for a word
_VOID = ("br", "img", "meta", "link", "hr", "wbr")
# The alternatives that Tesseract's lstm_choice_mode nests in a word.
_ALTERNATIVES = re.compile(r"""\sid=["']?(?:lstm_choices|choice_|timestep|symbol_)|["' ]ocr_(?:symbol|glyph)\b""")
_CONFIDENCE = re.compile(r"x_wconf\s+([\d.]+)")
_CHARACTER_DATA = re.compile(r"(?:^|;)\s*(?:x_bboxes|x_confs|cuts|nlp)\b[^;]*")
_TRAINED_LANGUAGE = re.compile(r"[A-Za-z]{2,3}(?![^\W_])")  # a language's code, not a script's name such as Latin
_REFERENCES = re.compile(r"""\shref\s*=\s*["']?#([^"'\s>]+)""")
_IMAGE = re.compile(r"""(?:^|;)\s*image\s+(?:"([^"]*)"|([^;]*))""")
_RUN = re.compile(r"[^ \t\r\n]+")
_STRIPPED = re.compile(r"[^ \t\r\n](?:.*[^ \t\r\n])?", re.DOTALL)


class Hocr(LayoutFormat):
    name = "hOCR"
    page_boundary = re.compile(r"""(?=<\w+\s[^<>]{0,200}class=["']?ocr_page\b)""")
    inner_boundary = re.compile(r"""(?=<\w+\s[^<>]{0,200}class=["']?(?:ocr_par|ocr_carea|ocrx_block)\b)""")

    def validated(self, pieces: Iterable[str], name: str) -> Iterator[str]:
        tail = ""
        for piece in pieces:
            if "<!ENTITY" in tail + piece:
                refuse_entities(name)
            tail = piece[-8:]
            yield piece

    def pages(self, block: str, first: bool) -> Iterator[Page]:
        for tag in start_tags(block, r"\w++(?=[^<>]*ocr_page\b)"):
            if "ocr_page" in tag.value("class").split():
                image = _IMAGE.search(title := tag.value("title"))
                yield Page(tag.start, image="".join(image.groups("")).strip() if image else "", bounds=box_in(title))

    def passages(self, block: str, first: bool) -> Iterator[Passage]:
        page = _HocrPassage(source=block, referred_to=frozenset(_REFERENCES.findall(block)))
        page.read(tree(block, _VOID), _Inherited())
        yield page.finished(first)


class _Inherited(NamedTuple):
    """What an element's text inherits from its ancestors."""

    is_text: bool = False
    language: str = ""
    confidence: float | None = None
    is_protected: bool = False
    holder: Tag | None = None  # the innermost word, line or block


@dataclass(eq=False, kw_only=True)
class _HocrWord(LayoutWord):
    holder: Tag | None  # its own tag, or for bare text that of its line

    @property
    def id(self) -> str:
        return self.holder.value("id") if self.holder else ""

    @property
    def box(self) -> Box | None:
        return box_in(self.holder.value("title")) if self.holder else None


@dataclass
class _HocrPassage(LayoutPassage):
    _characters: dict[LayoutWord, list[CharacterBox]] = field(default_factory=dict)
    # Tags whose title has a box or a confidence for each character, with the words that it describes.
    _per_character_tags: list[tuple[Tag, list[LayoutWord]]] = field(default_factory=list)
    _words: list[LayoutWord] = field(default_factory=list)
    _line_class: str = ""

    def read(self, element: Element, inherited: _Inherited) -> None:
        tag, classes = element.tag, element.tag.value("class").split()
        if _holds_no_text(tag):
            return
        kind = next((name for name in classes if name in (*_WORDS, *_LINES, *_BLOCKS)), "")
        inherited, first_word = _inherited_within(tag, kind, inherited), len(self._words)
        self._separate(kind, tag)
        if kind in _WORDS and element.end and not _holds_words(element):
            self._read_word(element, inherited)
        else:
            for child in element.children:
                if isinstance(child, Element):
                    self.read(child, inherited)
                elif inherited.is_text:
                    self._read_bare_text(child, inherited)
            if _CHARACTER_DATA.search(tag.value("title")):
                self._per_character_tags.append((tag, self._words[first_word:] or self.lines[-1]))
        self._separate(kind, tag)

    def _separate(self, kind: str, tag: Tag) -> None:
        if kind in _WORDS:
            self.separate(" ")
        elif kind in _LINES:  # a heading or a page number does not continue the body's sentence
            self.end_line("\n" if kind == self._line_class else "\n\n")
            self._line_class = kind
        elif kind or tag.name.lower() == "br":
            self.end_line("\n\n" if kind else "\n")

    def _read_bare_text(self, text: TextNode, inherited: _Inherited) -> None:
        for run in _RUN.finditer(self.source, text.start, text.end):
            self.separate(" " * (run.start() > text.start))
            fragment = Fragment(self.source, *run.span(), text.escaping)
            self._add(_HocrWord(None, [fragment], holder=inherited.holder), inherited)
        self.separate(" " * self.source[text.end - 1].isspace())

    def _read_word(self, element: Element, inherited: _Inherited) -> None:
        pieces = list(self._pieces_of(element))
        if not pieces:
            return
        word = _HocrWord(element, [fragment for fragment, _ in pieces], holder=element.tag)
        word.is_referenced = bool(self.referred_to) and element.tag.value("id") in self.referred_to
        holders = list(dict.fromkeys(holder for _, holder in pieces))
        is_abbreviation = any(one.tag.name == "abbr" for one in holders)
        self._add(word, inherited._replace(is_protected=inherited.is_protected or is_abbreviation))
        characters = [CharacterBox.of(holder, fragment) for fragment, holder in pieces]
        if all(characters) and len(holders) == len(pieces):
            self._characters[word] = [character for character in characters if character]
        else:
            inner_tags = (one.tag for one in holders if one is not element)
            self._per_character_tags += [
                (tag, [word]) for tag in inner_tags if _CHARACTER_DATA.search(tag.value("title"))
            ]

    def _pieces_of(self, element: Element) -> Iterator[tuple[Fragment, Element]]:
        """The fragments of a word's text, without the file's indentation, each with the element that holds it."""
        for child in element.children:
            if isinstance(child, Element):
                yield from () if _holds_no_text(child.tag) else self._pieces_of(child)
            elif found := _STRIPPED.search(self.source, child.start, child.end):
                yield Fragment(self.source, *found.span(), child.escaping), element
            elif len(element.children) == 1 and "ocrx_cinfo" in element.tag.value("class"):  # a space's own box
                yield Fragment(self.source, *child), element

    def _add(self, word: LayoutWord, inherited: _Inherited) -> None:
        self.add_word(word, inherited.language, inherited.confidence, inherited.is_protected)
        self._words.append(word)

    def _rewrite(self, survivor: LayoutWord, group: list[LayoutWord]) -> Iterator[Splice]:
        if survivor in self._characters:
            joined = [character for word in group for character in self._characters_of(word)]
            yield respelled(self._characters[survivor], joined, survivor.final_text)
        else:
            yield from super()._rewrite(survivor, group)
        if survivor.element:
            title = _without_character_data(survivor.element.tag.value("title"))
            box = Box.around(map(_box, group)) if len(group) > 1 else None
            yield from survivor.element.tag.with_value("title", with_box(title, box) if box else title)

    def _characters_of(self, word: LayoutWord) -> list[CharacterBox]:
        return self._characters.get(word) or [CharacterBox(word.text, _box(word) or Box(0, 0, 0, 0))]

    def _follow_ups(self) -> Iterator[FollowUp]:
        yield from super()._follow_ups()
        for tag, words in self._per_character_tags:
            cause = next(filter(None, (word.cause for word in words)), None)
            is_removed = any(not word.final_text and word.start <= tag.start < word.end for word in words)
            if cause and not is_removed:
                splices = tag.with_value("title", _without_character_data(tag.value("title")))
                yield from (FollowUp(cause, splice) for splice in splices)


def _holds_no_text(tag: Tag) -> bool:
    return tag.name.lower() in _NOT_TEXT or bool(_ALTERNATIVES.search(tag.source, tag.start, tag.end))


def _holds_words(element: Element) -> bool:
    return any(element.tag.source.find(name, element.tag.end, element.end) >= 0 for name in (*_WORDS, *_LINES))


def _inherited_within(tag: Tag, kind: str, inherited: _Inherited) -> _Inherited:
    """The page's own `lang` is ignored: Tesseract always writes English there, and the true language further in."""
    language = "" if tag.name.lower() in ("html", "body") else tag.value("lang") or tag.value("xml:lang")
    found = _CONFIDENCE.search(tag.source, tag.start, tag.end)
    return _Inherited(
        inherited.is_text or bool(kind),
        language_code(language) if _TRAINED_LANGUAGE.match(language) else inherited.language,
        probability(found[1], 100) if found else inherited.confidence,
        inherited.is_protected or tag.name == "abbr",
        tag if kind else inherited.holder,
    )


def _box(word: LayoutWord) -> Box | None:
    return word.box if word.element else None


def _without_character_data(title: str) -> str:
    return _CHARACTER_DATA.sub("", title).lstrip("; ") if _CHARACTER_DATA.search(title) else title
