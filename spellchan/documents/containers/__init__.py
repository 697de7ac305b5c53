"""Binary files that hold text. Each is read as text in one of the formats, and puts that text's changes back itself."""

import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from spellchan.documents.formats import ARCHIVE_SUFFIXES
from spellchan.documents.source import ReadOptions, Source, TextSource
from spellchan.errors import InputError

_OPENING_BYTES = 1024


def open_source(path: Path, read_options: ReadOptions, *, to_correct: bool = False) -> Source:
    """Of a PDF that is opened `to_correct`, only the invisible text is read."""
    if is_pdf(path):
        with _needing("pdf", f"{path} is a PDF"):
            from spellchan.documents.containers.pdf.source import PdfLayerSource, PdfSource
        return PdfLayerSource(path) if to_correct else PdfSource(path)
    if is_parquet(path):
        with _needing("parquet", f"{path} is a Parquet file"):
            from spellchan.documents.containers.parquet import ParquetSource
        return ParquetSource(path, read_options.field)
    if is_archive(path):
        from spellchan.documents.containers.archive import ArchiveSource

        return ArchiveSource(path)
    return TextSource(path, read_options)


def is_archive(path: Path) -> bool:
    return os.path.isfile(path) if path.suffix.lower() in ARCHIVE_SUFFIXES else _opening(path).startswith(b"PK\x03\x04")


def is_extracted(path: Path) -> bool:
    """Whether it is a document whose text has to be drawn from it."""
    return is_pdf(path) or is_archive(path)


def is_pdf(path: Path) -> bool:
    """By its name too, so that a failed download is not taken for text."""
    return os.path.isfile(path) if path.suffix.lower() == ".pdf" else _opening(path).startswith(b"%PDF-")


def is_parquet(path: Path) -> bool:
    opening = _opening(path)
    return opening.startswith(b"PAR1") and b"\0" in opening


def _opening(path: Path) -> bytes:
    """Nothing of a pipe, which can be read only once. An unreadable file is reported when it is read as text."""
    if os.path.isfile(path):
        with suppress(OSError), open(path, "rb", buffering=0) as file:
            return file.read(_OPENING_BYTES)
    return b""


@contextmanager
def _needing(extra: str, reason: str) -> Iterator[None]:
    try:
        yield
    except ImportError:
        raise InputError(f"{reason}; to read it, install spellchan with its {extra} extra") from None
