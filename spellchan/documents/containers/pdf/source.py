"""A PDF as a stream of blocks, each of whole pages."""

import shutil
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from itertools import groupby
from pathlib import Path
from typing import IO, Any, BinaryIO, cast

import pikepdf

from spellchan.documents.blocks import BLOCK_CHARACTERS
from spellchan.documents.containers.pdf.extraction import damaged, needs_password, page_texts
from spellchan.documents.containers.pdf.layer import TextLayer
from spellchan.documents.containers.pdf.rewriting import LayerWriter
from spellchan.documents.formats.pdf_text import PdfText, WordBox
from spellchan.documents.passages import Format
from spellchan.documents.source import Block, BlockWriter, NothingToCorrect, Source
from spellchan.errors import InputError
from spellchan.text.splicing import Splice

_END_BYTES = 4096
_MAX_RANGES = 10  # of pages, in a message
_NO_TEXT, _VISIBLE, _FIXED = "no text", "only visible text", "a text layer that cannot be rewritten"


class PdfSource(Source):
    """All its text, to be read only."""

    format = PdfText()

    def _texts(self) -> Iterator[tuple[str, Format]]:
        empty: list[int] = []
        block, number = "", 0
        for number, text in enumerate(page_texts(self.path), 1):
            block += text + "\f"
            empty += [number] * (not text)
            if len(block) >= BLOCK_CHARACTERS:
                yield block, self.format
                block = ""
        if len(empty) == number:
            raise _without_text(self.path)
        if empty:
            self.notes[f"has {_NO_TEXT} on {_named(empty)}"] = None
        yield from [(block, self.format)] if block else ()


class PdfLayerSource(Source):
    """Its invisible text, which can be rewritten."""

    format = PdfText()

    @contextmanager
    def writer(self, file: IO[bytes]) -> Iterator[BlockWriter]:
        with self._opened() as pdf:
            writer, pages, changed = LayerWriter(pdf), list(pdf.pages), list[int]()

            def write(block: Block, splices: Sequence[Splice]) -> None:
                for page in block.pages:
                    end = block.text.index("\f", page.start)
                    if own := splices[bisect_left(splices, (page.start,)) : bisect_left(splices, (end,))]:
                        layer = TextLayer(pages[page.number - 1])
                        if layer.text != block.text[page.start : end]:
                            raise InputError(f"{self.path} has changed since it was read; run again")
                        writer.rewrite(layer, [Splice(a - page.start, b - page.start, text) for a, b, text in own])
                        changed.append(page.number)

            yield write
            if changed:
                writer.fonts.finish()
                _save(pdf, file)
            else:
                with self.path.open("rb") as original:
                    shutil.copyfileobj(original, file)

    def _texts(self) -> Iterator[tuple[str, Format]]:
        left: dict[str, list[int]] = defaultdict(list)  # the pages that are left as they are, by the reason
        block, boxes, has_text = "", list[WordBox](), False
        with self._opened() as pdf:
            for number, page in enumerate(pdf.pages, 1):
                layer = TextLayer(page)
                if layer.content.has_fixed_text:
                    left[_FIXED].append(number)
                elif not layer.text:
                    left[_VISIBLE if layer.content.has_visible_text else _NO_TEXT].append(number)
                boxes += layer.boxes(len(block))
                block, has_text = block + layer.text + "\f", has_text or bool(layer.text)
                if len(block) >= BLOCK_CHARACTERS:
                    yield block, PdfText(boxes)
                    block, boxes = "", []
        if not has_text:
            raise self._nothing_to_correct(left)
        for reason, numbers in left.items():
            self.notes[f"has {reason} on {_named(numbers)}; nothing is changed there"] = None
        yield from [(block, PdfText(boxes))] if block else ()

    def _nothing_to_correct(self, reasons: Iterable[str]) -> InputError:
        if _FIXED in reasons:
            return InputError(f"{self.path} has {_FIXED}; make a new one, as with ocrmypdf --redo-ocr")
        if _VISIBLE in reasons:
            return NothingToCorrect(
                f"{self.path} has {_VISIBLE}, which is never changed, and no invisible layer; spellchan check reads it"
            )
        return _without_text(self.path)

    @contextmanager
    def _opened(self) -> Iterator[pikepdf.Pdf]:
        try:
            with self.path.open("rb") as file, pikepdf.open(file) as pdf:
                if pdf.get_warnings() and _is_cut_short(self.path):  # the library would make do with what is left
                    raise damaged(self.path)
                if pdf.is_encrypted:
                    raise needs_password(self.path)
                if _is_signed(pdf):
                    raise InputError(
                        f"{self.path} has a digital signature, which any change would break; clean an unsigned copy"
                    )
                yield pdf
        except pikepdf.PasswordError:
            raise needs_password(self.path) from None
        except pikepdf.PdfError:
            raise damaged(self.path) from None


def _save(pdf: pikepdf.Pdf, file: IO[bytes]) -> None:
    """Every stream is copied as it is stored, one at a time, and the metadata is not touched."""
    pdf.save(
        cast(BinaryIO, file),
        compress_streams=False,
        stream_decode_level=pikepdf.StreamDecodeLevel.none,
        fix_metadata_version=False,
        preserve_pdfa=True,
        linearize=pdf.is_linearized,
        deterministic_id=True,
    )


def _is_cut_short(path: Path) -> bool:
    with path.open("rb") as file:
        file.seek(max(path.stat().st_size - _END_BYTES, 0))
        return b"%%EOF" not in file.read()


def _is_signed(pdf: pikepdf.Pdf) -> bool:
    """A signature is the value of a form's field, or stands among the permissions."""
    waiting: list[Any] = [pdf.Root.get("/AcroForm"), pdf.Root.get("/Perms")]
    seen: set[tuple[int, int]] = set()
    while waiting:
        item = waiting.pop()
        if not isinstance(item, pikepdf.Dictionary | pikepdf.Array) or (item.is_indirect and item.objgen in seen):
            continue
        seen.add(item.objgen)
        if isinstance(item, pikepdf.Array):
            waiting += list(item)
        elif "/ByteRange" in item:
            return True
        else:
            waiting += [item.get(key) for key in ("/Fields", "/Kids", "/V", "/DocMDP", "/UR", "/UR3")]
    return False


def _without_text(path: Path) -> NothingToCorrect:
    return NothingToCorrect(f"{path} has {_NO_TEXT}; give it a text layer first, as with OCRmyPDF")


def _named(pages: Sequence[int]) -> str:
    runs = [[number for _, number in run] for _, run in groupby(enumerate(pages), lambda pair: pair[1] - pair[0])]
    listed = ", ".join(f"{run[0]} to {run[-1]}" if run[1:] else str(run[0]) for run in runs[:_MAX_RANGES])
    return f"page{'s' * (len(pages) > 1)} {listed}{', and more' * (len(runs) > _MAX_RANGES)}"
