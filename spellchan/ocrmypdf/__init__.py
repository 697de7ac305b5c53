"""A plugin that corrects the text layer and the sidecar: `ocrmypdf --plugin spellchan.ocrmypdf in.pdf out.pdf`.

OCRmyPDF has no hook for text. So its Tesseract engine is replaced by one that corrects each page's hOCR, before the
text layer is drawn from it.
"""

import logging
from collections.abc import Generator
from functools import cache
from pathlib import Path
from typing import Any

from ocrmypdf import hookimpl
from ocrmypdf.builtin_plugins.tesseract_ocr import TesseractOcrEngine

from spellchan.corrector import AutoCorrector, Corrector
from spellchan.documents.checker import Checker
from spellchan.documents.document import Document
from spellchan.documents.formats.hocr import Hocr
from spellchan.errors import SpellchanError
from spellchan.language.codes import language_code
from spellchan.model.folder import AUTO, shipped_languages
from spellchan.ocrmypdf.sidecar import with_edits

log = logging.getLogger("ocrmypdf.spellchan")  # OCRmyPDF shows the messages of its own loggers

_NO_LANGUAGES = ("osd", "equ")  # Tesseract's data for orientation and for equations
_USE_CLEAN = "run spellchan clean on the result instead"


@hookimpl
def check_options(options: Any) -> None:
    if options.pdf_renderer == "sandwich":
        log.warning("spellchan cannot correct text with the sandwich renderer; choose another, or %s", _USE_CLEAN)
    elif unserved := [name for name in _names(options) if not _model_for(name)]:
        log.warning("spellchan has no model for %s, so such text is not corrected", ", ".join(unserved))


@hookimpl(wrapper=True)
def get_ocr_engine() -> Generator[None, Any, Any]:
    """A wrapper, since the hook's arguments differ between OCRmyPDF's versions."""
    engine = yield
    if type(engine) is TesseractOcrEngine:
        return CorrectingEngine()
    _warn_once(f"spellchan corrects only the text of OCRmyPDF's own Tesseract engine; {_USE_CLEAN}")
    return engine


class CorrectingEngine(TesseractOcrEngine):
    @staticmethod
    def generate_hocr(input_file: Path, output_hocr: Path, output_text: Path, options: Any) -> None:
        TesseractOcrEngine.generate_hocr(input_file, output_hocr, output_text, options)
        try:
            if checker := _checker(_names(options)):
                _correct_page(checker, output_hocr, output_text)
        except (SpellchanError, UnicodeError) as error:
            log.warning("spellchan left this page as it is: %s", error)

    @staticmethod
    def generate_pdf(input_file: Path, output_pdf: Path, output_text: Path, options: Any) -> None:
        if options.pdf_renderer != "sandwich":
            _warn_once(f"OCRmyPDF chose the sandwich renderer, whose text spellchan cannot correct; {_USE_CLEAN}")
        TesseractOcrEngine.generate_pdf(input_file, output_pdf, output_text, options)


def _names(options: Any) -> tuple[str, ...]:
    return tuple(name for name in options.languages or ["eng"] if name not in _NO_LANGUAGES)


def _model_for(name: str) -> str | None:
    """The Chinese model knows only simplified characters."""
    code = language_code(name)
    return code if code in shipped_languages() and not name.startswith("chi_tra") else None


@cache
def _checker(names: tuple[str, ...]) -> Checker | None:
    """With several languages, each paragraph's is identified, and the first is the default."""
    codes = list(dict.fromkeys(map(_model_for, names)))
    if not (first := next(filter(None, codes), None)):
        return None
    corrector = Corrector.load(AUTO if codes[1:] else first, channel="ocr")
    return Checker(corrector.with_model(first) if isinstance(corrector, AutoCorrector) else corrector)


def _correct_page(checker: Checker, hocr: Path, sidecar: Path) -> None:
    document = Document(hocr.read_bytes().decode(), Hocr())
    for passage in document.passages:  # Tesseract's mark on a word says only which of its models read it best
        passage.languages = []
    review = checker.review(document)
    for notice in checker.notices(document.passages):
        log.warning("spellchan: this page %s", notice.replace("--lang", "-l"))
    if review.causes:
        edits = [cause.edit for cause in review.causes]
        text = with_edits(sidecar.read_bytes().decode(), document.passages[0].text, edits)
        hocr.write_bytes(review.result.corrected.encode())
        sidecar.write_bytes(text.encode())


@cache
def _warn_once(message: str) -> None:
    log.warning(message)
