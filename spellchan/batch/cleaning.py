"""Clean one block of a file. This is what a worker runs, and it depends on nothing but its arguments."""

import json
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

from spellchan.correction.results import Edit, Result, apply_edits
from spellchan.corrector import Corrector
from spellchan.documents.checking import check_passages, left_unmade, notices
from spellchan.documents.constraints import Surroundings
from spellchan.documents.directives import follow_directives
from spellchan.documents.encoding import can_encode
from spellchan.documents.passages import Passage, Placed
from spellchan.documents.source import Block, count_lines
from spellchan.errors import InputError
from spellchan.text.hyphens import is_continued
from spellchan.text.splicing import Splice, blanked, spliced

_CONTEXT = 40
_BROKEN_WORD = re.compile(r"(?<!\w)(\w*[^\W\d])[-‐¬\xad][^\S\r\n]*(\r\n?|\n)([^\S\r\n]*)([^\W\d]\S*)[^\S\r\n]*")


class Cleaned(NamedTuple):
    text: str
    log: bytes
    words: int
    edits: int
    error: str = ""
    notices: tuple[str, ...] = ()  # each goes on from the file's name


@dataclass(frozen=True)
class Cleaner:
    corrector: Corrector
    dehyphenate: bool = False
    links: frozenset[str] = frozenset()  # of the whole collection

    def __call__(self, name: str, block: Block, encoding: str | None) -> Cleaned:
        """`encoding` is the file's as far as it is known; no edit is made that it could not write."""
        records: list[dict[str, Any]] = []
        words, unmade = 0, list[str]()
        try:
            passages = list(block.passages())
            follow_directives(block.text, block.format, passages)
            for passage, result in zip(passages, check_passages(self.corrector, passages), strict=True):
                words += len(result.text.split())
                placed = self._placed(passage, result, None if block.format.is_markup else encoding)
                records += [_record(result.text, one) for one in placed if not one.obstacle]
                unmade += [
                    f"needs an edit, but {left_unmade(one.edit, one.obstacle)}" for one in placed if one.obstacle
                ]
        except InputError as error:
            return Cleaned("", b"", 0, 0, str(error))
        noticed = notices(self.corrector, passages) + unmade
        if self.dehyphenate and any(passage.has_layout for passage in passages):
            noticed.append("keeps its hyphens: a word has a box on each line, so --dehyphenate cannot join it")
        if block.format.is_markup and encoding:
            for record in records:
                record["changes"] = [_as_references(splice, encoding) for splice in record["changes"]]
        cleaned = spliced(block.text, sorted(splice for record in records for splice in record["changes"]))
        log = "".join(_log_lines(name, block, records)).encode()
        return Cleaned(cleaned, log, words, len(records), notices=tuple(dict.fromkeys(noticed)))

    def _placed(self, passage: Passage, result: Result, encoding: str | None) -> list[Placed]:
        text, edits = result.text, result.edits
        if self.dehyphenate and not passage.has_layout:
            edits = tuple(self._with_words_joined(blanked(text, passage.silenced, "\0"), edits))
        held = (edit for edit in edits if can_encode(edit.replacement, encoding))
        return passage.carry_out(held, Surroundings(self.links, is_encoded=True))

    def _with_words_joined(self, text: str, edits: Sequence[Edit]) -> Iterator[Edit]:
        """Move the second half of each word that a hyphen breaks up to the first, with any edits of either."""
        at = 0
        for broken in _BROKEN_WORD.finditer(text):
            start, end = broken.span()
            while at < len(edits) and edits[at].end <= start:
                yield edits[at]
                at += 1
            stop = at
            while stop < len(edits) and edits[stop].start < end:
                stop += 1
            inside = [replace(edit, start=edit.start - start, end=edit.end - start) for edit in edits[at:stop]]
            is_straddled = any(edit.start < 0 or edit.end > end - start for edit in inside)
            if is_straddled or "\0" in broken[0] or not is_continued(text, broken.end(1)):
                continue
            if mended := _BROKEN_WORD.fullmatch(apply_edits(broken[0], inside)):
                first, line_end, indent, second = mended.groups()
                joined = first + self._joint(first, second) + second + line_end + indent
                confidence = min((edit.confidence for edit in inside), default=1.0)
                yield Edit(start, end, broken[0], joined, confidence, "dehyphenate")
                at = stop
        yield from edits[at:]

    def _joint(self, first: str, second: str) -> str:
        """The hyphen stays in a compound: two words that do not make a third."""
        knows, second = self.corrector.knows, re.split(r"[^\w']", second)[0]
        return "-" if not knows(first + second) and knows(first) and knows(second) and len(second) > 2 else ""


def _record(text: str, placed: Placed) -> dict[str, Any]:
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
