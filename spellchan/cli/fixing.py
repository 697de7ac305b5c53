"""Write the edits that `check` found into the files."""

from collections.abc import Iterator, Sequence
from pathlib import Path

import click

from spellchan.cli.interactive import Prompter
from spellchan.cli.terminal import complain, say
from spellchan.documents.checker import Checker
from spellchan.documents.code.languages import language_of
from spellchan.documents.discovery import is_document
from spellchan.documents.document import PassageEdit, Review, is_safe, summary
from spellchan.documents.formats.unread import unread_format
from spellchan.documents.rewriting import ArchiveFile, TextFile
from spellchan.errors import InputError
from spellchan.project.adding import add_to_list, add_to_project
from spellchan.project.bounds import ProjectBounds
from spellchan.project.neighbours import root_of
from spellchan.project.settings import ProjectSettings


class Fixer:
    def __init__(self, is_interactive: bool, bounds: ProjectBounds, words: Path | None = None) -> None:
        """New words go to the list `words`, or else to the project."""
        self._words = words
        self._prompter = Prompter() if is_interactive else None
        self._bounds = bounds
        self._has_threshold = click.get_current_context().params.get("min_confidence") is not None
        self._edits = self._files = 0

    def fix(self, path: Path, review: Review, settings: ProjectSettings, checker: Checker) -> int:
        """Returns how many findings were fixed, or dismissed by adding their word."""
        if review.document.format.name == "PDF":
            raise InputError(
                f"{path} is a PDF, and was left as it is; spellchan clean corrects a scan's invisible text"
            )
        self._bounds.check_writing(path, settings)
        if not self._prompter:
            if not checker.syntax:
                self._refuse_code(path, review)
            is_set = self._has_threshold or settings.min_confidence is not None
            return self._write(path, review, review.causes if is_set else list(_safe_edits(path, review)), checker)
        here = Path.cwd()
        root = root_of(path, settings) or (here if path.resolve().is_relative_to(here) else path.parent)

        def add_word(word: str) -> Path:
            if not self._words:
                return add_to_project(word, settings, root, checker.language)
            add_to_list([word], self._words, checker.language)
            return self._words

        chosen, dismissed = self._prompter.choose(str(path), review, root, add_word)
        return dismissed + self._write(path, review, chosen, checker)

    def close(self, left: int) -> None:
        if self._edits or left:
            made = f"Made {_counted(self._edits, 'edit')} in {_counted(self._files, 'file')}"
            say(f"{made}; {left} left" if left else made)
        if self._prompter and self._prompter.was_interrupted:
            raise KeyboardInterrupt

    def _refuse_code(self, path: Path, review: Review) -> None:
        """A file without a document's name may be source code, whose identifiers must not be changed unasked."""
        real, document = path.resolve(), review.document  # a link can have any name
        if document.format.name == "text" and (kind := unread_format(real.name, document.text)):
            raise InputError(f"{path} is {kind}, which is not understood, and was left as it is; or give --syntax text")
        is_notice = real.name.isalpha() and real.name.isupper() and not document.text.startswith("#!")  # LICENSE
        language = language_of(real.name, document.text)
        is_known = document.has_layout or document.format.is_extracted or is_document(real)
        if not (document.format.name == "source code" if language else is_notice or is_known):
            way = "for its comments give --code, or " * bool(language) + "if it is prose, give --syntax text"
            raise InputError(f"{path} may be code or data, and was left as it is; {way}")

    def _write(self, path: Path, review: Review, chosen: Sequence[PassageEdit], checker: Checker) -> int:
        if not chosen:
            return 0
        document = review.document
        declared = document.format.declared_encoding(document.text)
        file = (
            ArchiveFile(path)
            if document.format.is_extracted
            else TextFile(path, checker.language, checker.encoding, declared)
        )
        held = [cause for cause in chosen if document.format.is_markup or file.can_hold(cause.edit.replacement)]
        if len(held) < len(chosen):
            complain(f"{path} is in {file.encoding}, which cannot hold {len(chosen) - len(held)} of its edits")
        made = document.apply(held, is_encoded=True)
        for message in made.unmade(str(path)):
            complain(message)
        file.save(made.result)
        count = made.obstacles.count("")
        self._edits, self._files = self._edits + count, self._files + bool(count)
        return count


def _safe_edits(path: Path, review: Review) -> Iterator[PassageEdit]:
    found = zip(review.findings, review.locations(), review.causes, review.obstacles, strict=True)
    for finding, at, cause, obstacle in found:
        if is_safe(finding) or obstacle:  # which is told when the edit is tried
            yield cause
        else:
            complain(f"{path}:{at}: {summary(finding)} is in doubt; decide it with --interactive")


def _counted(count: int, noun: str) -> str:
    return f"{count} {noun}{'s' * (count != 1)}"
