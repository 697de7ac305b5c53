"""Write the edits that `check` found into the files."""

from collections.abc import Iterator, Sequence
from pathlib import Path

import click

from spellchan.cli.interactive import Prompter
from spellchan.cli.reports import located_findings
from spellchan.cli.terminal import complain, say
from spellchan.documents.checker import Checker
from spellchan.documents.discovery import is_document
from spellchan.documents.document import PassageEdit, Review, is_safe, summary
from spellchan.documents.encoding.rewriting import TextFile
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
        if review.document.is_extracted:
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
        real = path.resolve()  # a link can have any name
        is_notice = real.name.isalpha() and real.name.isupper() and not review.result.text.startswith("#!")  # README
        if not (is_notice or is_document(real) or review.document.has_layout):
            raise InputError(f"{path} may be code or data, and was left as it is; if it is prose, give --syntax text")

    def _write(self, path: Path, review: Review, chosen: Sequence[PassageEdit], checker: Checker) -> int:
        if not chosen:
            return 0
        document = review.document
        file = TextFile(path, checker.language, checker.encoding, document.format.declared_encoding(document.text))
        held = [cause for cause in chosen if document.format.is_markup or file.can_hold(cause.edit.replacement)]
        if len(held) < len(chosen):
            complain(f"{path} is in {file.encoding}, which cannot hold {len(chosen) - len(held)} of its edits")
        made = document.apply(held, is_encoded=True)
        for message in made.unmade(str(path)):
            complain(message)
        file.save(document.text, made.result.corrected)
        count = made.obstacles.count("")
        self._edits, self._files = self._edits + count, self._files + bool(count)
        return count


def _safe_edits(path: Path, review: Review) -> Iterator[PassageEdit]:
    for (finding, place), cause in zip(located_findings(review), review.causes, strict=True):
        if is_safe(finding):
            yield cause
        else:
            where = f"{path}:{place.line}:{place.column}"
            complain(f"{where}: {summary(finding)} is in doubt; decide it with --interactive")


def _counted(count: int, noun: str) -> str:
    return f"{count} {noun}{'s' * (count != 1)}"
