"""Clean one block of a file. This is what a worker runs, and it depends on nothing but its arguments."""

import json
from bisect import bisect_left
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from spellchan.batch.decisions import CONTEXT, Decision, Record, with_decisions
from spellchan.batch.dehyphenating import with_words_joined
from spellchan.batch.quality import PageCount, PassageEvidence
from spellchan.correction.results import Edit, Result
from spellchan.documents.checker import Checker
from spellchan.documents.constraints import Surroundings
from spellchan.documents.directives import follow_directives
from spellchan.documents.document import left_unmade
from spellchan.documents.encoding.reading import can_encode
from spellchan.documents.pages import Page, page_at
from spellchan.documents.passages import Passage, PlacedEdit
from spellchan.documents.source import Block, count_lines
from spellchan.errors import InputError
from spellchan.text.splicing import Splice, blanked


class CleaningTask(NamedTuple):
    """`name` is the output's. Edits that `encoding` cannot hold are dropped."""

    name: str
    block: Block
    encoding: str | None
    decisions: Sequence[Decision] = ()


class Cleaned(NamedTuple):
    splices: Sequence[Splice] = ()
    log: bytes = b""
    pages: Sequence[PageCount] = ()
    notices: tuple[str, ...] = ()  # each follows the file's name
    error: InputError | None = None


@dataclass(frozen=True)
class Cleaner:
    checker: Checker
    dehyphenate: bool = False
    links: frozenset[str] = frozenset()  # the link targets of the whole collection

    def __call__(self, task: CleaningTask) -> Cleaned:
        name, block, encoding, _ = task
        records, pages, unmade = list[Record](), list[PageCount](), list[str]()
        decisions, line_of = defaultdict[int, list[Decision]](list), _LineCounter(block)
        for decision in task.decisions:
            decisions[decision.passage].append(decision)
        try:
            passages = list(block.passages())
            follow_directives(block.text, block.format, passages)
            for index, result in enumerate(self.checker.check_passages(passages)):
                passage = passages[index]
                placed = self._placed(
                    passage, result, decisions.get(index), None if block.format.is_markup else encoding
                )
                made = [one for one in placed if not one.obstacle]
                pages += self._page_counts(block, passage, result, made, line_of)
                records += [_record(name, block, passage, result.text, one, line_of) for one in made]
                unmade += [
                    f"needs an edit, but {left_unmade(one.edit, one.obstacle)}" for one in placed if one.obstacle
                ]
        except InputError as error:
            return Cleaned(error=InputError(str(error)))
        notices = self.checker.notices(passages, block.line_of) + unmade
        if self.dehyphenate and any(passage.has_layout for passage in passages):
            notices.append("keeps its hyphens: a word has a box on each line, so --dehyphenate cannot join it")
        splices = []
        for record in records:
            if block.format.is_markup and encoding:
                record["changes"] = [_as_references(splice, encoding) for splice in record["changes"]]
            splices += record["changes"]
            record["changes"] = [logged_change(block, splice) for splice in record["changes"]]
        log = "".join(json.dumps(record) + "\n" for record in records).encode()
        return Cleaned(sorted(splices), log, pages, tuple(dict.fromkeys(notices)))

    def _placed(
        self, passage: Passage, result: Result, decisions: Sequence[Decision] | None, encoding: str | None
    ) -> list[PlacedEdit]:
        text, edits = result.text, list(result.edits)
        if self.dehyphenate and not passage.has_layout:
            kept = self.checker.not_checked(passage) + self.checker.unreadable(passage)
            edits = list(with_words_joined(self.checker, blanked(text, kept, "\0"), edits))
        if decisions:
            edits = with_decisions(text, edits, decisions)
        held = (edit for edit in edits if can_encode(edit.replacement, encoding))
        placed = passage.place_edits(held, Surroundings(self.links, is_encoded=True))
        return placed + _refused_decisions(edits, placed, decisions) if decisions else placed

    def _page_counts(
        self, block: Block, passage: Passage, result: Result, made: list[PlacedEdit], line_of: "_LineCounter"
    ) -> Iterator[PageCount]:
        """A record counts as a page, whose number is its line."""
        text, pages = result.text, block.pages
        if block.format.has_records:
            pages = (Page(0, line_of(passage.source_offset(0))),) if text else ()
        starts = [bisect_left(range(len(text)), page.start, key=passage.source_offset) for page in pages[1:]]
        edits = Counter(page_at(pages, one.position).number for one in made)
        evidence = PassageEvidence(result, self.checker.not_checked(passage), self.checker.unreadable(passage))
        for page, start, end in zip(pages, [0, *starts], [*starts, len(text)], strict=False):
            counts = len(text[start:end].split()), edits.pop(page.number, 0), *evidence.estimate(start, end)
            yield PageCount(page.number, *counts, page.image, page.bounds)


class _LineCounter:
    """As `Block.line_of`, in a time that grows only with the distance from the last offset."""

    def __init__(self, block: Block) -> None:
        self._text, self._line, self._offset = block.text, block.line, 0

    def __call__(self, offset: int) -> int:
        self._line += count_lines(self._text, self._offset, offset) - count_lines(self._text, offset, self._offset)
        self._offset = offset
        return self._line


def logged_change(block: Block, splice: Splice) -> list[object]:
    return [block.offset + splice.start, block.text[splice.start : splice.end], splice.text]


def _refused_decisions(edits: list[Edit], placed: list[PlacedEdit], decisions: Sequence[Decision]) -> list[PlacedEdit]:
    """An edit that a file cannot hold is dropped in silence, but a reviewer has to be told."""
    made = {one.edit.start for one in placed}
    refused = (edit for edit in edits if edit.start not in made)
    decided = (edit for edit in refused if any(one.start <= edit.start < one.end for one in decisions))
    return [PlacedEdit(edit, 0, [], [], "the file cannot hold it there") for edit in decided]


def _record(name: str, block: Block, passage: Passage, text: str, placed: PlacedEdit, line_of: _LineCounter) -> Record:
    edit, position = placed.edit, placed.position
    record: Record = {
        "file": name,
        "line": line_of(position),
        "position": block.offset + position,
        "original": edit.original,
        "replacement": edit.replacement,
        "confidence": round(edit.confidence, 4),
        "kind": edit.kind,
        "before": text[max(edit.start - CONTEXT, 0) : edit.start],
        "after": text[edit.end : edit.end + CONTEXT],
    }
    if passage.has_layout or block.pages[-1].number > 1:
        record["page"] = (page := page_at(block.pages, position)).number
        if place := passage.word_place(position, passage.source_end(edit.end), page):
            box = place.box and [int(edge) if edge == int(edge) else edge for edge in place.box]
            record |= {
                key: value
                for key, value in (("page_line", place.line), ("id", place.id), ("box", box), ("angle", place.angle))
                if value
            }
    return record | {"changes": sorted(placed.splices + placed.follow_ups)}


def _as_references(splice: Splice, encoding: str) -> Splice:
    return splice._replace(text=splice.text.encode(encoding, "xmlcharrefreplace").decode(encoding))
