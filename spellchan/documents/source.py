"""Open a file of any format that spellchan reads, as a stream of blocks."""

from collections.abc import Iterator
from itertools import chain
from pathlib import Path
from typing import NamedTuple

from spellchan.documents.blocks import blocks
from spellchan.documents.encoding.reading import GZIP_SIGNATURE, TextDecoder, file_chunks
from spellchan.documents.formats import HEAD_CHARACTERS, recognise
from spellchan.documents.passages import BadRecord, Format, Passage
from spellchan.errors import InputError

LARGEST_BLOCK = 50_000_000  # characters of one record, or of one text block of a layout format


class ReadOptions(NamedTuple):
    """How to read files. `field` names the text of JSON Lines and CSV; `encoding` and `syntax` override detection."""

    language: str = "en"
    field: str | None = None
    encoding: str | None = None
    syntax: str | None = None

    @property
    def choices(self) -> tuple[str | None, ...]:
        """To store with a result, which is stale once they differ. No syntax adds no item, as in the first release."""
        return (self.field, self.encoding, *filter(None, [self.syntax]))


class Block(NamedTuple):
    """A part of a file that can be processed on its own. `offset` counts characters, and `line` counts from 1."""

    name: str
    format: Format
    text: str
    offset: int
    line: int

    def passages(self) -> Iterator[Passage]:
        try:
            yield from self.format.passages(self.text, self.offset == 0)
        except BadRecord as error:
            raise InputError(f"{self.name}, line {self.line_of(error.offset)}: {error.cause}") from None

    def line_of(self, offset: int) -> int:
        """The file's line at an offset of this block."""
        return self.line + count_lines(self.text, 0, offset)


class Source:
    """An open file, whose encoding and format have been detected from its start."""

    def __init__(self, path: Path, read_options: ReadOptions) -> None:
        self.path, self.decoder = path, TextDecoder(str(path), read_options.language, read_options.encoding)
        self.notes: dict[str, None] = {}
        pieces, head = self.decoder.stream(file_chunks(path)), ""
        for piece in pieces:
            head += piece
            if len(head) >= HEAD_CHARACTERS:
                break
        with path.open("rb") as file:
            self.is_gzipped = file.read(2) == GZIP_SIGNATURE
        self.format = recognise(head, str(path), read_options.syntax, field=read_options.field, strict=True)
        self._pieces = self.format.validated(chain([head], pieces), str(path))
        self._declared = self.format.declared_encoding(head)

    @property
    def encoding(self) -> str | None:
        """The encoding to write in, as far as it is known.

        Markup that has been ASCII so far is kept so, by means of character references.
        """
        return self.decoder.encoding or (self._declared and ("ascii" if self.format.is_markup else self._declared))

    def detect_encoding(self) -> None:
        """Read ahead to the first byte beyond ASCII, so that edits before it are written in the file's encoding too."""
        ahead = TextDecoder(str(self.path), self.decoder.language)
        pieces = ahead.stream(file_chunks(self.path))
        while self.decoder.encoding is None and next(pieces, None) is not None:
            self.decoder.encoding = ahead.encoding

    def passages(self, block: Block) -> Iterator[Passage]:
        """The passages of a block. Their notes are collected in `notes`."""
        for passage in block.passages():
            self.notes |= dict.fromkeys(passage.notes)
            yield passage

    def blocks(self) -> Iterator[Block]:
        offset, line = 0, 1
        for text in blocks(self._pieces, self._cut):
            yield Block(str(self.path), self.format, text, offset, line)
            offset, line = offset + len(text), line + count_lines(text, 0, len(text))

    def _cut(self, buffer: str) -> int | None:
        end = self.format.cut(buffer)
        if (end or len(buffer)) > LARGEST_BLOCK:
            raise InputError(
                f"{self.path} has a record, text block or document of over {LARGEST_BLOCK:,} characters; split it"
            )
        return end


def count_lines(text: str, start: int, end: int) -> int:
    return text.count("\n", start, end) + text.count("\r", start, end) - text.count("\r\n", start, end)
