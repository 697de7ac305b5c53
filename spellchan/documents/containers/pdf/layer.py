"""The words and lines of a page's invisible text, in the order in which it is drawn, which is the OCR engine's."""

import cmath
import math
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

import pikepdf

from spellchan.documents.containers.pdf.content import PageContent, ShownString
from spellchan.documents.containers.pdf.paragraphs import Baseline, line_ends
from spellchan.documents.formats.pdf_text import WordBox
from spellchan.documents.pages import Box

_WORD_GAP, _LINE_GAP = 0.1, 0.5  # in ems: along the baseline, and across it
_MAX_TURN = 0.2  # radians, between the words of one line


class GlyphRun(NamedTuple):
    """Glyphs of one string that follow each other closely. All are spaces, or none is."""

    string: ShownString
    first: int
    stop: int
    text: str

    @property
    def start(self) -> complex:
        return self.string.point(self.string.glyphs[self.first].start)

    @property
    def end(self) -> complex:
        return self.string.point(self.string.glyphs[self.stop - 1].end)

    @property
    def baseline(self) -> Baseline:
        return Baseline(self.start, self.string.point(0) - self.string.point(0, 1))

    @property
    def angle(self) -> int:
        """In degrees, anticlockwise."""
        return round(-math.degrees(cmath.phase(self.string.point(1) - self.string.point(0)))) % 360

    @property
    def box(self) -> Box:
        font, glyphs = self.string.font, self.string.glyphs
        corners = [
            self.string.point(distance, height / 1000)
            for distance in (glyphs[self.first].start, glyphs[self.stop - 1].end)
            for height in (font.ascent, font.descent)
        ]
        xs, ys = [corner.real for corner in corners], [corner.imag for corner in corners]
        return Box(*(round(edge, 2) for edge in (min(xs), min(ys), max(xs), max(ys))))


class LayerWord(NamedTuple):
    """Its span in the page's text, its glyphs, and the spaces that are drawn after it."""

    start: int
    end: int
    runs: list[GlyphRun]
    spaces: list[GlyphRun]


class TextLayer:
    def __init__(self, page: pikepdf.Page) -> None:
        self.content = PageContent(page)
        lines = _lines(run for string in self.content.strings for run in _runs(string))
        self.words: list[LayerWord] = []
        pieces, length = [], 0
        for line, line_end in zip(lines, line_ends([line[0].runs[0].baseline for line in lines]), strict=True):
            for word in line:
                text, gap = "".join(run.text for run in word.runs), line_end if word is line[-1] else " "
                self.words.append(word._replace(start=length, end=length + len(text)))
                pieces.append(text + gap)
                length += len(pieces[-1])
        self.text = "".join(pieces)

    def boxes(self, offset: int) -> Iterator[WordBox]:
        """For a block in which this page's text starts at `offset`."""
        for start, end, runs, _ in self.words:
            if (box := Box.around(run.box for run in runs)) and math.isfinite(sum(box)):
                yield WordBox(offset + start, offset + end, box, runs[0].angle)


def _runs(string: ShownString) -> Iterator[GlyphRun]:
    glyphs, widest_gap = string.glyphs, _WORD_GAP * abs(string.state.size)
    breaks = [
        index
        for index, (glyph, following) in enumerate(pairwise(glyphs), 1)
        if (glyph.text == " ") != (following.text == " ") or abs(following.start - glyph.end) > widest_gap
    ]
    for first, stop in pairwise([0, *breaks, len(glyphs)] if glyphs else ()):
        yield GlyphRun(string, first, stop, "".join(glyph.text for glyph in glyphs[first:stop]))


def _lines(runs: Iterator[GlyphRun]) -> list[list[LayerWord]]:
    lines: list[list[LayerWord]] = []
    for run in runs:
        word = lines[-1][-1] if lines else None
        if run.text.isspace():
            if word:
                word.spaces.append(run)
        elif not word or (gap := _gap(word.runs[-1], run)) is None:
            lines.append([LayerWord(0, 0, [run], [])])
        elif word.spaces or abs(gap) > _WORD_GAP:
            lines[-1].append(LayerWord(0, 0, [run], []))
        else:
            word.runs.append(run)
    return lines


def _gap(run: GlyphRun, following: GlyphRun) -> float | None:
    """The distance between them in ems, or None if they are not in one line."""
    line, other = run.baseline, following.baseline
    if run.string.content is not following.string.content or not (line.down and other.down):
        return None
    em, forward = max(abs(line.down), abs(other.down)), run.end - line.origin
    if abs(cmath.phase(other.down / line.down)) > _MAX_TURN or abs(line.depth_of(other.origin)) > _LINE_GAP * em:
        return None
    advance = (
        ((other.origin - line.origin) / forward).real * abs(forward) if forward else abs(other.origin - line.origin)
    )
    return (advance - abs(forward)) / em if advance > -_LINE_GAP * em else None
