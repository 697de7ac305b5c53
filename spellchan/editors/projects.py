"""The projects that an editor's documents belong to: each one's corrector, and the words that its files use."""

import os
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from pathlib import Path

from spellchan.corrector import Corrector
from spellchan.decoding.usage import Usage
from spellchan.documents.document import Document
from spellchan.documents.encoding.reading import read_text
from spellchan.documents.links import Links
from spellchan.documents.word_lists import read_word_list
from spellchan.errors import SpellchanError
from spellchan.project.adding import user_list
from spellchan.project.ignoring import Ignoring
from spellchan.project.neighbours import MOST_CHARACTERS, neighbours, root_of
from spellchan.project.settings import ProjectSettings, SettingsFinder


class SharedLinks:
    """Those of each document as it last was, on disk or in the editor."""

    def __init__(self) -> None:
        self._links: dict[str, Links] = {}

    def put(self, place: str, text: str) -> None:
        self._links[place] = Links(lambda: [text])

    def __contains__(self, key: object) -> bool:
        return any(key in links for links in self._links.values())


class Project:
    """`usage` counts the documents on disk, but for those that are open, which count themselves."""

    def __init__(self, root: Path | None, settings: ProjectSettings, corrector: Corrector) -> None:
        self.root, self.settings, self.corrector, self.usage = root, settings, corrector, Usage()
        self.state: object = None  # of the settings and word lists that `corrector` was made from
        self._surveyor = corrector  # the same must take out what it put in
        self._texts: dict[str, str] = {}
        self.links = SharedLinks()
        for place, document in neighbours(root, settings, corrector.language) if root else ():
            self._add(place, document)

    def forget(self, path: Path) -> None:
        if (text := self._texts.pop(os.path.realpath(path), None)) is not None:
            self._count(Document.of(text, str(path)), -1)

    def learn(self, path: Path) -> None:
        self.forget(path)
        with suppress(SpellchanError):
            if self.root and os.path.isfile(path):
                document = Document.of(read_text(path, self.corrector.language, limit=MOST_CHARACTERS), str(path))
                self._add(os.path.realpath(path), document)

    def _add(self, place: str, document: Document) -> None:
        self._count(document, 1)
        self._texts[place] = document.text
        self.links.put(place, document.text)

    def _count(self, document: Document, times: int) -> None:
        self.usage.add_all(self._surveyor.survey(document.surveyed(self._surveyor.language)), times)


class Projects:
    def __init__(self, corrector_for: Callable[[ProjectSettings], Corrector]) -> None:
        self._corrector_for = corrector_for
        self._projects: dict[tuple[object, ...], Project] = {}

    def of(self, path: Path, workspaces: Sequence[Path]) -> Project | None:
        """With its settings and word lists as they now are on disk. None for a file that is not to be checked."""
        finder = SettingsFinder()
        if Ignoring(finder).is_excluded(path):
            return None
        settings, holding = finder.of_file(path), (folder for folder in workspaces if path.is_relative_to(folder))
        root = root_of(path, settings) or max(holding, key=lambda folder: len(folder.parts), default=None)
        return self._project(root, settings)

    def keep(self, wanted: Iterable[Project | None]) -> None:
        """Let go of the others."""
        kept = set(wanted)
        self._projects = {key: project for key, project in self._projects.items() if project in kept}

    def _project(self, root: Path | None, settings: ProjectSettings) -> Project:
        # A new word changes the corrector, but not what has been counted.
        key = (root, settings.model, settings.exclude, settings.word_files)
        project, state = self._projects.get(key), (settings, *map(_state, (user_list(), *settings.word_files)))
        if not project or project.state != state:
            corrector = self._corrector_for(settings)
            if user_list().is_file():
                corrector = corrector.with_words(read_word_list(user_list(), corrector.language))
            project = self._projects[key] = project or Project(root, settings, corrector)
            project.settings, project.corrector, project.state = settings, corrector, state
        return project


def _state(path: Path) -> tuple[int, ...] | None:
    with suppress(OSError):
        status = path.stat()
        return status.st_ino, status.st_size, status.st_mtime_ns
    return None
