"""How alike Han characters look, measured on their rendered glyphs.

A glyph is described as OCR engines have long done it, by directional features: how much of its outline faces each of
eight directions in each cell of a grid. A thickened or a broken stroke changes those far less than it does the pixels.
"""

from collections.abc import Sequence
from pathlib import Path

import numpy as np
import numpy.typing as npt
from PIL import Image, ImageDraw, ImageFont
from scipy import ndimage

Floats = npt.NDArray[np.float32]

_SIMPLIFIED_FACE = 2  # its index in Noto's collection
SIZE, _CANVAS = 32, 36  # pixels
_SMOOTHING, _CELL_BLUR, _CELL = 0.6, 2, 4
_DIRECTIONS = 8


def simplified_face(path: Path) -> ImageFont.FreeTypeFont:
    return ImageFont.truetype(path, SIZE, index=_SIMPLIFIED_FACE)


def similarities(characters: Sequence[str], font: ImageFont.FreeTypeFont) -> Floats:
    """A row for each character: the cosine of its features with each one's, in standard deviations from their mean."""
    features = _directional_features(_rendered(characters, font))
    features -= features.mean(axis=0)
    features /= np.linalg.norm(features, axis=1, keepdims=True)
    cosines: Floats = features @ features.T
    cosines -= cosines.mean(axis=1, keepdims=True)
    cosines /= cosines.std(axis=1, keepdims=True)
    return cosines


def _rendered(characters: Sequence[str], font: ImageFont.FreeTypeFont) -> Floats:
    pictures = []
    for character in characters:
        picture = Image.new("L", (_CANVAS, _CANVAS))
        ImageDraw.Draw(picture).text((_CANVAS // 2, _CANVAS // 2 - 1), character, 255, font, anchor="mm")
        pictures.append(np.asarray(picture))
    return np.array(pictures, np.float32)


def _directional_features(pictures: Floats) -> Floats:
    down, right = np.gradient(ndimage.gaussian_filter(pictures, (0, _SMOOTHING, _SMOOTHING)), axis=(1, 2))
    strength, direction = np.hypot(right, down), np.arctan2(down, right) * _DIRECTIONS / (2 * np.pi)
    distances = np.arange(_CANVAS) - np.arange(_CELL / 2, _CANVAS, _CELL)[:, None]
    cells = np.exp(-0.5 * (distances / _CELL_BLUR) ** 2).astype(np.float32)
    planes = []
    for own in range(_DIRECTIONS):
        turn = abs((direction - own + _DIRECTIONS / 2) % _DIRECTIONS - _DIRECTIONS / 2)
        planes.append(cells @ (strength * np.maximum(1 - turn, 0)) @ cells.T)
    return np.asarray(np.sqrt(np.stack(planes, axis=1)).reshape(len(pictures), -1), np.float32)
