"""The font of corrected words. A layer's own font is often a subset, without the letters that a correction needs.

As in Tesseract's, every character has the same glyph, which is never painted. It is embedded, as PDF/A requires.
"""

from collections.abc import Iterable
from functools import cache
from io import BytesIO
from typing import Any

import pikepdf
from pikepdf import Name

GLYPH_WIDTH = 500  # thousandths of an em

_NAME = "SpellchanBlank"
_MAX_ENTRIES = 100  # in one section of a CMap
_CMAP = """/CIDInit /ProcSet findresource begin 12 dict begin begincmap
/CIDSystemInfo << /Registry (Adobe) /Ordering (UCS) /Supplement 0 >> def
/CMapName /Adobe-Identity-UCS def /CMapType 2 def
1 begincodespacerange <0000> <FFFF> endcodespacerange
{}
endcmap CMapName currentdict /CMap defineresource pop end end
"""


class BlankFonts:
    """A document's fonts for corrected words: one for each height of the fonts that they stand in for."""

    def __init__(self, pdf: pikepdf.Pdf) -> None:
        self._pdf, self._codes = pdf, dict[str, int]()
        self._fonts: dict[tuple[int, int], Any] = {}

    def font(self, ascent: int, descent: int) -> Any:
        """It is empty until `finish`, when all its characters are known."""
        if (ascent, descent) not in self._fonts:
            self._fonts[ascent, descent] = self._pdf.make_indirect(pikepdf.Dictionary(Type=Name.Font))
        return self._fonts[ascent, descent]

    def encode(self, text: Iterable[str]) -> bytes:
        return b"".join(self._codes.setdefault(character, len(self._codes) + 1).to_bytes(2) for character in text)

    def finish(self) -> None:
        to_unicode = self._pdf.make_stream(self._cmap())
        to_glyph = self._pdf.make_stream(b"\0\0" + b"\0\1" * len(self._codes))
        for (ascent, descent), font in self._fonts.items():
            program = _true_type(ascent, descent)
            descriptor = pikepdf.Dictionary(
                Type=Name.FontDescriptor,
                FontName=Name(f"/{_NAME}"),
                FontFile2=self._pdf.make_stream(program, Length1=len(program)),
                FontBBox=[0, descent, GLYPH_WIDTH, ascent],
                Ascent=ascent,
                Descent=descent,
                CapHeight=ascent,
                Flags=5,  # of fixed pitch, and symbolic
                ItalicAngle=0,
                StemV=80,
            )
            glyphs = pikepdf.Dictionary(
                Type=Name.Font,
                Subtype=Name.CIDFontType2,
                BaseFont=descriptor.FontName,
                CIDSystemInfo=pikepdf.Dictionary(Registry="Adobe", Ordering="Identity", Supplement=0),
                CIDToGIDMap=to_glyph,
                DW=GLYPH_WIDTH,
                FontDescriptor=self._pdf.make_indirect(descriptor),
            )
            font.Subtype, font.BaseFont, font.Encoding = Name.Type0, descriptor.FontName, Name("/Identity-H")
            font.DescendantFonts, font.ToUnicode = [self._pdf.make_indirect(glyphs)], to_unicode

    def _cmap(self) -> bytes:
        entries = [f"<{code:04X}> <{text.encode('utf-16-be').hex().upper()}>" for text, code in self._codes.items()]
        sections = (entries[start : start + _MAX_ENTRIES] for start in range(0, len(entries), _MAX_ENTRIES))
        return _CMAP.format(
            "\n".join("\n".join([f"{len(one)} beginbfchar", *one, "endbfchar"]) for one in sections)
        ).encode()


@cache
def _true_type(ascent: int, descent: int) -> bytes:
    """The glyph is a rectangle, since some viewers take a character's box from its outline."""
    from fontTools.fontBuilder import FontBuilder
    from fontTools.pens.ttGlyphPen import TTGlyphPen

    pen, builder = TTGlyphPen(None), FontBuilder(1000)
    empty = pen.glyph()
    pen.moveTo((0, descent))
    for corner in ((0, ascent), (GLYPH_WIDTH, ascent), (GLYPH_WIDTH, descent)):
        pen.lineTo(corner)
    pen.closePath()
    builder.setupGlyphOrder([".notdef", "blank"])
    builder.setupCharacterMap({})
    builder.setupGlyf({".notdef": empty, "blank": pen.glyph()})
    builder.setupHorizontalMetrics({".notdef": (GLYPH_WIDTH, 0), "blank": (GLYPH_WIDTH, 0)})
    builder.setupHorizontalHeader(ascent=ascent, descent=descent)
    builder.setupNameTable({"familyName": _NAME, "styleName": "Regular", "psName": _NAME})
    builder.setupPost(keepGlyphNames=False)
    builder.updateHead(created=0, modified=0)  # so that the same input gives the same output
    builder.save(file := BytesIO())
    return file.getvalue()
