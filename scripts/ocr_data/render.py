"""Sets lines of text as a printed page, and wears the page down as ink, age and a scanner do.

Each sort (letter or ligature) is set with its own small offset and amount of ink. The page is then blurred, roughened
and cut at a threshold: a low threshold spreads the ink until letters touch and loops fill, a high one breaks the
hairlines.

    page = degrade(render_page(lines), Wear(blur=1.5, threshold=0.6), np.random.default_rng(0))
"""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray
from PIL import Image, ImageDraw, ImageFilter

from scripts.ocr_data.typefaces import OLD_STANDARD, Typeface, has_glyph, load_font

Ink = NDArray[np.float32]  # 0 is paper, 1 is ink

X_HEIGHT = 20  # pixels: about 10-point type at 300 dots an inch
LINE_HEIGHT = 3 * X_HEIGHT
MARGIN = 3 * X_HEIGHT
LIGATURES = {"ffi": "ﬃ", "ffl": "ﬄ", "ff": "ﬀ", "fi": "ﬁ", "fl": "ﬂ"}


@dataclass(frozen=True)
class Style:
    typeface: Typeface = OLD_STANDARD
    letter_spacing: float = 0.0  # pixels added after each letter
    word_spacing: float = 1.0  # times the usual space
    ligatures: bool = True
    long_s: bool = False
    unevenness: float = 0.0  # 0 is a digital print, 1 is worn metal type


@dataclass(frozen=True)
class Wear:
    blur: float = 1.0  # pixels
    threshold: float = 0.5  # the least ink that comes out black
    grain: float = 0.05  # roughness of the edges
    blotches: float = 0.0  # slow changes of inking across the page
    specks: float = 0.0  # dots for each square of one line's height
    pits: float = 0.0  # the same in white: nicks in the type
    resolution: float = 1.0  # of the scan, against the rendering


def render_page(lines: Sequence[str], style: Style | None = None, seed: int = 0) -> Image.Image:
    """Black on white, a line of print for each of `lines`."""
    style = style or Style()
    rng = np.random.default_rng(seed)
    rows = [_set_line(line, style, rng) for line in lines]
    page = np.zeros((len(rows) * LINE_HEIGHT + 2 * MARGIN, max(row.shape[1] for row in rows) + 2 * MARGIN), np.float32)
    for number, row in enumerate(rows):
        _stamp(page, row, MARGIN + number * LINE_HEIGHT, MARGIN)
    return _image(page)


def degrade(page: Image.Image, wear: Wear, rng: np.random.Generator) -> Image.Image:
    """A black-and-white scan of the page."""
    speckled = page.copy()
    _spatter(speckled, wear.specks, 0, rng)
    _spatter(speckled, wear.pits, 255, rng)
    # Dirt far from any type would only teach that lines end in stray marks.
    bare = page.filter(ImageFilter.BoxBlur(X_HEIGHT // 2)).point(lambda shade: 255 * (shade == 255))
    speckled.paste(255, mask=bare)
    size = (round(page.width * wear.resolution), round(page.height * wear.resolution))
    ink = ink_of(speckled.filter(ImageFilter.GaussianBlur(wear.blur)).resize(size, Image.Resampling.BOX))
    # Both kinds of noise scale the ink, so bare paper stays white.
    ink *= 1 + wear.grain * _noise(size, 3 * wear.resolution, rng) + wear.blotches * _noise(size, 50, rng)
    return _image((ink > wear.threshold).astype(np.float32))


def ink_of(image: Image.Image) -> Ink:
    return 1 - np.asarray(image, np.float32) / np.float32(255)


def as_printed(line: str, style: Style) -> str:
    """The sorts that a compositor would pick for the line."""
    line = re.sub(r"(?<![\w.,;:?!])'", "‘", re.sub(r'(?<![\w.,;:?!\'])"', "“", line))
    line = line.replace("'", "’").replace('"', "”")
    if style.long_s and has_glyph(style.typeface, "ſ"):
        line = re.sub(r"s(?=[a-z])(?![fbk])", "ſ", line)
    if style.ligatures:
        for letters, ligature in LIGATURES.items():
            if has_glyph(style.typeface, ligature):
                line = line.replace(letters, ligature)
    return line


def _set_line(line: str, style: Style, rng: np.random.Generator) -> Ink:
    space = 0.75 * X_HEIGHT * style.word_spacing * (1 + style.unevenness * rng.uniform(-0.3, 0.5))  # as if justified
    sorts = as_printed(line, style)
    row = np.zeros((LINE_HEIGHT + X_HEIGHT, (len(sorts) + 2) * 4 * X_HEIGHT), np.float32)
    x = 2.0
    for character, (across, down, starved) in zip(
        sorts, style.unevenness * rng.normal(size=(len(sorts), 3)), strict=True
    ):
        if character == " ":
            x += space + 2 * across
            continue
        glyph, advance = _sort(style.typeface, character)
        _stamp(
            row,
            glyph * np.float32(1 - 0.1 * abs(starved)),
            max(0, round(2 + 0.5 * down)),
            max(0, round(x + 0.7 * across)),
        )
        x += advance + style.letter_spacing
    return row[:, : round(x) + 2 * X_HEIGHT]


@lru_cache(maxsize=4096)
def _sort(typeface: Typeface, character: str) -> tuple[Ink, float]:
    """A character's picture, with room on either side for overhangs, and its width."""
    font = load_font(typeface, X_HEIGHT)
    advance = font.getlength(character)
    image = Image.new("L", (round(advance) + 2 * X_HEIGHT, LINE_HEIGHT + X_HEIGHT // 2), 255)
    ImageDraw.Draw(image).text((X_HEIGHT, 2.3 * X_HEIGHT), character, 0, font, anchor="ls")
    # Ink squeezes out under the press, so printed hairlines are stouter than a digital font draws them.
    return np.minimum(1, 2.5 * ink_of(image.filter(ImageFilter.GaussianBlur(0.4)))), advance


def _stamp(sheet: Ink, ink: Ink, top: int, left: int) -> None:
    area = sheet[top : top + ink.shape[0], left : left + ink.shape[1]]
    np.maximum(area, ink[: area.shape[0], : area.shape[1]], out=area)


def _spatter(page: Image.Image, density: float, colour: int, rng: np.random.Generator) -> None:
    count = round(density * page.width * page.height / LINE_HEIGHT**2)
    draw = ImageDraw.Draw(page)
    for x, y, radius in rng.uniform((0, 0, 1), (page.width, page.height, 3), (count, 3)):
        draw.ellipse((x - radius, y - radius, x + radius, y + radius), fill=colour)


def _noise(size: tuple[int, int], scale: float, rng: np.random.Generator) -> Ink:
    """Smooth noise of about unit strength, with features `scale` pixels across."""
    coarse = rng.standard_normal((int(size[1] / scale) + 2, int(size[0] / scale) + 2), np.float32)
    return np.asarray(Image.fromarray(coarse).resize(size, Image.Resampling.BILINEAR), np.float32)


def _image(ink: Ink) -> Image.Image:
    return Image.fromarray((255 - 255 * ink).astype(np.uint8))
