"""JSON Lines, and telling it from CSV. One field of each record is read, as a passage of its own."""

import json
import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from pathlib import PurePath

from spellchan.documents.blocks import BLOCK_CHARACTERS
from spellchan.documents.formats.tables import Csv
from spellchan.documents.markup.json_strings import JSON_STRING, JSON_TOKEN
from spellchan.documents.offset_map import Fragment
from spellchan.documents.passages import BadRecord, Format, Passage
from spellchan.errors import InputError

_HEADER_REACH = 500
# What OCR engines' own JSON has: the keys of Textract, Google, Azure, PaddleOCR, docTR and Surya, or EasyOCR's boxes.
_ENGINE_JSON = re.compile(
    r"""\A\[\s*\[\s*\[\s*(?:\[\s*)*\d[\d.]*\s*,
    | "(?: BlockType | (?:full_?)?text_?Annotations? | text_?Anchor | analyze_?Result | read_?Results? | rec_texts
         | dt_polys | page_idx | text_lines | bounding_?(?:Box|Poly) | bbox )"\s*:""",
    re.VERBOSE | re.IGNORECASE,
)


@dataclass(frozen=True)
class JsonLines(Format):
    field: str
    name = "JSON Lines"
    has_comments = False
    has_records = True

    def cut(self, buffer: str) -> int | None:
        return buffer.find("\n", BLOCK_CHARACTERS) + 1 or None

    def passages(self, block: str, first: bool) -> Iterator[Passage]:
        for line in re.finditer(r"[^\r\n]+", block):
            if not line[0].strip():
                continue
            try:
                record = json.loads(line[0])
            except (ValueError, RecursionError):
                raise BadRecord("not valid JSON; each line must be one object", line.start()) from None
            value = record.get(self.field) if isinstance(record, dict) else record
            if isinstance(record, dict) and isinstance(value, str):
                yield Passage.of(Fragment(block, *self._value_span(block, *line.span()), JSON_STRING))
            elif value and isinstance(value, list | dict | str):
                yield Passage(notes=[f"has records in which {self.field!r} is not one string, and those are not read"])

    def _value_span(self, block: str, start: int, end: int) -> tuple[int, int]:
        """Where the field's string is, without its quotes. Of a repeated key the last counts, as for `json`."""
        depth, key, previous, span = 0, "", "", (start, start)
        for token in JSON_TOKEN.finditer(block, start, end):
            depth += (token[0] in "[{") - (token[0] in "]}")
            if token[0] == ":":
                key = previous
            elif depth == 1 and previous == ":" and token[0][0] == '"' and json.loads(key) == self.field:
                span = (token.start() + 1, token.end() - 1)
            previous = token[0]
        return span


def record_format(head: str, name: str, field: str | None) -> Format | None:
    """The format of a JSON Lines or CSV file, or None if it is neither."""
    opening = head.lstrip()
    is_table = bool({".csv", ".tsv"} & {suffix.lower() for suffix in PurePath(name).suffixes[-2:]})
    if opening.startswith(("{", "[")) and _ENGINE_JSON.search(opening) and not _may_be_records(opening, name, field):
        raise InputError(
            f"{name} is an OCR engine's own JSON, which spellchan does not read; "
            "export hOCR, ALTO, PAGE, a searchable PDF or plain text instead"
        )
    if re.match(r'(?:\{\s*\}\s*)*+\{\s*"[^"\n]*"\s*:|\[\s*\{\s*"', opening):
        return JsonLines(_json_field(opening, name, field))
    if all(column in opening[:_HEADER_REACH].lower() for column in ("page_num", "line_num", "word_num")) and (
        field or is_table
    ):
        # Read as a table, each word would be corrected without its neighbours.
        raise InputError(f"{name} is Tesseract's table of words, but altered; give its TSV as Tesseract writes it")
    if field and opening:
        with suppress(*() if is_table else (InputError,)):
            return Csv.with_field(head, field, name)
        if PurePath(name).suffix.lower() != ".txt":
            raise InputError(f"{name} has no column {field!r}; leave out --field to read it as plain text")
    elif is_table and opening:
        raise InputError(f"{name} is a table; name the column that holds the text with --field")
    return None


def _may_be_records(opening: str, name: str, field: str | None) -> bool:
    """A user's JSON Lines may hold boxes too."""
    keys = _text_keys(opening)
    return field in keys or (bool(keys) and ".json" not in PurePath(name.lower()).suffixes)


def _text_keys(head: str) -> dict[str, None]:
    keys: dict[str, None] = {}
    for line in head.split("\n")[:200]:
        with suppress(ValueError, AttributeError, RecursionError):
            keys |= dict.fromkeys(key for key, value in json.loads(line).items() if isinstance(value, str))
    return keys


def _json_field(head: str, name: str, field: str | None) -> str:
    keys = _text_keys(head)
    if not field or (keys and field not in keys):
        cause = f"has no text field {field!r}" if field else "is JSON"
        raise InputError(f"{name} {cause}; give --field one of: {', '.join(keys) or 'the keys of its lines'}")
    return field
