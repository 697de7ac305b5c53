"""A document, and how the edits of its passages become findings and edits of its source.

An edit of the prose may need *follow-ups* in the markup, such as a longer underline for a title. It may instead have an
*obstacle*, such as a link to the heading that it would change, and is then reported but not made.
"""

from collections.abc import Container, Iterable, Iterator, Sequence
from dataclasses import replace
from functools import cached_property
from itertools import groupby
from typing import Any, NamedTuple

from spellchan.correction.results import Edit, Result, UnknownWord, apply_edits
from spellchan.documents.constraints import Surroundings
from spellchan.documents.directives import follow_directives
from spellchan.documents.formats import HEAD_CHARACTERS, recognise
from spellchan.documents.passages import Format, Passage, Place, PlacedEdit
from spellchan.text.lines import Lines
from spellchan.text.splicing import Splice, spliced

# The threshold for edits that are made without review. In real documents, many edits below it are wrong.
SAFE_CONFIDENCE = 0.8
_SAFE_FOR_REAL_WORDS = 0.9  # a wrong edit of these spoils a right word, where otherwise it replaces a typo or a term


class PassageEdit(NamedTuple):
    """An edit with offsets in the text of a passage, and that passage's index in its document."""

    passage: int
    edit: Edit


class Location(NamedTuple):
    """`line` and `column` count from 1, and are 0 in a binary file. `place` is the format's own, such as a cell."""

    line: int
    column: int
    place: Place

    @property
    def label(self) -> str:
        return ", ".join(f"{key} {value}".removeprefix("part ") for key, value in self.place.items() if key != "column")

    def __str__(self) -> str:
        """To follow a file's name and a colon."""
        return f"{self.line}:{self.column}" if self.line else f" {self.label}"

    def as_json(self) -> Place:
        return ({"line": self.line, "column": self.column} if self.line else {}) | self.place


class Review(NamedTuple):
    """The outcome of checking a document. `findings`, `causes` and `obstacles` are parallel lists.

    A finding is what the user is shown, and its cause is the passage's edit that it comes from. Its obstacle says why
    it cannot be made, or is empty. `result` has the edits of the source that can be made, with their follow-ups.
    """

    document: "Document"
    result: Result
    findings: list[Edit]
    causes: list[PassageEdit]
    obstacles: list[str]

    def unmade(self, name: str) -> Iterator[str]:
        """A message for each finding that is left unmade."""
        for index, place in enumerate(self.locations() if any(self.obstacles) else ()):
            if self.obstacles[index]:
                yield f"{name}:{place}: {left_unmade(self.findings[index], self.obstacles[index])}"

    def locations(self, offsets: Sequence[int] | None = None) -> list[Location]:
        """Of the findings, or of other offsets in order."""
        offsets = [finding.start for finding in self.findings] if offsets is None else offsets
        format, lines = self.document.format, Lines(self.result.text if offsets else "")
        positions = ((-1, -1) if format.is_extracted else lines.position(offset) for offset in offsets)
        places = zip(positions, format.places(self.result.text, offsets), strict=True)
        return [Location(line + 1, column + 1, place) for (line, column), place in places]


class Fix(NamedTuple):
    """The splices that make one finding on its own, with its follow-ups. There are none if it has an obstacle."""

    cause: PassageEdit
    splices: list[Splice]
    obstacle: str


class Document:
    """A whole text and its format. `links` are the link targets used by the documents that it is checked with.

    `notes` tell the user of parts of its file that are not in the text.
    """

    def __init__(self, text: str, format: Format, links: Container[str] = (), notes: Sequence[str] = ()) -> None:
        self.text, self.format, self.links, self.notes = text, format, links, notes

    def __reduce__(self) -> tuple[Any, ...]:
        """Without the passages, which are parsed again if they are needed."""
        return Document, (self.text, self.format)

    @cached_property
    def passages(self) -> list[Passage]:
        found = list(self.format.passages(self.text, True))
        follow_directives(self.text, self.format, found)
        return found

    @classmethod
    def of(cls, text: str, name: str = "", syntax: str | None = None) -> "Document":
        return cls(text, recognise(text[:HEAD_CHARACTERS], name, syntax))

    @property
    def has_layout(self) -> bool:
        return self.format.has_layout

    def protecting(self, spans: Sequence[tuple[int, int]]) -> "Document":
        """Itself, with these spans of its source silenced."""
        for passage in (passage for passage in self.passages if passage.text):
            first, last = passage.source_offset(0), passage.source_end(len(passage.text))
            inside = ((max(start, first), min(end, last)) for start, end in spans if start < last and first < end)
            passage.silenced += [(passage.text_offset(start), passage.text_offset(end)) for start, end in inside]
        return self

    def apply(
        self, causes: Iterable[PassageEdit], unknown: Iterable[UnknownWord] = (), is_encoded: bool = False
    ) -> Review:
        """Make the edits, given in order, except those that the format cannot hold or that have an obstacle.

        `is_encoded` promises that the result will be written in the encoding that the document declares.
        """
        edits: list[Edit] = []
        findings: list[Edit] = []
        held: list[PassageEdit] = []
        obstacles: list[str] = []
        for index, group in groupby(causes, lambda cause: cause.passage):
            passage = self.passages[index]
            for placed in passage.place_edits((cause.edit for cause in group), Surroundings(self.links, is_encoded)):
                findings.append(self.finding(passage, placed))
                held.append(PassageEdit(index, placed.edit))
                obstacles.append(placed.obstacle)
                if placed.obstacle:
                    continue
                if passage.has_layout or self.format.is_extracted:
                    edits += [self._moved(placed.edit, splice) for splice in placed.splices]
                else:
                    edits.append(findings[-1])
                edits += [self._moved(Edit(0, 0, "", "", 1.0, "forced"), splice) for splice in placed.follow_ups]
        edits.sort(key=lambda edit: edit.start)
        result = Result(self.text, apply_edits(self.text, edits), tuple(edits), tuple(unknown))
        return Review(self, result, findings, held, obstacles)

    def preview(self, cause: PassageEdit, is_encoded: bool = False) -> Fix | None:
        """What making only this edit would change. None if the format cannot hold it."""
        passage = self.passages[cause.passage]
        if not (placed := passage.preview(cause.edit, Surroundings(self.links, is_encoded))):
            return None
        finding = self._in_source(passage, placed)
        splices = sorted([Splice(finding.start, finding.end, finding.replacement), *placed.follow_ups])
        return Fix(cause, [] if placed.obstacle else splices, placed.obstacle)

    def alternatives(self, cause: PassageEdit, is_encoded: bool = False) -> list[Fix]:
        """The runners-up that can be made."""
        passage, edit = cause
        others = (PassageEdit(passage, replace(edit, replacement=other.text)) for other in edit.alternatives)
        return [fix for other in others if (fix := self.preview(other, is_encoded)) and not fix.obstacle]

    def finding(self, passage: Passage, placed: PlacedEdit) -> Edit:
        """The edit as it is shown to the user, with offsets in the source."""
        if passage.has_layout or self.format.is_extracted:
            return replace(placed.edit, start=placed.position, end=passage.source_end(placed.edit.end))
        return self._in_source(passage, placed)

    def _in_source(self, passage: Passage, placed: PlacedEdit) -> Edit:
        """An edit of the whole word, though markup may divide it."""
        edit, position, splices, *_ = placed
        start = min(passage.source_offset(edit.start), position)
        end = max(passage.source_end(edit.end), splices[-1].end)
        inside = [(first - start, last - start, text) for first, last, text in splices]
        return self._moved(edit, Splice(start, end, spliced(self.text[start:end], inside)))

    def _moved(self, edit: Edit, splice: Splice) -> Edit:
        start, end, text = splice
        return replace(edit, start=start, end=end, original=self.text[start:end], replacement=text)


def summary(finding: Edit) -> str:
    return f"{one_line(finding.original)} → {one_line(finding.replacement)}"


def left_unmade(finding: Edit, obstacle: str) -> str:
    return f"{summary(finding)} is left unmade: {obstacle}"


def one_line(text: str) -> str:
    return " ".join(text.split())


def is_safe(edit: Edit) -> bool:
    """Whether the edit may be made without asking."""
    is_of_real_words = edit.kind in ("real-word", "ending")
    return edit.confidence >= (_SAFE_FOR_REAL_WORDS if is_of_real_words else SAFE_CONFIDENCE)
