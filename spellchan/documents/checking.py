"""Check the passages of documents, and give the edits as edits of the documents themselves."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from functools import cached_property
from itertools import groupby
from typing import Any, NamedTuple

from spellchan.correction.results import Edit, Explanation, Result, UnknownWord, apply_edits
from spellchan.corrector import Corrector
from spellchan.decoding.parts import Span
from spellchan.decoding.usage import Usage
from spellchan.documents.directives import follow_directives
from spellchan.documents.formats import HEAD_CHARACTERS, recognise
from spellchan.documents.languages import language_notice
from spellchan.documents.passages import Format, Passage, Placed
from spellchan.errors import InputError
from spellchan.model.folder import AUTO
from spellchan.text.splicing import Splice, spliced

SURE = 0.8  # the confidence for an edit that nobody looks at: in proofread documents, most below it are wrong


class Cause(NamedTuple):
    """An edit of the text of a document's passage with this index."""

    passage: int
    edit: Edit


class Review(NamedTuple):
    """`findings` are for people: one for each cause, in its words. `result` also has what keeps the markup true."""

    document: "Document"
    result: Result
    findings: list[Edit]
    causes: list[Cause]


class Document:
    """A whole text, read in its format."""

    def __init__(self, text: str, format: Format) -> None:
        self.text, self.format = text, format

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

    def check(self, corrector: Corrector, usage: Usage | None = None) -> Result:
        return self.review(corrector, usage).result

    def review(self, corrector: Corrector, usage: Usage | None = None) -> Review:
        causes: list[Cause] = []
        unknown: list[UnknownWord] = []
        for index, result in enumerate(check_passages(corrector, self.passages, usage)):
            causes += [Cause(index, edit) for edit in result.edits]
            unknown += [UnknownWord(word, self.passages[index].source_offset(word.start)) for word in result.unknown]
        return self.carry_out(causes, unknown)

    def carry_out(self, causes: Iterable[Cause], unknown: Iterable[UnknownWord] = ()) -> Review:
        """Make those of these edits, given in order, that the format can hold."""
        edits: list[Edit] = []
        findings: list[Edit] = []
        held: list[Cause] = []
        for index, group in groupby(causes, lambda cause: cause.passage):
            passage = self.passages[index]
            for placed in passage.carry_out(cause.edit for cause in group):
                findings.append(self._finding(passage, placed))
                held.append(Cause(index, placed.edit))
                if passage.has_layout:
                    edits += [self._moved(placed.edit, splice) for splice in placed.splices]
                    edits += [self._moved(Edit(0, 0, "", "", 1.0, "forced"), splice) for splice in placed.follow_ups]
                else:
                    edits.append(findings[-1])
        edits.sort(key=lambda edit: edit.start)
        result = Result(self.text, apply_edits(self.text, edits), tuple(edits), tuple(unknown))
        return Review(self, result, findings, held)

    def preview(self, cause: Cause) -> Edit | None:
        """The finding that this edit would make, if the format can hold it."""
        passage = self.passages[cause.passage]
        placed = passage.preview(cause.edit)
        return self._finding(passage, placed) if placed else None

    def alternatives(self, cause: Cause) -> list[tuple[Cause, Edit]]:
        """The runners-up that the format can hold, each with its finding."""
        passage, edit = cause
        others = (Cause(passage, replace(edit, replacement=other.text)) for other in edit.alternatives)
        return [(other, finding) for other in others if (finding := self.preview(other))]

    def explain(self, corrector: Corrector) -> list[Explanation]:
        explanations = []
        for passage in self.passages:
            found = _with_words(corrector, passage.words).explain(passage.text, **_context(corrector, passage, None))
            of_edit = {explanation.edit: explanation for explanation in found}
            for placed in passage.carry_out(of_edit):
                explanations.append(replace(of_edit[placed.edit], edit=self._finding(passage, placed)))
        return explanations

    def notices(self, corrector: Corrector) -> list[str]:
        """What the user should know of the text that is not read. Each goes on from the file's name."""
        return notices(corrector, self.passages)

    def _finding(self, passage: Passage, placed: Placed) -> Edit:
        edit, position, splices, _ = placed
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
    """Check the prose of a document. Without `syntax`, its content says what it is."""
    return Document.of(text, syntax=syntax).check(corrector)
