"""Confine reading and writing to the project: an untrusted repository's links and settings may point anywhere."""

import os
from collections.abc import Iterable
from pathlib import Path

from spellchan.documents.formats import COMMIT_MESSAGES
from spellchan.errors import InputError
from spellchan.project.git import is_in_git_folder, repository_of
from spellchan.project.settings import ProjectSettings
from spellchan.system.folders import upward


class ProjectBounds:
    """A path is in bounds if it is within one that the user has `named`, or within its own project."""

    def __init__(self, named: Iterable[Path] = ()) -> None:
        self._named = set(map(os.path.realpath, named))

    def check_writing(self, path: Path, settings: ProjectSettings | None = None) -> None:
        """Every front calls this before it writes in a project. Without `settings`, only named paths are in bounds."""
        is_message = path.name in COMMIT_MESSAGES and not path.is_symlink() and os.path.realpath(path) in self._named
        if is_in_git_folder(path) and not is_message:
            raise InputError(f"{path} is among git's own files, and was left as it is")
        if not self._contains(path, settings):
            raise InputError(f"{path} leads out of the project by a link, and was left as it is")

    def link_error(self, path: Path, settings: ProjectSettings) -> str | None:
        """Why a link found in a folder is not followed, if it is not. The findings might quote a secret from it."""
        if not (os.path.islink(path) and os.path.isfile(path)) or (target := os.path.realpath(path)) in self._named:
            return None
        if not self._contains(path, settings):
            return f"{path} is a link out of the project, and was not followed; name it to have it read"
        if os.path.basename(target).startswith(".") or is_in_git_folder(target):
            return f"{path} is a link to a hidden file, and was not followed; name it to have it read"
        return None

    def _contains(self, path: Path, settings: ProjectSettings | None) -> bool:
        if not self._named.isdisjoint(upward(os.path.realpath(path))):
            return True
        return settings is not None and _top_of(path, settings) is not None and not leaves_project(path, settings)


def leaves_project(path: Path, settings: ProjectSettings) -> bool:
    """Whether a path that seems to be in a project leads out of it, through a link."""
    top = _top_of(path, settings)
    return top is not None and top in upward(path) and os.path.realpath(top) not in upward(os.path.realpath(path))


def _top_of(path: Path, settings: ProjectSettings) -> str | None:
    """The repository, or else the settings' folder. A home folder may have either, but never counts as a project."""
    top = repository_of(os.path.dirname(os.path.abspath(path))) or (settings.path and settings.path.parent)
    return str(top) if top and str(top) != os.path.expanduser("~") else None
