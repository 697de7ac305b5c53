"""The rest of a project's documents, which are read only for the words that they use."""

import os
from collections.abc import Iterable, Iterator
from contextlib import suppress
from pathlib import Path

from spellchan.documents.discovery import find_files, is_document
from spellchan.documents.document import Document
from spellchan.documents.encoding.reading import read_text
from spellchan.errors import SpellchanError
from spellchan.project.bounds import Bounds
from spellchan.project.git import repository_of
from spellchan.project.ignoring import Ignoring
from spellchan.project.settings import ProjectSettings, SettingsFinder

MOST_CHARACTERS = 5_000_000  # a second or two, and enough to have met a project's terms
_MOST_FOLDERS = 5_000


def root_of(path: Path, settings: ProjectSettings) -> Path | None:
    """The top of a file's project: where its settings or its repository are, whichever is nearer."""
    folders = (settings.path and settings.path.parent, repository_of(Path(os.path.abspath(path)).parent))
    return max(filter(None, folders), key=lambda folder: len(folder.parts), default=None)


def neighbours(
    root: Path, settings: ProjectSettings, language: str, without: Iterable[Path] = ()
) -> Iterator[tuple[str, Document]]:
    """The documents below `root` that have these settings, by their real paths. Any that cannot be read is left out."""
    finder, room, folders = SettingsFinder(), MOST_CHARACTERS, 0
    ignoring, bounds, met = Ignoring(finder, [root]), Bounds([root]), set(map(os.path.realpath, without))

    def is_passed_over(path: Path, is_folder: bool) -> bool:
        nonlocal folders
        folders += is_folder
        with suppress(SpellchanError):
            if is_folder:
                return folders > _MOST_FOLDERS or ignoring.is_passed_over(path, True)
            if is_document(path) and not ignoring.is_passed_over(path, False):
                return finder.of_file(path) != settings or bool(bounds.link_fault(path, settings))
        return True

    with suppress(SpellchanError):
        for _, path in find_files([root], warn=str, is_passed_over=is_passed_over, fail=str):
            if (place := os.path.realpath(path)) not in met and os.path.isfile(path):
                met.add(place)
                with suppress(SpellchanError):
                    document = Document.of(read_text(path, language, limit=MOST_CHARACTERS), str(path))
                    yield place, document
                    if (room := room - len(document.text)) <= 0:
                        return
