"""The characters and the width of each code in a PDF's strings, by the font's dictionary (ISO 32000, 9.6-9.10)."""

import unicodedata
from bisect import bisect_right
from collections.abc import Iterator
from itertools import count
from operator import itemgetter
from typing import Any, Generic, TypeVar

import pikepdf
from fontTools.agl import toUnicode
from fontTools.encodings.StandardEncoding import StandardEncoding

from spellchan.documents.containers.pdf.extraction import standard_width

T = TypeVar("T")

_CODE_PAGES = {"/WinAnsiEncoding": "cp1252", "/MacRomanEncoding": "mac-roman"}
_USUAL_ASCENT, _USUAL_DESCENT = 950, -350  # what Poppler assumes of a font that does not say


class UnknownFont(Exception):
    """Its strings cannot be decoded, or their widths are not known."""


class _Ranges(Generic[T]):
    """(first code, last code, value). They are not expanded, since a few bytes can name thousands of codes."""

    def __init__(self, ranges: Iterator[tuple[int, int, T]]) -> None:
        self._ranges = sorted(ranges, key=itemgetter(0))

    def find(self, code: int) -> tuple[int, T] | None:
        """The code's distance from the start of its range, and that range's value."""
        index = bisect_right(self._ranges, code, key=itemgetter(0)) - 1
        if index < 0 or code > self._ranges[index][1]:
            return None
        return code - self._ranges[index][0], self._ranges[index][2]


class Font:
    def __init__(self, font: Any) -> None:
        is_composite = font.get("/Subtype") == "/Type0"
        if font.get("/Subtype") == "/Type3" or (is_composite and font.get("/Encoding") != "/Identity-H"):
            raise UnknownFont
        inner = font["/DescendantFonts"][0] if is_composite else font
        descriptor, self.code_length = inner.get("/FontDescriptor", {}), 2 if is_composite else 1
        self.ascent = round(descriptor.get("/Ascent", 0)) or _USUAL_ASCENT
        self.descent = round(descriptor.get("/Descent", _USUAL_DESCENT))
        self._unicode = _Ranges(_unicode_ranges(font.get("/ToUnicode")))
        self._encoding = {} if is_composite else _encoding(font, descriptor)
        widths = inner.get("/W", ()) if is_composite else (font.get("/FirstChar", 0), font.get("/Widths", ()))
        self._widths = _Ranges(_width_ranges(widths))
        self._default_width = float(inner.get("/DW", 1000) if is_composite else descriptor.get("/MissingWidth", 0))
        self._standard_name = "" if is_composite or "/Widths" in font else str(font.get("/BaseFont", "/?"))[1:]
        self._glyphs: dict[bytes, tuple[str, float]] = {}

    def glyph(self, code: bytes) -> tuple[str, float]:
        """Its characters, or U+FFFD if they are not known, and its width in ems."""
        if code not in self._glyphs:
            number = int.from_bytes(code)
            self._glyphs[code] = self._characters(number), self._width(number) / 1000
        return self._glyphs[code]

    def _characters(self, code: int) -> str:
        text = self._encoding.get(code, "")
        if found := self._unicode.find(code):
            step, first = found
            units = first[:-2] + ((int.from_bytes(first[-2:]) + step) & 0xFFFF).to_bytes(2)
            text = units.decode("utf-16-be", "replace")
        if text.isspace():
            return " "
        return (
            text if text and not any(one.isspace() or unicodedata.category(one) == "Cc" for one in text) else "\ufffd"
        )

    def _width(self, code: int) -> float:
        if not self._standard_name:
            return found[1] if (found := self._widths.find(code)) else self._default_width
        if (width := standard_width(self._standard_name, self._encoding.get(code, "")[:1] or " ")) is None:
            raise UnknownFont
        return width


def _unicode_ranges(cmap: Any) -> Iterator[tuple[int, int, bytes]]:
    """A CMap has the syntax of a content stream: its entries are the operands of the word that ends their section."""
    if cmap == "/Identity-H":  # not in the standard, but viewers take it
        yield 0, 0xFFFF, b"\0\0"
    if not isinstance(cmap, pikepdf.Stream):
        return
    for instruction in pikepdf.parse_content_stream(cmap):
        width = {"endbfchar": 2, "endbfrange": 3}.get(str(instruction.operator), 0)
        for *codes, target in zip(*[iter(instruction.operands)] * width, strict=False):
            first, last = int.from_bytes(bytes(codes[0])), int.from_bytes(bytes(codes[-1]))
            if isinstance(target, pikepdf.Array):
                yield from ((code, code, bytes(one)) for code, one in zip(count(first), target))
            elif isinstance(target, pikepdf.String):
                yield first, last, bytes(target)


def _width_ranges(widths: Any) -> Iterator[tuple[int, int, float]]:
    """From `first [width ...]` and `first last width`."""
    items = iter(widths)
    for first, second in zip(items, items, strict=False):
        if isinstance(second, pikepdf.Array | tuple):
            yield from ((code, code, float(width)) for code, width in zip(count(int(first)), second))
        else:
            yield int(first), int(second), float(next(items, 0))


def _encoding(font: Any, descriptor: Any) -> dict[int, str]:
    """Of a font with one byte for each glyph. An embedded font's own encoding is not read."""
    given = font.get("/Encoding")
    is_custom = isinstance(given, pikepdf.Dictionary)
    base, characters = given.get("/BaseEncoding") if is_custom else given, dict[int, str]()
    if code_page := _CODE_PAGES.get(str(base)):
        characters = dict(enumerate(bytes(range(256)).decode(code_page, "replace")))
    elif not any(key in descriptor for key in ("/FontFile", "/FontFile2", "/FontFile3")):
        characters = dict(enumerate(map(toUnicode, StandardEncoding)))
    code = 0
    for item in given.get("/Differences", ()) if is_custom else ():
        if isinstance(item, pikepdf.Name):
            characters[code] = toUnicode(str(item)[1:])
        code = code + 1 if isinstance(item, pikepdf.Name) else int(item)
    return characters
