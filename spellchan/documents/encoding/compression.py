"""Compressed files: gzip, xz and bzip2. They are recognised by their first bytes, whatever their names."""

import re
from collections.abc import Iterator
from contextlib import AbstractContextManager, nullcontext
from io import BufferedReader, BytesIO
from pathlib import Path
from typing import IO, cast

from spellchan.errors import InputError

SUFFIXES = (".gz", ".xz", ".bz2")
SIGNATURE_BYTES = 10

_SIGNATURES = rb"(?P<gzip>\x1f\x8b)|(?P<xz>\xfd7zXZ\x00)|(?P<bzip2>BZh[1-9](?:1AY&SY|\x17rE8P\x90))"


def compression_of(opening: bytes) -> str | None:
    found = re.match(_SIGNATURES, opening) if opening.startswith((b"\x1f", b"\xfd", b"BZh")) else None
    return found.lastgroup if found else None


def unpacked_chunks(file: BufferedReader, path: Path, size: int) -> Iterator[bytes]:
    if not (compression := compression_of(file.peek(SIGNATURE_BYTES))):
        yield from iter(lambda: file.read(size), b"")
        return
    import lzma
    import zlib

    try:
        with _opened(file, compression, "rb") as unpacked:
            yield from iter(lambda: unpacked.read(size), b"")
    except (EOFError, OSError, lzma.LZMAError, zlib.error) as error:
        if getattr(error, "errno", None):  # the disk's fault, not the data's
            raise
        raise InputError(f"{path} is a damaged or truncated {compression} file; copy it again") from None


def packing(file: IO[bytes], compression: str | None) -> AbstractContextManager[IO[bytes]]:
    """A file that compresses into `file`, and leaves it open. The same data always give the same bytes."""
    return _opened(file, compression, "wb") if compression else nullcontext(file)


def packed(data: bytes, compression: str | None) -> bytes:
    if compression == "gzip":
        import gzip

        return gzip.compress(data, mtime=0)
    with packing(whole := BytesIO(), compression) as file:
        file.write(data)
    return whole.getvalue()


def _opened(file: IO[bytes], compression: str, mode: str) -> IO[bytes]:
    if compression == "gzip":
        import gzip

        return cast(IO[bytes], gzip.GzipFile("", mode, 6, file, mtime=0))
    if compression == "xz":
        import lzma

        return cast(IO[bytes], lzma.open(file, mode))
    import bz2

    return cast(IO[bytes], bz2.open(file, mode))
