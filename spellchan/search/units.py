"""Split a file into the documents to index.

The document unit is the whole file, a record of a table, or a page of a PDF. The user can make it the line instead.
"""

import re
from collections.abc import Iterator
from typing import NamedTuple

from spellchan.documents.formats.pdf_text import PdfText
from spellchan.documents.formats.plain import PlainText
from spellchan.documents.passages import Passage
from spellchan.documents.source import Block, Source, count_lines
from spellchan.errors import InputError
from spellchan.text.lines import LINE_END
from spellchan.text.tokens import SYMBOL_SIGN

LONGEST_DOCUMENT = 20_000_000  # characters

_LINE = re.compile(r"([^\r\n]*)(\r\n?|\n|\Z)")


class IndexedDocument(NamedTuple):
    text: str
    lines: list[int]  # the file's line for each line of `text`
    page: int | None = None


def documents(source: Source, by_line: bool) -> Iterator[IndexedDocument]:
    return (_pdf_documents if isinstance(source.format, PdfText) else _documents)(source, by_line)


def _pdf_documents(source: Source, by_line: bool) -> Iterator[IndexedDocument]:
    for block in source.blocks():
        for page, text in zip(block.pages, block.text.split("\f"), strict=False):
            lines = list(filter(None, text.split("\n")))
            if by_line:
                yield from (IndexedDocument(line, [number], page.number) for number, line in enumerate(lines, 1))
            elif lines:
                yield IndexedDocument("\n".join(lines), list(range(1, len(lines) + 1)), page.number)


def _documents(source: Source, by_line: bool) -> Iterator[IndexedDocument]:
    pieces: list[str] = []
    lines: list[int] = []
    size = 0
    for text, line, ends_passage in _lines(source):
        pieces.append(text)
        lines.append(line)
        size += len(text) + 1
        _check_size(size, source)
        if by_line or (source.format.has_records and ends_passage):
            yield IndexedDocument("\n".join(pieces), lines)
            pieces, lines, size = [], [], 0
    if pieces:
        yield IndexedDocument("\n".join(pieces), lines)


def _lines(source: Source) -> Iterator[tuple[str, int, bool]]:
    """Each line of running text, its line in the file, and whether it is the last of its passage."""
    is_plain = isinstance(source.format, PlainText)
    unfinished, line = "", 1  # a block of plain text may end in mid-line
    for block in source.blocks():
        if not is_plain:
            yield from _block_lines(source, block)
            continue
        *finished, unfinished = LINE_END.split(unfinished + block.text)
        yield from ((text, number, False) for number, text in enumerate(finished, line))
        line += len(finished)
        _check_size(len(unfinished), source)
    if unfinished:
        yield unfinished, line, True


def _block_lines(source: Source, block: Block) -> Iterator[tuple[str, int, bool]]:
    line, counted = block.line, 0
    for passage in source.passages(block):
        for text, offset, is_last in _passage_lines(passage):
            line += count_lines(block.text, counted, offset) - count_lines(block.text, offset, counted)
            counted = offset
            # JSON can spell half a surrogate pair, which SQLite cannot store.
            yield text.replace(SYMBOL_SIGN, "…").encode(errors="replace").decode(), line, is_last


def _passage_lines(passage: Passage) -> Iterator[tuple[str, int, bool]]:
    for found in _LINE.finditer(passage.text) if passage.text else ():
        yield found[1], passage.source_offset(found.start()), not found[2]
        if not found[2]:
            return


def _check_size(size: int, source: Source) -> None:
    if size > LONGEST_DOCUMENT:
        raise InputError(
            f"{source.path} has a document of over {LONGEST_DOCUMENT:,} characters; split it or use --lines"
        )
