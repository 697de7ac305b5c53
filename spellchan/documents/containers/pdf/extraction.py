"""Read a PDF's text, visible or not, and draw its pages, with PDFium."""

import re
from collections.abc import Iterator
from contextlib import closing, contextmanager
from ctypes import c_double, c_float
from functools import cache
from itertools import count
from pathlib import Path
from typing import Any

import pypdfium2 as pdfium
from pypdfium2 import raw

from spellchan.documents.containers.pdf.paragraphs import Baseline, line_ends
from spellchan.errors import InputError

_PAGES_AT_ONCE = 16  # an open document keeps every image that it has met
_LINE = re.compile(r"([^\r\n\x02\ufffe]*)([\x02\ufffe])?")  # these two stand for a hyphen and the line's end


def needs_password(path: Path) -> InputError:
    return InputError(f"{path} is protected by a password; remove that first, as with qpdf --decrypt")


def damaged(path: Path) -> InputError:
    return InputError(f"{path} is damaged, truncated or no PDF; copy it again, or repair it with qpdf")


@contextmanager
def opened(path: Path) -> Iterator[Any]:
    try:
        with path.open("rb") as file, closing(pdfium.PdfDocument(file)) as document:
            yield document
    except pdfium.PdfiumError as error:
        is_locked = getattr(error, "err_code", None) in (raw.FPDF_ERR_PASSWORD, raw.FPDF_ERR_SECURITY)
        raise (needs_password if is_locked else damaged)(path) from None


def page_texts(path: Path) -> Iterator[str]:
    for first in count(0, _PAGES_AT_ONCE):
        with opened(path) as document:
            for index in range(first, min(first + _PAGES_AT_ONCE, len(document))):
                with closing(document[index]) as page:
                    yield _text_of(page.get_textpage())
            if first + _PAGES_AT_ONCE >= len(document):
                return


@cache
def standard_width(font: str, character: str) -> float | None:
    """In thousandths of an em. A file need not list the widths of the 14 fonts that every viewer has."""
    with closing(pdfium.PdfDocument.new()) as document:
        if not (handle := raw.FPDFText_LoadStandardFont(document, font.encode())):
            return None
        width = c_float()
        is_known = raw.FPDFFont_GetGlyphWidth(handle, ord(character), 1000, width)
        raw.FPDFFont_Close(handle)
    return width.value if is_known else None


def _text_of(page: Any) -> str:
    text, lines, baselines = page.get_text_range(errors="replace"), [], []
    units = done = 0  # PDFium counts in UTF-16
    for found in _LINE.finditer(text):
        if words := found[1].split():
            start = found.end(1) - len(found[1].lstrip())
            units, done = units + len(text[done:start].encode("utf-16-le")) // 2, start
            baselines.append(_baseline(page, raw.FPDFText_GetCharIndexFromTextIndex(page, units)))
            lines.append(re.sub("[\0-\x1f]", "\ufffd", " ".join(words)) + "-" * bool(found[2]))
    if not any(letter.isalnum() for line in lines for letter in line):  # as with a font that names no characters
        return ""
    return "".join(line + end for line, end in zip(lines, line_ends(baselines), strict=True))


def _baseline(page: Any, index: int) -> Baseline:
    x, y, matrix = c_double(), c_double(), raw.FS_MATRIX()
    raw.FPDFText_GetCharOrigin(page, index, x, y)
    raw.FPDFText_GetMatrix(page, index, matrix)
    return Baseline(complex(x.value, y.value), -complex(matrix.c, matrix.d))
