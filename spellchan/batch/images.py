"""Find a page's image, and cut pictures of its words out of it, for the report."""

import base64
import math
import os
import re
import warnings
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from contextlib import closing, suppress
from functools import cache
from io import BytesIO
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from spellchan.batch.quality import PageCount
from spellchan.documents.containers import is_pdf
from spellchan.documents.discovery import is_image, page_name
from spellchan.documents.pages import Box
from spellchan.errors import InputError

if TYPE_CHECKING:
    from PIL.Image import Image

_DECODERS = ("PNG", "JPEG", "JPEG2000", "TIFF", "GIF", "BMP", "WEBP", "PPM")  # Pillow has others, which start programs
_HEIGHT = 56  # pixels of a picture, at most
_MAX_WIDTH = 640
_MARGIN_ABOVE, _MARGIN_BESIDE = 0.3, 1.2  # in heights of the word
_MAX_MISFIT = 0.05  # between the proportions of the page and of its image
_PDF_SCALE, _MAX_PDF_PIXELS = 3, 40e6  # pixels for each point, and for a page
_GREYS = 4  # more would double the size of the report


class Picture(NamedTuple):
    """A PNG in Base64, with the word's left and right edges as shares of its width."""

    data: str
    left: float
    right: float


class ImageFinder:
    """An OCR file may name any path, so only images near it, or found in the collection, are ever opened."""

    def __init__(self, collection: Iterable[Path]) -> None:
        self._collection, self._beside = _by_page(filter(is_image, collection)), cache(_images_in)

    def image_of(self, source: Path, named: str) -> Path | None:
        if is_pdf(source):
            return source
        folder, parts = source.parent.resolve(), re.split(r"[/\\]", named.removeprefix("file://"))
        for start in (folder, folder.parent) if named and "\0" not in named else ():
            path = Path(os.path.realpath(start / "/".join(parts)))
            if is_image(path) and path.is_relative_to(folder.parent) and os.path.isfile(path):
                return path
        for name in dict.fromkeys(map(page_name, filter(None, (parts[-1], source.name)))):
            if found := self._beside(folder).get(name) or _nearest(self._collection.get(name, []), folder):
                return found[0]
        return None


def pictures(path: Path, page: PageCount, frame: int, words: Sequence[tuple[Box, int]]) -> Iterator[Picture | None]:
    """For each box and angle. `frame` counts the pages in the image. Raises InputError if that cannot be used."""
    from PIL import Image

    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # of large images, and of damaged metadata
            image, scale = _pdf_page(path, page.number - 1) if is_pdf(path) else _image(path, frame, page.bounds)
    except (OSError, EOFError, SyntaxError, ValueError, ImportError, Image.DecompressionBombError) as error:
        raise InputError(f"{path} cannot be shown: {error}") from None
    return (_picture(*_upright(image, Box(*(edge * scale for edge in box)), angle)) for box, angle in words)


def _image(path: Path, frame: int, bounds: Box | None) -> tuple["Image", float]:
    from PIL import Image

    with Image.open(path, formats=_DECODERS) as image:
        if frame:
            image.seek(frame)
        scale = 1.0
        if bounds and bounds.right > 0 and bounds.bottom > 0:
            scale = image.width / bounds.right
            if abs(scale * bounds.bottom / image.height - 1) > _MAX_MISFIT:
                raise ValueError("its proportions are not those of the page")
        if image.mode.startswith("I;16"):
            return image.convert("I").point(lambda value: value / 256).convert("L"), scale
        return image.convert("L"), scale


def _pdf_page(path: Path, index: int) -> tuple["Image", float]:
    from spellchan.documents.containers.pdf.extraction import opened

    with opened(path) as document, closing(document[index]) as page:
        width, height = page.get_size()
        scale = min(_PDF_SCALE, (_MAX_PDF_PIXELS / max(width * height, 1)) ** 0.5)
        return page.render(scale, grayscale=True).to_pil().convert("L"), scale


def _upright(page: "Image", box: Box, angle: int) -> tuple["Image", Box]:
    """The surroundings of a slanted word, turned so that it is level, and its box there."""
    from PIL.Image import Resampling

    wide, high = box.right - box.left, box.bottom - box.top
    if not angle or not 0 < max(wide, high) < max(page.size):
        return page, box
    cos, sin = abs(math.cos(math.radians(angle))), abs(math.sin(math.radians(angle)))
    # The box encloses the slanted word. Near 45 degrees, it does not tell the word's length from its height.
    is_ambiguous = abs(cos**2 - sin**2) < 0.2
    height = max(min(wide, high) / 4 if is_ambiguous else (high * cos - wide * sin) / (cos**2 - sin**2), 1)
    length = (wide - height * sin) / cos if cos > sin else (high - height * cos) / sin
    reach, x, y = round(length / 2 + 2 * height), round(box.left + wide / 2), round(box.top + high / 2)
    turned = page.crop((x - reach, y - reach, x + reach, y + reach)).rotate(-angle, Resampling.BICUBIC, fillcolor=255)
    return turned, Box(reach - length / 2, reach - height / 2, reach + length / 2, reach + height / 2)


def _picture(page: "Image", word: Box) -> Picture | None:
    from PIL import ImageOps

    height = max(word.bottom - word.top, page.height / 200)  # a speck needs some text around it
    left, right = max(word.left - _MARGIN_BESIDE * height, 0), min(word.right + _MARGIN_BESIDE * height, page.width)
    middle, reach = (word.top + word.bottom) / 2, (0.5 + _MARGIN_ABOVE) * height
    top, bottom = max(middle - reach, 0), min(middle + reach, page.height)
    if not (right - left >= 2 and bottom - top >= 2):
        return None
    cut = page.crop((round(left), round(top), round(right), round(bottom)))
    cut.thumbnail((_MAX_WIDTH, _HEIGHT))
    greys = ImageOps.autocontrast(cut).point(lambda value: value * _GREYS // 256)
    greys.putpalette([level * 255 // (_GREYS - 1) for level in range(_GREYS) for _ in "rgb"])
    greys.save(file := BytesIO(), "PNG")
    edges = (round(min(max((edge - left) / (right - left), 0), 1), 3) for edge in (word.left, word.right))
    return Picture(base64.b64encode(file.getvalue()).decode(), *edges)


def _by_page(paths: Iterable[Path]) -> dict[str, list[Path]]:
    found: dict[str, list[Path]] = defaultdict(list)
    for path in paths:
        found[page_name(path.name)].append(path)
    return found


def _images_in(folder: Path) -> dict[str, list[Path]]:
    with suppress(OSError):
        return _by_page(sorted(path for path in folder.iterdir() if is_image(path) and path.is_file()))
    return {}


def _nearest(images: list[Path], folder: Path) -> list[Path]:
    """Each volume may have its own 0001.tif, so only those in or below the folder's parent count."""
    return [path for path in images if Path(os.path.realpath(path.parent)).is_relative_to(folder.parent)]
