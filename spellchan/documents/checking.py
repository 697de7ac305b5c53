"""Check the passages of documents, and give the edits as edits of the documents themselves."""

import os
import warnings
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

from spellchan.correction.results import Edit, Explanation, Result, UnknownWord, apply_edits
from spellchan.corrector import Corrector
from spellchan.decoding.usage import Usage
from spellchan.documents.encoding import read_text
from spellchan.documents.finding import find_documents
from spellchan.documents.formats import HEAD_CHARACTERS, recognise
from spellchan.documents.languages import language_notice
from spellchan.documents.passages import Format, Passage, Placed
from spellchan.errors import InputError
from spellchan.text.splicing import Splice, spliced

AnyPath = str | os.PathLike[str]

_MOST_HELD = 20_000_000  # characters kept between the survey and the check; the files beyond are read twice


class Review(NamedTuple):
    """`findings` are for people: one for each error, in its words. `result` also has what keeps the markup true."""

    result: Result
    findings: list[Edit]


class Document:
    """A whole text, read in its format."""

    def __init__(self, text: str, format: Format) -> None:
        self.text, self.passages = text, list(format.passages(text, True))

    @classmethod
    def of(cls, text: str, name: str = "", syntax: str | None = None) -> "Document":
        if not isinstance(text, str):
            raise InputError(f"expected a str, not {type(text).__name__}; decode bytes first")
        return cls(text, recognise(text[:HEAD_CHARACTERS], name, syntax))

    def check(self, corrector: Corrector, usage: Usage | None = None) -> Result:
        return self.review(corrector, usage).result

    def review(self, corrector: Corrector, usage: Usage | None = None) -> Review:
        edits: list[Edit] = []
        findings: list[Edit] = []
        unknown: list[UnknownWord] = []
        for passage, result in zip(self.passages, check_passages(corrector, self.passages, usage), strict=True):
            for placed in passage.carry_out(result.edits):
                findings.append(self._finding(passage, placed))
                if passage.has_layout:
                    edits += [self._moved(placed.edit, splice) for splice in placed.splices]
                    edits += [self._moved(Edit(0, 0, "", "", 1.0, "forced"), splice) for splice in placed.follow_ups]
                else:
                    edits.append(findings[-1])
            unknown += [UnknownWord(word, passage.source_offset(word.start)) for word in result.unknown]
        edits.sort(key=lambda edit: edit.start)
        return Review(Result(self.text, apply_edits(self.text, edits), tuple(edits), tuple(unknown)), findings)

    def explain(self, corrector: Corrector) -> list[Explanation]:
        explanations = []
        for passage in self.passages:
            found = corrector.explain(passage.text, **_context(corrector, passage, None))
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


def notices(corrector: Corrector, passages: Sequence[Passage]) -> list[str]:
    found = [note for passage in passages for note in passage.notes]
    return found + list(filter(None, [language_notice(corrector, passages)]))


def check_passages(corrector: Corrector, passages: Iterable[Passage], usage: Usage | None = None) -> Iterator[Result]:
    """The edits of each passage's own text."""
    return corrector.check_many(
        (passage.text, {"word_confidences": passage.confidences, **_context(corrector, passage, usage)})
        for passage in passages
    )


def _context(corrector: Corrector, passage: Passage, usage: Usage | None) -> dict[str, Any]:
    """A document with code is a project by itself, if it has no other."""
    protect = passage.not_prose(corrector.language)
    return {"protect": protect, "usage": usage or (corrector.survey([(passage.text, protect)]) if protect else None)}


def check_text(corrector: Corrector, text: str, *, syntax: str | None = None) -> Result:
    """Check the prose of a document. Without `syntax`, its content says what it is."""
    return Document.of(text, syntax=syntax).check(corrector)


def check_files(
    corrector: Corrector, paths: AnyPath | Iterable[AnyPath], *, syntax: str | None = None, encoding: str | None = None
) -> Iterator[tuple[Path, Result]]:
    """Check files and folders as one project: the words that they use throughout are taken as meant."""

    def read(path: Path) -> Document:
        return Document.of(read_text(path, corrector.language, encoding), str(path), syntax)

    def refuse(error: InputError) -> None:
        raise error

    given = [Path(path) for path in ([paths] if isinstance(paths, str | os.PathLike) else paths)]
    for path, _, review in check_project(corrector, find_documents(given, warnings.warn), read, refuse):
        yield path, review.result


def check_project(
    corrector: Corrector, paths: Iterable[Path], read: Callable[[Path], Document], fail: Callable[[InputError], None]
) -> Iterator[tuple[Path, Document, Review]]:
    held: dict[Path, Document | None] = {}

    def passages() -> Iterator[tuple[str, list[tuple[int, int]]]]:
        size = 0
        for path in paths:
            try:
                document = read(path)
            except InputError as error:
                fail(error)
                continue
            size += len(document.text)
            held[path] = document if size <= _MOST_HELD or not path.is_file() else None  # a pipe can be read only once
            yield from ((passage.text, passage.not_prose(corrector.language)) for passage in document.passages)

    usage = corrector.survey(passages())
    for path in list(held):
        try:
            document = held.pop(path) or read(path)
            yield path, document, document.review(corrector, usage)
        except InputError as error:
            fail(error)
