"""The files that a project does not want checked: by its `exclude`, and by git's rules."""

import codecs
import os
import re
import sys
from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

from spellchan.documents.discovery import Warn
from spellchan.project.git import Repository, is_repository
from spellchan.project.globs import Patterns
from spellchan.project.settings import SettingsFinder
from spellchan.system.folders import downward, upward
from spellchan.text.patterns import pattern

# Files that are named like prose but are read by programs, and folders of other people's code.
_NOT_PROSE = pattern(
    r"/([\w-]*(requirements|constraints)[\w.-]*|requirements/[^/]*|CMakeLists|CMakeCache|robots)\.txt$"
)
_THIRD_PARTY = ("node_modules", "site-packages")
_LARGEST_IGNORE_FILE = 10_000_000


class _GitRules(NamedTuple):
    """The rules in one folder. Each set of patterns comes with the folder that it is relative to; the first wins."""

    repository: Repository | None = None
    patterns: tuple[tuple[str, Patterns], ...] = ()

    def ignore(self, path: str, is_folder: bool) -> bool:
        verdicts = (patterns.verdict(_bytewise(_within(top, path)), is_folder) for top, patterns in self.patterns)
        return next((verdict for verdict in verdicts if verdict is not None), False)


class IgnoreRules:
    def __init__(self, finder: SettingsFinder, named: Iterable[Path] = (), warn: Warn = str) -> None:
        """A folder that is `named` is checked in full, even if git ignores it."""
        self._finder, self._warn = finder, warn
        self._wanted = {above for path in named if os.path.isdir(path) for above in upward(path)}
        self._git: dict[str, _GitRules] = {}
        self._excludes: dict[Path, Patterns] = {}
        self._excluded: dict[str, bool] = {}

    def is_excluded(self, path: str | Path, is_folder: bool = False) -> bool:
        """Whether its settings exclude it or a folder above it, even if it was named. Word files are excluded too."""
        path = os.path.abspath(path)
        start, *below = downward(os.path.dirname(path), self._excluded.__contains__)
        is_excluded = self._excluded.get(start, False)
        for folder in below:
            is_excluded = self._excluded[folder] = is_excluded or self._is_excluded_itself(folder, True)
        return is_excluded or (path != start and self._is_excluded_itself(path, is_folder))

    def is_passed_over(self, path: str | Path, is_folder: bool) -> bool:
        """Whether to skip a path that was found by walking a folder."""
        path = os.path.abspath(path)
        if is_folder and os.path.basename(path) in _THIRD_PARTY:
            return True
        if path.endswith(".txt") and _NOT_PROSE.search(path.replace(os.sep, "/")):
            return True
        rules = self._git_rules(os.path.dirname(path))
        if rules.ignore(path, is_folder) and not (rules.repository and rules.repository.tracks(path)):
            return True
        return self.is_excluded(path, is_folder)

    def _is_excluded_itself(self, path: str, is_folder: bool) -> bool:
        settings = self._finder.of_file(path)
        if not settings.path:
            return False
        if settings.path not in self._excludes:
            lines = (re.sub(r"^(!?)\./", r"\1/", line) for line in settings.exclude)
            # There a file can be named in any case, and must not escape its exclusion by that.
            self._excludes[settings.path] = Patterns(lines, sys.platform in ("win32", "darwin"))
        verdict = self._excludes[settings.path].verdict(_within(os.path.dirname(settings.path), path), is_folder)
        return bool(verdict or (settings.word_files and Path(path) in settings.word_files))

    def _git_rules(self, folder: str) -> _GitRules:
        rules = _GitRules()
        for above in downward(folder, lambda above: above in self._git or is_repository(above)):
            if above not in self._git:
                self._git[above] = self._rules_within(above, rules)
            rules = self._git[above]
        return rules

    def _rules_within(self, folder: str, outer: _GitRules) -> _GitRules:
        """No rule reaches into another repository. An ignored folder is entered for its tracked files, or if named."""
        repository, inherited = outer
        files = [os.path.join(folder, ".gitignore")]
        if is_repository(folder):
            repository, inherited = Repository(folder, self._warn), ()
            files += repository.exclude_files()
        elif outer.ignore(folder, True):
            if folder not in self._wanted:
                return _GitRules(repository, ((folder, Patterns(["*"])),))
            inherited = ()
        ignores_case = bool(repository and repository.ignores_case)
        own = [(folder, Patterns(lines, ignores_case)) for file in files if (lines := self._lines(file, folder))]
        return _GitRules(repository, (*own, *inherited))

    def _lines(self, file: str, folder: str) -> list[str]:
        if not os.path.exists(file) or file == os.devnull:
            return []
        if file == os.path.join(folder, ".gitignore") and os.path.islink(file):
            cause = "it is a link, which git does not follow either"
        elif not os.path.isfile(file):
            cause = "it is no regular file"
        elif os.path.getsize(file) > _LARGEST_IGNORE_FILE:
            cause = f"it has over {_LARGEST_IGNORE_FILE:,} bytes"
        else:
            try:
                text = Path(file).read_bytes().removeprefix(codecs.BOM_UTF8).decode("latin-1")
                return [line.removesuffix("\r") for line in text.split("\n")]
            except OSError as error:
                cause = str(error.strerror)
        self._warn(f"the rules in {file} were not read: {cause}")
        return []


def _within(folder: str, path: str) -> str:
    return path[len(folder) :].lstrip(os.sep).replace(os.sep, "/")


def _bytewise(name: str) -> str:
    """Git compares bytes, so that `?` does not match `é`."""
    return name if name.isascii() else os.fsencode(name).decode("latin-1")
