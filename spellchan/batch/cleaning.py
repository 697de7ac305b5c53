"""Clean one block of a file. This is what a worker runs, and it depends on nothing but its arguments."""

import json
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

from spellchan.batch.dehyphenating import with_words_joined
from spellchan.correction.results import Result
from spellchan.documents.checker import Checker
from spellchan.documents.constraints import Surroundings
from spellchan.documents.directives import follow_directives
from spellchan.documents.document import left_unmade
from spellchan.documents.encoding.reading import can_encode
from spellchan.documents.passages import Passage, PlacedEdit
from spellchan.documents.source import Block, count_lines
from spellchan.errors import InputError
from spellchan.text.splicing import Splice, blanked, spliced

_CONTEXT = 40


class Cleaned(NamedTuple):
    text: str
    log: bytes
    words: int
    edits: int
    error: str = ""
    notices: tuple[str, ...] = ()  # each follows the file's name


@dataclass(frozen=True)
class Cleaner:
    checker: Checker
    dehyphenate: bool = False
    links: frozenset[str] = frozenset()  # the link targets of the whole collection

    def __call__(self, name: str, block: Block, encoding: str | None) -> Cleaned:
        """`encoding` is the file's as far as it is known; edits that it cannot encode are dropped."""
        records: list[dict[str, Any]] = []
        words, unmade = 0, list[str]()
        try:
            passages = list(block.passages())
            follow_directives(block.text, block.format, passages)
            for passage, result in zip(passages, self.checker.check_passages(passages), strict=True):
                words += len(result.text.split())
                placed = self._placed(passage, result, None if block.format.is_markup else encoding)
                records += [_record(result.text, one) for one in placed if not one.obstacle]
                unmade += [
                    f"needs an edit, but {left_unmade(one.edit, one.obstacle)}" for one in placed if one.obstacle
                ]
        except InputError as error:
            return Cleaned("", b"", 0, 0, str(error))
        notices = self.checker.notices(passages, block.line_of) + unmade
        if self.dehyphenate and any(passage.has_layout for passage in passages):
            notices.append("keeps its hyphens: a word has a box on each line, so --dehyphenate cannot join it")
        if block.format.is_markup and encoding:
            for record in records:
                record["changes"] = [_as_references(splice, encoding) for splice in record["changes"]]
        cleaned = spliced(block.text, sorted(splice for record in records for splice in record["changes"]))
        log = "".join(_log_lines(name, block, records)).encode()
        return Cleaned(cleaned, log, words, len(records), notices=tuple(dict.fromkeys(notices)))

    def _placed(self, passage: Passage, result: Result, encoding: str | None) -> list[PlacedEdit]:
        text, edits = result.text, result.edits
        if self.dehyphenate and not passage.has_layout:
            kept = self.checker.not_checked(passage) + self.checker.unreadable(passage)
            edits = tuple(with_words_joined(self.checker, blanked(text, kept, "\0"), edits))
        held = (edit for edit in edits if can_encode(edit.replacement, encoding))
        return passage.place_edits(held, Surroundings(self.links, is_encoded=True))


def _record(text: str, placed: PlacedEdit) -> dict[str, Any]:
    edit = placed.edit
    return {
        "position": placed.position,
        "original": edit.original,
        "replacement": edit.replacement,
        "confidence": round(edit.confidence, 4),
        "kind": edit.kind,
        "before": text[max(edit.start - _CONTEXT, 0) : edit.start],
        "after": text[edit.end : edit.end + _CONTEXT],
        "changes": sorted(placed.splices + placed.follow_ups),
    }


def _as_references(splice: Splice, encoding: str) -> Splice:
    return splice._replace(text=splice.text.encode(encoding, "xmlcharrefreplace").decode(encoding))


def _log_lines(name: str, block: Block, records: list[dict[str, Any]]) -> Iterator[str]:
    line, counted = block.line, 0
    for record in records:
        start = record["position"]
        line += count_lines(block.text, counted, start) - count_lines(block.text, start, counted)
        counted = start
        changes = [[block.offset + first, block.text[first:last], text] for first, last, text in record["changes"]]
        logged = {"file": name, "line": line, **record, "position": block.offset + start, "changes": changes}
        yield json.dumps(logged) + "\n"
