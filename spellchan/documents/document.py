"""Check the passages of documents, and give the edits as edits of the documents themselves."""

import warnings
from collections.abc import Container, Iterable, Iterator, Sequence
from dataclasses import replace
from functools import cached_property
from itertools import groupby
from typing import Any, NamedTuple

from spellchan.correction.results import Edit, Explanation, Result, UnknownWord, apply_edits
from spellchan.corrector import Corrector
from spellchan.decoding.pipeline import Span
from spellchan.decoding.usage import Usage
from spellchan.documents.constraints import Surroundings
from spellchan.documents.directives import follow_directives
from spellchan.documents.formats import HEAD_CHARACTERS, recognise
from spellchan.documents.languages import language_notice
from spellchan.documents.passages import Format, Passage, PlacedEdit
from spellchan.errors import InputError
from spellchan.model.folder import AUTO
from spellchan.text.lines import Lines
from spellchan.text.splicing import Splice, spliced

SAFE_CONFIDENCE = (
    0.8  # the confidence for an edit that nobody looks at: in proofread documents, most below it are wrong
)


class PassageEdit(NamedTuple):
    """An edit of the text of a document's passage with this index."""

    passage: int
    edit: Edit


class Review(NamedTuple):
    """`findings` are for people: one for each cause, in its words. `result` also has what keeps the markup true,
    and lacks each finding whose place in `obstacles` is not empty.
    """

    document: "Document"
    result: Result
    findings: list[Edit]
    causes: list[PassageEdit]
    obstacles: list[str]

    def unmade(self, name: str) -> Iterator[str]:
        """A message for each finding that is left unmade."""
        lines = Lines(self.result.text if any(self.obstacles) else "")
        for finding, obstacle in zip(self.findings, self.obstacles, strict=True):
            if obstacle:
                line, column = lines.place(finding.start)
                yield f"{name}:{line + 1}:{column + 1}: {left_unmade(finding, obstacle)}"


class Fix(NamedTuple):
    """One edit made by itself. `splices` are its finding's and its follow-ups', and none if it has an obstacle."""

    cause: PassageEdit
    splices: list[Splice]
    obstacle: str


class Document:
    """A whole text, read in its format. `links` are those of the documents that it is checked with."""

    def __init__(self, text: str, format: Format, links: Container[str] = ()) -> None:
        self.text, self.format, self.links = text, format, links

    def __reduce__(self) -> tuple[Any, ...]:
        """The passages are found again if they are needed."""
        return Document, (self.text, self.format)

    @cached_property
    def passages(self) -> list[Passage]:
        found = list(self.format.passages(self.text, True))
        follow_directives(self.text, self.format, found)
        return found

    @classmethod
    def of(cls, text: str, name: str = "", syntax: str | None = None) -> "Document":
        if not isinstance(text, str):
            raise InputError(f"expected a str, not {type(text).__name__}; decode bytes first")
        return cls(text, recognise(text[:HEAD_CHARACTERS], name, syntax))

    @property
    def has_layout(self) -> bool:
        return any(passage.has_layout for passage in self.passages)

    def surveyed(self, language: str) -> list[tuple[str, list[Span]]]:
        """What `Corrector.survey` takes."""
        return [passage.surveyed(language) for passage in self.passages]

    def review(self, corrector: Corrector, usage: Usage | None = None) -> Review:
        causes: list[PassageEdit] = []
        unknown: list[UnknownWord] = []
        for index, result in enumerate(check_passages(corrector, self.passages, usage)):
            causes += [PassageEdit(index, edit) for edit in result.edits]
            unknown += [UnknownWord(word, self.passages[index].source_offset(word.start)) for word in result.unknown]
        return self.carry_out(causes, unknown)

    def carry_out(
        self, causes: Iterable[PassageEdit], unknown: Iterable[UnknownWord] = (), is_encoded: bool = False
    ) -> Review:
        """Make those of these edits, given in order, that the format can hold and that break nothing.

        `is_encoded` promises that the result is written in the encoding that it declares.
        """
        edits: list[Edit] = []
        findings: list[Edit] = []
        held: list[PassageEdit] = []
        obstacles: list[str] = []
        for index, group in groupby(causes, lambda cause: cause.passage):
            passage = self.passages[index]
            for placed in passage.carry_out((cause.edit for cause in group), Surroundings(self.links, is_encoded)):
                findings.append(self._finding(passage, placed))
                held.append(PassageEdit(index, placed.edit))
                obstacles.append(placed.obstacle)
                if passage.has_layout:
                    edits += [self._moved(placed.edit, splice) for splice in placed.splices]
                elif not placed.obstacle:
                    edits.append(findings[-1])
                edits += [self._moved(Edit(0, 0, "", "", 1.0, "forced"), splice) for splice in placed.follow_ups]
        edits.sort(key=lambda edit: edit.start)
        result = Result(self.text, apply_edits(self.text, edits), tuple(edits), tuple(unknown))
        return Review(self, result, findings, held, obstacles)

    def preview(self, cause: PassageEdit, is_encoded: bool = False) -> Fix | None:
        """None if the format cannot hold the edit."""
        passage = self.passages[cause.passage]
        if not (placed := passage.preview(cause.edit, Surroundings(self.links, is_encoded))):
            return None
        finding = self._finding(passage, placed)
        splices = sorted([Splice(finding.start, finding.end, finding.replacement), *placed.follow_ups])
        return Fix(cause, [] if placed.obstacle else splices, placed.obstacle)

    def alternatives(self, cause: PassageEdit, is_encoded: bool = False) -> list[Fix]:
        """The runners-up that can be made."""
        passage, edit = cause
        others = (PassageEdit(passage, replace(edit, replacement=other.text)) for other in edit.alternatives)
        return [fix for other in others if (fix := self.preview(other, is_encoded)) and not fix.obstacle]

    def explain(self, corrector: Corrector) -> list[Explanation]:
        explanations = []
        for passage in self.passages:
            found = _with_words(corrector, passage.words).explain(passage.text, **_context(corrector, passage, None))
            of_edit = {explanation.edit: explanation for explanation in found}
            for placed in passage.carry_out(of_edit):
                if not placed.obstacle:
                    explanations.append(replace(of_edit[placed.edit], edit=self._finding(passage, placed)))
        return explanations

    def notices(self, corrector: Corrector) -> list[str]:
        """What the user should know of the text that is not read. Each goes on from the file's name."""
        return notices(corrector, self.passages)

    def _finding(self, passage: Passage, placed: PlacedEdit) -> Edit:
        edit, position, splices, *_ = placed
        if passage.has_layout:
            return replace(edit, start=position, end=passage.source_end(edit.end))
        # Show the whole word, though markup may divide it.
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


def notices(corrector: Corrector, passages: Sequence[Passage]) -> list[str]:
    found = [note for passage in passages for note in passage.notes]
    return found + list(filter(None, [language_notice(corrector, passages)]))


def check_passages(corrector: Corrector, passages: Sequence[Passage], usage: Usage | None = None) -> Iterator[Result]:
    """The edits of each passage's own text. They are all of one document."""
    return _with_words(corrector, passages[0].words if passages else ()).check_many(
        (passage.text, {"word_confidences": passage.confidences, **_context(corrector, passage, usage)})
        for passage in passages
    )


def _with_words(corrector: Corrector, words: Sequence[str]) -> Corrector:
    return corrector.with_words(words) if words else corrector


def _context(corrector: Corrector, passage: Passage, usage: Usage | None) -> dict[str, Any]:
    """A document with code is a project by itself, if it has no other."""
    protect = passage.not_prose(corrector.language) + passage.silenced
    if protect and not usage:
        usage = corrector.survey([passage.surveyed(corrector.language)])
    return {"protect": protect, "usage": usage} | ({"marked": passage.languages} if corrector.language == AUTO else {})


def check_text(corrector: Corrector, text: str, *, syntax: str | None = None) -> Result:
    """Check the prose of a document. Without `syntax`, its content says what it is.

    An edit that would break the document is left out, with a warning.
    """
    review = Document.of(text, syntax=syntax).review(corrector)
    for message in review.unmade("text"):
        warnings.warn(message, stacklevel=2)
    return review.result
