"""Keep to the project. A repository may be anybody's, and its links and settings may point anywhere."""

import os
from collections.abc import Iterable
from pathlib import Path

from spellchan.errors import InputError
from spellchan.project.git import is_in_git_folder, repository_of
from spellchan.project.settings import ProjectSettings
from spellchan.system.folders import upward


class Bounds:
    """The files and folders that the user has named, and the project that each path is in."""

    def __init__(self, named: Iterable[Path] = ()) -> None:
        self._named = set(map(os.path.realpath, named))

    def check_writing(self, path: Path, settings: ProjectSettings | None = None) -> None:
        """Every front asks this before it writes in a project. Without `settings`, only what was named will do."""
        if is_in_git_folder(path):
            raise InputError(f"{path} is among git's own files, and was left as it is")
        if not self._holds(path, settings):
            raise InputError(f"{path} leads out of the project by a link, and was left as it is")

    def link_fault(self, path: Path, settings: ProjectSettings) -> str | None:
        """Why not to read a file that was met in a folder. It may be a secret, which the findings would quote."""
        if not (os.path.islink(path) and os.path.isfile(path)) or (target := os.path.realpath(path)) in self._named:
            return None
        if not self._holds(path, settings):
            return f"{path} is a link out of the project, and was not followed; name it to have it read"
        if os.path.basename(target).startswith(".") or is_in_git_folder(target):
            return f"{path} is a link to a hidden file, and was not followed; name it to have it read"
        return None

    def _holds(self, path: Path, settings: ProjectSettings | None) -> bool:
        if not self._named.isdisjoint(upward(os.path.realpath(path))):
            return True
        return settings is not None and _top_of(path, settings) is not None and not leaves_project(path, settings)


def leaves_project(path: Path, settings: ProjectSettings) -> bool:
    """Whether a path that seems to be in a project leads out of it, through a link."""
    top = _top_of(path, settings)
    return top is not None and top in upward(path) and os.path.realpath(top) not in upward(os.path.realpath(path))


def _top_of(path: Path, settings: ProjectSettings) -> str | None:
    """The repository, or else the settings' folder. A home folder may have either, but is nobody's project."""
    top = repository_of(os.path.dirname(os.path.abspath(path))) or (settings.path and settings.path.parent)
    return str(top) if top and str(top) != os.path.expanduser("~") else None
