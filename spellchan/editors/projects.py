"""The projects that an editor's documents belong to. Each has a checker, and the word counts of its files."""

import os
from collections.abc import Iterable, Sequence
from contextlib import suppress
from pathlib import Path

from spellchan.decoding.usage import Usage
from spellchan.documents.checker import Checker
from spellchan.documents.document import Document
from spellchan.documents.links import Links
from spellchan.documents.passages import Format
from spellchan.errors import SpellchanError
from spellchan.project.adding import user_list
from spellchan.project.factory import CheckerFactory
from spellchan.project.ignoring import IgnoreRules
from spellchan.project.neighbours import MOST_CHARACTERS, neighbours, root_of
from spellchan.project.settings import ProjectSettings, SettingsFinder


class SharedLinks:
    """The link targets of all documents, each as it was last seen on disk or in the editor."""

    def __init__(self) -> None:
        self._links: dict[str, Links] = {}

    def put(self, real_path: str, text: str) -> None:
        self._links[real_path] = Links(lambda: [text])

    def __contains__(self, key: object) -> bool:
        return any(key in links for links in self._links.values())


class Project:
    """`usage` counts the words of the documents on disk. An open document keeps its own counts there instead."""

    def __init__(self, root: Path | None, settings: ProjectSettings, checker: Checker) -> None:
        self.root, self.settings, self.checker, self.usage = root, settings, checker, Usage()
        self.state: object = None  # of the settings and word lists that `checker` was made from
        self._surveyor = checker  # never replaced: a document's counts must be subtracted just as they were added
        self._documents: dict[str, tuple[str, Format]] = {}
        self.links = SharedLinks()
        for real_path, document in neighbours(root, settings, checker) if root else ():
            self._add(real_path, document)

    def forget(self, path: Path) -> None:
        if known := self._documents.pop(os.path.realpath(path), None):
            self._count(Document(*known), -1)

    def learn(self, path: Path) -> None:
        self.forget(path)
        with suppress(SpellchanError):
            if self.root and os.path.isfile(path):
                document = self.checker.read(path, limit=MOST_CHARACTERS)
                self._add(os.path.realpath(path), document)

    def _add(self, real_path: str, document: Document) -> None:
        self._count(document, 1)
        self._documents[real_path] = document.text, document.format
        self.links.put(real_path, document.text)

    def _count(self, document: Document, times: int) -> None:
        self.usage.add_all(self._surveyor.survey(document.passages), times)


class Projects:
    def __init__(self, factory: CheckerFactory) -> None:
        self._factory = factory
        self._projects: dict[tuple[object, ...], Project] = {}

    def of(self, path: Path, workspaces: Sequence[Path]) -> Project | None:
        """A file's project, with its settings and word lists as they now are on disk. None for an excluded file."""
        finder = SettingsFinder()
        if IgnoreRules(finder).is_excluded(path):
            return None
        settings, holding = finder.of_file(path), (folder for folder in workspaces if path.is_relative_to(folder))
        root = root_of(path, settings) or max(holding, key=lambda folder: len(folder.parts), default=None)
        return self._project(root, settings)

    def keep(self, wanted: Iterable[Project | None]) -> None:
        """Drop all other projects."""
        kept = set(wanted)
        self._projects = {key: project for key, project in self._projects.items() if project in kept}

    def _project(self, root: Path | None, settings: ProjectSettings) -> Project:
        # A new word changes the checker, but not what has been counted.
        key = (root, settings.model, settings.exclude, settings.word_files, settings.code)
        project, state = self._projects.get(key), (settings, *map(_file_state, (user_list(), *settings.word_files)))
        if not project or project.state != state:
            checker = self._factory.checker(settings, user_list())
            project = self._projects[key] = project or Project(root, settings, checker)
            project.settings, project.checker, project.state = settings, checker, state
        return project


def _file_state(path: Path) -> tuple[int, ...] | None:
    with suppress(OSError):
        status = path.stat()
        return status.st_ino, status.st_size, status.st_mtime_ns
    return None
