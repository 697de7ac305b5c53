"""Open a file of any format that spellchan reads, recognising the format by its content."""

import json
import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from itertools import chain
from pathlib import Path

from spellchan.errors import InputError
from spellchan.formats.alto import Alto
from spellchan.formats.blocks import blocks
from spellchan.formats.encoding import GZIP_SIGNATURE, TextDecoder, file_chunks
from spellchan.formats.hocr import Hocr
from spellchan.formats.markup import Tag, refuse_entities, scan
from spellchan.formats.page import Page
from spellchan.formats.passages import Format, Passage
from spellchan.formats.records import BadRecord, Csv, JsonLines

LARGEST_BLOCK = 50_000_000  # characters of one record, or of one text block of a layout format

_HEAD_CHARACTERS = 60_000
_HOCR = re.compile(r"""class=["']?ocrx?_(?:page|line|word|par|carea)|name=["']ocr-(?:system|capabilities)""")


@dataclass(frozen=True)
class Block:
    """A part of a file that can be worked on by itself. `offset` counts characters, and `line` from 1."""

    name: str
    format: Format
    text: str
    offset: int
    line: int

    def passages(self) -> Iterator[Passage]:
        try:
            yield from self.format.passages(self.text, self.offset == 0)
        except BadRecord as error:
            line = self.line + count_lines(self.text, 0, error.offset)
            raise InputError(f"{self.name}, line {line}: {error.cause}") from None


class Source:
    """`field` names the text of JSON Lines and CSV files."""

    def __init__(self, path: Path, language: str, *, field: str | None = None, encoding: str | None = None) -> None:
        self.path, self.decoder = path, TextDecoder(str(path), language, encoding)
        pieces, head = self.decoder.stream(file_chunks(path)), ""
        for piece in pieces:
            head += piece
            if len(head) >= _HEAD_CHARACTERS:
                break
        with path.open("rb") as file:
            self.is_gzipped = file.read(2) == GZIP_SIGNATURE
        self.format = _recognise(head, path, field)
        self._pieces = self.format.checked(chain([head], pieces), str(path))

    def blocks(self) -> Iterator[Block]:
        offset, line = 0, 1
        for text in blocks(self._pieces, self._cut):
            yield Block(str(self.path), self.format, text, offset, line)
            offset, line = offset + len(text), line + count_lines(text, 0, len(text))

    def _cut(self, buffer: str) -> int | None:
        end = self.format.cut(buffer)
        if (end or len(buffer)) > LARGEST_BLOCK:
            raise InputError(f"{self.path} has a record or text block of over {LARGEST_BLOCK:,} characters; split it")
        return end


def count_lines(text: str, start: int, end: int) -> int:
    return text.count("\n", start, end) + text.count("\r", start, end) - text.count("\r\n", start, end)


def _recognise(head: str, path: Path, field: str | None) -> Format:
    opening = head.lstrip()
    if opening.startswith("<"):
        root = next((item.name for item in scan(opening) if isinstance(item, Tag)), "")
        if "<!ENTITY" in opening:
            refuse_entities(str(path))
        if root in ("alto", "PcGts"):
            return Alto() if root == "alto" else Page()
        if _HOCR.search(opening):
            return Hocr()
        if opening.lower().startswith(("<?xml", "<!doctype", "<html")):
            raise InputError(f"{path} is markup, but not hOCR, ALTO or PAGE; export it as one of them or as text")
    is_table = bool({".csv", ".tsv"} & {suffix.lower() for suffix in path.suffixes[-2:]})
    if re.match(r'\{\s*"[^"\n]*"\s*:|\[\s*\{\s*"', opening):
        return JsonLines(_json_field(opening, path, field))
    if field and opening:
        with suppress(*() if is_table else (InputError,)):
            return Csv.with_field(head, field, str(path))
        if path.suffix.lower() != ".txt":
            raise InputError(f"{path} has no column {field!r}; leave out --field to read it as plain text")
    elif is_table and opening:
        raise InputError(f"{path} is a table; name the column that holds the text with --field")
    return Format()


def _json_field(head: str, path: Path, field: str | None) -> str:
    keys: dict[str, None] = {}
    for line in head.split("\n")[:200]:
        with suppress(ValueError, AttributeError, RecursionError):
            keys |= dict.fromkeys(key for key, value in json.loads(line).items() if isinstance(value, str))
    if not field or (keys and field not in keys):
        cause = f"has no text field {field!r}" if field else "is JSON"
        raise InputError(f"{path} {cause}; give --field one of: {', '.join(keys) or 'the keys of its lines'}")
    return field
