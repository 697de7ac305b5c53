"""Measures which short strings look alike in print.

Every string is set tight on a common baseline, blurred and stretched to a common width. Two pictures a and b are as
similar as a·b / (a·a + b·b - a·b), which is 1 only when they are the same, times the square root of the ratio of their
true widths. Several faces are averaged. A pair is kept only in its shortest form: "ca" and "ea" say nothing that "c"
and "e" do not.
"""

import string
from collections.abc import Iterator, Sequence
from itertools import product

import numpy as np
from numpy.typing import NDArray
from PIL import Image, ImageDraw, ImageFilter

from scripts.ocr_data.render import LIGATURES
from scripts.ocr_data.typefaces import Typeface, has_glyph, load_font

CHARACTERS = string.ascii_letters + string.digits + ".,;:!?'\"()[]/\\|&$£%*-"
CYRILLIC = "абвгдежзийклмнопрстуфхцчшщъыьэюя"
GREEK = "αβγδεζηθικλμνξοπρσςτυφχψω"
# What other alphabets add to those of the shipped models, accents aside, and the accents that change a shape.
MORE_LATIN, MORE_CYRILLIC = "ßæœøłđðþıħçşţșțąęįųďťľŋəéèêàâäöüïîíóúñ", "іїєґўђјљњћџѓќѕѣәғқңөұүһ"
NARROW = "ijlrtI1"
X_HEIGHT = 20
CANVAS = (140, 60)
BASELINE = 42
BORDER = 4
TIGHTENING = 3  # pixels; two letters are taken for one when they touch
PICTURE = (20, 24)  # the blur leaves no finer detail
BLUR = 1.8
MIN_SIMILARITY = 0.6
SINGLES_EACH = 10  # the most look-alikes kept for a character: so many single ones, and so many longer strings
LONGER_EACH = 20
MIN_SIMILARITY_OF_LONGER = 0.82  # between two strings of several characters, of which there are millions


def glyph_strings() -> list[str]:
    doubles = map("".join, product(CHARACTERS, repeat=2))
    triples = map("".join, product(NARROW, repeat=3))
    return [*CHARACTERS, "ſ", *LIGATURES.values(), *doubles, *triples]


def cyrillic_look_alikes(typefaces: Sequence[Typeface]) -> list[tuple[str, str, float]]:
    """What a Russian letter, or two small ones, may be read as: other such letters, Latin ones or digits."""
    strings = [*CYRILLIC, *CYRILLIC.upper(), *string.ascii_letters, *string.digits]
    strings += map("".join, product(CYRILLIC, repeat=2))
    strings += ["ь" + stroke for stroke in "1Il!"]  # ы, come apart
    rows = look_alikes(strings, [face for face in typefaces if has_glyph(face, CYRILLIC[0])])
    return [row for row in rows if set(row[0].lower()) <= set(CYRILLIC)]


def other_look_alikes(typefaces: Sequence[Typeface]) -> list[tuple[str, str, float]]:
    """What the letters of other languages may be read as, and which common letters may be read as them."""
    rows = []
    for usual, more in ((string.ascii_lowercase, MORE_LATIN), (CYRILLIC, MORE_CYRILLIC), ("", GREEK)):
        own = {*more, *(letter.upper() for letter in more if len(letter.upper()) == 1)} - set(CHARACTERS)
        strings = sorted({*own, *usual, *usual.upper(), *CHARACTERS, *map("".join, product(usual or more, repeat=2))})
        rows += [row for row in look_alikes(strings, typefaces) if own & {*row[0], *row[1]} and len(row[0]) == 1]
    return rows


def blackletter_look_alikes(typefaces: Sequence[Typeface]) -> list[tuple[str, str, float]]:
    """Its letters are so alike that nearly every two resemble some other two. Those pairs are left out."""
    small = string.ascii_lowercase + "äöüß"
    strings = [*small, *string.ascii_uppercase, *map("".join, product(small, repeat=2))]
    rows = look_alikes(strings, typefaces)
    return [(printed, read, similarity) for printed, read, similarity in rows if len(printed + read) < 4]


def similarities(strings: Sequence[str], typefaces: Sequence[Typeface]) -> NDArray[np.float32]:
    """A square matrix, each entry the mean over the faces that have both strings."""
    total = np.zeros((len(strings), len(strings)), np.float32)
    faces = np.zeros(total.shape, np.uint8)
    for typeface in typefaces:
        drawings = [_picture(text, typeface) for text in strings]
        pictures = np.stack([picture for picture, _ in drawings])
        widths = np.sqrt(np.array([width for _, width in drawings], np.float32))
        fit = np.minimum.outer(widths, widths) / np.maximum.outer(widths, widths)
        overlap = pictures @ pictures.T
        ink = overlap.diagonal().copy()
        drawn = np.array([all(has_glyph(typeface, character) for character in text) for text in strings])
        both = np.outer(drawn, drawn)
        total += both * fit * overlap / np.maximum(ink[:, None] + ink - overlap, 1e-6)
        faces += both
    total /= np.maximum(faces, 1)
    return total


def look_alikes(strings: Sequence[str], typefaces: Sequence[Typeface]) -> list[tuple[str, str, float]]:
    """(printed, read, similarity), in both directions, the most alike first."""
    matrix = similarities(strings, typefaces)
    pairs = {pair for first, second in _closest(strings, matrix) for pair in ((first, second), (second, first))}
    rows = [
        (strings[first], strings[second], round(float(matrix[min(first, second), max(first, second)]), 3))
        for first, second in pairs
    ]
    return sorted(rows, key=lambda row: (-row[2], row[0], row[1]))


def _closest(strings: Sequence[str], matrix: NDArray[np.float32]) -> Iterator[tuple[int, int]]:
    for index, text in enumerate(strings):
        row = matrix[index]
        close = np.flatnonzero(row >= (MIN_SIMILARITY if len(text) == 1 else MIN_SIMILARITY_OF_LONGER))
        ranked = [int(other) for other in close[np.argsort(-row[close], kind="stable")]]
        ranked = [other for other in ranked if text[0] != strings[other][0] and text[-1] != strings[other][-1]]
        if len(text) == 1:
            chosen = [other for other in ranked if len(strings[other]) == 1][:SINGLES_EACH]
            chosen += [other for other in ranked if len(strings[other]) > 1][:LONGER_EACH]
        else:
            chosen = [other for other in ranked if _is_recut(text, strings[other])]
        yield from ((index, other) for other in chosen)


def _is_recut(first: str, second: str) -> bool:
    """Whether two lower-case strings are the same strokes divided into letters differently, as "in" and "ni" are."""
    if len(second) == 1 or not (first + second).isalpha() or not (first + second).islower():
        return False
    return [_strokes(letter) for letter in first] != [_strokes(letter) for letter in second]


def _strokes(letter: str) -> int:
    return 1 if letter in NARROW + "f" else 3 if letter in "mw" else 2


def _picture(text: str, typeface: Typeface) -> tuple[NDArray[np.float32], int]:
    """The string's blurred ink, stretched to the common width, and the width that it had."""
    font = load_font(typeface, X_HEIGHT)
    image = Image.new("L", CANVAS)
    draw = ImageDraw.Draw(image)
    x = float(X_HEIGHT)
    for character in text:
        draw.text((x, BASELINE), character, 255, font, anchor="ls")
        x += font.getlength(character) - TIGHTENING
    left, _, right, _ = image.getbbox() or (X_HEIGHT, 0, X_HEIGHT, 0)
    spread = image.crop((left - BORDER, 0, right + BORDER, CANVAS[1])).point(lambda ink: min(255, 2 * ink))
    small = spread.filter(ImageFilter.GaussianBlur(BLUR)).resize(PICTURE, Image.Resampling.BOX)
    return np.asarray(small, np.float32).ravel() / np.float32(255), spread.width
