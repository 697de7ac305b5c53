"""Decode a file's bytes, detecting their encoding. This is the only place where bytes become text.

The evidence is taken in this order: a byte-order mark, the NUL bytes of UTF-16 or UTF-32, validity as UTF-8, the
document's own declaration, and last the legacy code page that gives the likeliest characters. The last three wait for
the first byte that is not ASCII, however far into the stream that is.
"""

import codecs
from collections.abc import Callable, Generator, Iterable, Iterator
from pathlib import Path

from spellchan.documents.encoding.code_pages import likeliest_code_page, try_decoding
from spellchan.documents.encoding.compression import compression_of, unpacked_chunks
from spellchan.documents.encoding.declarations import declared_at_start
from spellchan.errors import InputError, OptionError
from spellchan.text.lines import LINE_END

CHUNK_BYTES = 1 << 16

FileOpener = Callable[[str, int], int]

_BOMS = {
    codecs.BOM_UTF32_LE: "utf-32-le",
    codecs.BOM_UTF32_BE: "utf-32-be",
    codecs.BOM_UTF8: "utf-8",
    codecs.BOM_UTF16_LE: "utf-16-le",
    codecs.BOM_UTF16_BE: "utf-16-be",
    b"\x84\x31\x95\x33": "gb18030",
}
_SIGNATURES = {
    b"%PDF-": "a PDF",
    b"PK\x03\x04": "a zip or office file",
    b"\x89PNG": "an image",
}
_CONTROL_BYTES = bytes([*range(0x09), *range(0x0E, 0x1A), *range(0x1C, 0x20)])


class TextDecoder:
    """Decodes one stream incrementally. Afterwards `encoding` and `bom` say how to write it back as it came.

    `encoding` stays None for pure ASCII.
    """

    def __init__(self, name: str, language: str = "en", encoding: str | None = None) -> None:
        self.name, self.language = name, language
        self.encoding = checked_encoding(encoding) if encoding else None
        self.bom = b""
        self._decoder: codecs.IncrementalDecoder | None = None
        self._head = b""
        self._pending, self._started, self._lines = b"", False, 0

    def decode(self, data: bytes, final: bool = False) -> str:
        data, self._pending = self._pending + data, b""
        if not self._started:
            if len(data) < 4 and not final and not (data.isascii() and data.endswith(b"\n")):
                self._pending = data
                return ""
            data, self._started = self._read_head(data), True
        if self.encoding is None and not data.isascii():
            self.encoding = self._choose(data, final)
            if self.encoding is None:
                self._pending = data
                return ""
        text = self._decode(data, final)
        if "\0" in text:
            raise InputError(f"{self.name} is binary, not text (it holds a NUL byte); give a text file")
        self._lines += text.count("\n")
        return text

    def stream(self, chunks: Iterable[bytes]) -> Iterator[str]:
        for chunk in chunks:
            yield self.decode(chunk)
        yield self.decode(b"", final=True)

    def _read_head(self, data: bytes) -> bytes:
        """Detect what the first bytes show: a byte-order mark, a wide encoding or a binary file. Strips the mark."""
        for bom, encoding in _BOMS.items():
            if data.startswith(bom):
                self.bom, self.encoding = bom, encoding
                return data[len(bom) :]
        if self.encoding in (None, "utf-16", "utf-32"):
            self.encoding = _wide_encoding(data[:4096]) or (self.encoding and self.encoding + "-le")
        if self.encoding is None:
            head = data[:4096]
            kind = next((kind for signature, kind in _SIGNATURES.items() if data.startswith(signature)), None)
            if compression := compression_of(data):
                kind = f"{compression} data"
            if kind or len(head) - len(head.translate(None, _CONTROL_BYTES)) > 2 + len(head) / 30:
                way = (
                    "name it as a file of its own, not compressed"
                    if data.startswith((b"%PDF", b"PK"))
                    else "give a text file"
                )
                raise InputError(f"{self.name} is binary, not text{f' ({kind})' if kind else ''}; {way}")
            self._head = head
        return data

    def _choose(self, data: bytes, final: bool) -> str | None:
        """The encoding of bytes that are not ASCII, or None if they may be an unfinished UTF-8 sequence."""
        try:
            whole = codecs.getincrementaldecoder("utf-8")().decode(data, final)
            return None if whole.isascii() else "utf-8"
        except UnicodeDecodeError:
            pass
        lenient = data.decode("utf-8", "replace")
        if sum(not letter.isascii() for letter in lenient) > 5 * lenient.count("\ufffd"):
            return "utf-8"  # with a damaged byte, which decoding will point out
        if (declared := declared_at_start(self._head.decode("latin-1"))) and try_decoding(data, declared):
            return declared
        if code_page := likeliest_code_page(data, self.language):
            return code_page
        raise InputError(
            f"{self.name} is not UTF-8, and too little of it tells its encoding; name that with --encoding"
        )

    def _decode(self, data: bytes, final: bool) -> str:
        if self.encoding is None:
            return data.decode("ascii")
        self._decoder = self._decoder or codecs.getincrementaldecoder(self.encoding)()
        try:
            return self._decoder.decode(data, final)
        except UnicodeDecodeError as error:
            line = self._lines + error.object[: error.start].count(b"\n") + 1
            raise InputError(
                f"{self.name}, line {line}: not valid {self.encoding}; fix it or name its encoding with --encoding"
            ) from None


def checked_encoding(name: str) -> str:
    """Python's canonical name for an encoding that the user gave."""
    try:
        "".encode(name)
        return codecs.lookup(name).name.removesuffix("-sig")
    except (LookupError, ValueError):
        raise OptionError(f"unknown encoding {name!r}: give one such as utf-8, cp1252 or koi8-r") from None


def can_encode(text: str, encoding: str | None) -> bool:
    return text.isascii() or not encoding or text.encode(encoding, "replace").decode(encoding) == text


def file_chunks(path: Path, opener: FileOpener | None = None) -> Generator[bytes, None, None]:
    """The bytes of a file, unpacked if it is compressed."""
    try:
        with open(path, "rb", opener=opener) as file:
            yield from unpacked_chunks(file, path, CHUNK_BYTES)
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}") from None


def read_text(
    path: Path,
    language: str = "en",
    encoding: str | None = None,
    limit: int = 100_000_000,
    opener: FileOpener | None = None,
) -> str:
    pieces, size = [], 0
    for piece in TextDecoder(str(path), language, encoding).stream(file_chunks(path, opener)):
        pieces.append(piece)
        size += len(piece)
        if size > limit:
            raise InputError(f"{path} has over {limit:,} characters; split it")
    return "".join(pieces)


def read_lines(path: Path, language: str = "en", encoding: str | None = None) -> list[str]:
    lines = LINE_END.split(read_text(path, language, encoding))
    return lines[:-1] if not lines[-1] else lines


def _wide_encoding(head: bytes) -> str | None:
    """UTF-16 or UTF-32 without a byte-order mark, if the NULs suggest one and it decodes to printable text."""
    if b"\0" not in head:
        return None
    order = "le" if head[1::2].count(0) >= head[::2].count(0) else "be"
    for encoding in (f"utf-32-{order}", f"utf-16-{order}"):
        text = try_decoding(head, encoding)
        if text and "".join(text.split()).isprintable() and head.count(0) >= len(head) / 40:
            return encoding
    return None
