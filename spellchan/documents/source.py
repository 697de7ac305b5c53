"""A file as a stream of blocks of text, and the way to write a corrected copy of it."""

import codecs
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager
from itertools import chain
from pathlib import Path
from typing import IO, NamedTuple

from spellchan.documents.blocks import blocks
from spellchan.documents.encoding.compression import SIGNATURE_BYTES, compression_of, packing
from spellchan.documents.encoding.reading import TextDecoder, file_chunks
from spellchan.documents.formats import HEAD_CHARACTERS, recognise
from spellchan.documents.formats.unread import READ_AS_TEXT, unread_format
from spellchan.documents.pages import Page, numbered
from spellchan.documents.passages import BadRecord, Format, Passage
from spellchan.errors import InputError
from spellchan.text.splicing import Splice, spliced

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
    pages: tuple[Page, ...]

    def passages(self) -> Iterator[Passage]:
        try:
            yield from self.format.passages(self.text, self.offset == 0)
        except BadRecord as error:
            raise InputError(f"{self.name}, line {self.line_of(error.offset)}: {error.cause}") from None

    def line_of(self, offset: int) -> int:
        """The file's line at an offset of this block."""
        return self.line + count_lines(self.text, 0, offset)


BlockWriter = Callable[[Block, Sequence[Splice]], object]  # takes each block in order, with its splices


class NothingToCorrect(InputError):
    """The file is sound, but has no text that can be used."""


class Source:
    """An open file. `notes` tell the user of text that was not read, and are complete once all blocks have been."""

    format: Format

    def __init__(self, path: Path) -> None:
        self.path = path
        self.notes: dict[str, None] = {}

    def blocks(self) -> Iterator[Block]:
        offset, line, page = 0, 1, None
        for text, format in self._texts():
            pages = numbered(format.pages(text, not offset), page)
            yield Block(str(self.path), format, text, offset, line, pages)
            offset, line, page = offset + len(text), line + count_lines(text, 0, len(text)), pages[-1]

    def passages(self, block: Block) -> Iterator[Passage]:
        """The passages of a block. Their notes are collected in `notes`."""
        for passage in block.passages():
            self.notes |= dict.fromkeys(passage.notes)
            yield passage

    def output_encoding(self) -> str | None:
        """The encoding that replacements must fit, or None if any text will do."""
        return None

    def writer(self, file: IO[bytes]) -> AbstractContextManager[BlockWriter]:
        raise NotImplementedError

    def _texts(self) -> Iterator[tuple[str, Format]]:
        raise NotImplementedError

    def _cut_into_blocks(self, pieces: Iterable[str]) -> Iterator[tuple[str, Format]]:
        return ((text, self.format) for text in blocks(pieces, self._cut))

    def _cut(self, buffer: str) -> int | None:
        end = self.format.cut(buffer)
        if (end or len(buffer)) > LARGEST_BLOCK:
            raise InputError(
                f"{self.path} has a record, text block or document of over {LARGEST_BLOCK:,} characters; split it"
            )
        return end


class TextSource(Source):
    """A text file, whose encoding and format have been detected from its start."""

    def __init__(self, path: Path, read_options: ReadOptions) -> None:
        super().__init__(path)
        self._decoder = TextDecoder(str(path), read_options.language, read_options.encoding)
        pieces, head = self._decoder.stream(file_chunks(path)), ""
        for piece in pieces:
            head += piece
            if len(head) >= HEAD_CHARACTERS:
                break
        if not head and path.suffix.lower() in (".xml", ".hocr"):
            raise InputError(f"{path} is empty, where markup is expected; export or copy it again")
        self.format = recognise(head, str(path), read_options.syntax, field=read_options.field, strict=True)
        self._pieces = self.format.validated(chain([head], pieces), str(path))
        if self.format.name == "text" and not read_options.syntax and (kind := unread_format(path.name, head)):
            self.notes[READ_AS_TEXT.format(kind)] = None
        self._declared = self.format.declared_encoding(head)

    def output_encoding(self) -> str | None:
        """Reads ahead to the first byte beyond ASCII, so that edits before it are written in the file's encoding too.

        Markup that declares a legacy encoding and is all ASCII is kept so, by means of character references.
        """
        ahead = TextDecoder(str(self.path), self._decoder.language)
        pieces = ahead.stream(file_chunks(self.path))
        while self._decoder.encoding is None and next(pieces, None) is not None:
            self._decoder.encoding = ahead.encoding
        return self._encoding

    @contextmanager
    def writer(self, file: IO[bytes]) -> Iterator[BlockWriter]:
        with self.path.open("rb") as stored:
            compression = compression_of(stored.read(SIGNATURE_BYTES))
        with packing(file, compression) as output:
            output.write(self._decoder.bom)
            yield lambda block, splices: output.write(
                codecs.encode(spliced(block.text, splices), self._encoding or "utf-8")
            )

    @property
    def _encoding(self) -> str | None:
        return self._decoder.encoding or (self._declared and ("ascii" if self.format.is_markup else self._declared))

    def _texts(self) -> Iterator[tuple[str, Format]]:
        return self._cut_into_blocks(self._pieces)


def count_lines(text: str, start: int, end: int) -> int:
    return text.count("\n", start, end) + text.count("\r", start, end) - text.count("\r\n", start, end)
