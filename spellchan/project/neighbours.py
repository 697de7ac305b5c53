"""The other documents of a project, which are not checked but only read for the words that they use."""

import os
from collections.abc import Iterable, Iterator
from contextlib import suppress
from pathlib import Path

from spellchan.documents.checker import Checker
from spellchan.documents.code.languages import is_vendored
from spellchan.documents.discovery import find_files, is_document, is_source_file
from spellchan.documents.document import Document
from spellchan.errors import SpellchanError
from spellchan.project.bounds import ProjectBounds
from spellchan.project.git import repository_of
from spellchan.project.ignoring import IgnoreRules
from spellchan.project.settings import ProjectSettings, SettingsFinder

MOST_CHARACTERS = 5_000_000  # takes a second or two, and is enough to find a project's terms
_MOST_FOLDERS = 5_000


def root_of(path: Path, settings: ProjectSettings) -> Path | None:
    """The top of a file's project: where its settings or its repository are, whichever is nearer."""
    folders = (settings.path and settings.path.parent, repository_of(Path(os.path.abspath(path)).parent))
    return max(filter(None, folders), key=lambda folder: len(folder.parts), default=None)


def is_project_text(path: Path, root: Path, code: bool) -> bool:
    """Whether a file below `root` is a document or, if `code` is wanted, a source file of the project's own."""
    return is_document(path) or (code and is_source_file(path) and not is_vendored(os.path.relpath(path, root)))


def neighbours(
    root: Path, settings: ProjectSettings, checker: Checker, without: Iterable[Path] = ()
) -> Iterator[tuple[str, Document]]:
    """The readable documents below `root` that have these settings, each with its real path."""
    finder, remaining, folders = SettingsFinder(), MOST_CHARACTERS, 0
    ignoring, bounds, seen = IgnoreRules(finder, [root]), ProjectBounds([root]), set(map(os.path.realpath, without))

    def is_passed_over(path: Path, is_folder: bool) -> bool:
        nonlocal folders
        folders += is_folder
        with suppress(SpellchanError):
            if is_folder:
                return folders > _MOST_FOLDERS or ignoring.is_passed_over(path, True)
            if is_project_text(path, root, checker.code) and not ignoring.is_passed_over(path, False):
                return finder.of_file(path) != settings or bool(bounds.link_error(path, settings))
        return True

    reader = Checker(
        checker.corrector, code=checker.code
    )  # a syntax or an encoding is given only for the files that are checked
    with suppress(SpellchanError):
        for _, path in find_files([root], warn=str, is_passed_over=is_passed_over, fail=str):
            if (real_path := os.path.realpath(path)) not in seen and os.path.isfile(path):
                seen.add(real_path)
                with suppress(SpellchanError):
                    document = reader.read(path, limit=MOST_CHARACTERS)
                    yield real_path, document
                    if (remaining := remaining - len(document.text)) <= 0:
                        return
