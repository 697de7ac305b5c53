"""The files that a project does not want checked: by its `exclude`, and by git's rules."""

import os
import re
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import lru_cache
from pathlib import Path

from spellchan.project.settings import Settings, SettingsFinder
from spellchan.text.patterns import pattern

# Named like prose, but for programs to read, or other people's.
_NOT_PROSE = pattern(
    r"/([\w-]*(requirements|constraints)[\w.-]*|requirements/[^/]*|CMakeLists|CMakeCache|robots)\.txt$"
)
_NOT_OURS = ("node_modules", "site-packages")
_NOT_LITERAL = pattern(r"^!|\[.*\]|\\.|[*?/\s\[\\]")
_UNESCAPED_BLANKS = pattern(r"(?<!\\) +$")
_END = "\0"


class Patterns:
    """Lines in the syntax of .gitignore, which hold below `folder`.

    A usual file has hundreds that concern no document, so a line is compiled only once a path has its letters.
    """

    def __init__(self, folder: str, lines: Sequence[str]) -> None:
        self._prefix = os.path.join(folder, "")
        meant = (_UNESCAPED_BLANKS.sub("", line) if line.endswith(" ") else line for line in reversed(lines))
        self._lines = [(max(_NOT_LITERAL.split(line), key=len), line) for line in meant if line and line[0] != "#"]

    def verdict(self, path: str, is_folder: bool) -> bool | None:
        """Whether the last line that matches ignores the absolute `path`; None if none does."""
        within = path.removeprefix(self._prefix).replace(os.sep, "/")
        for letters, line in self._lines:
            if letters in within and (is_folder or line[-1] != "/") and _matcher(line)(within + _END):
                return line[0] != "!"
        return None


@lru_cache(maxsize=4096)
def _matcher(line: str) -> Callable[[str], bool]:
    """pathspec lets a line that matches a folder match all within it, and git does not: hence the mark at the end."""
    from pathspec import GitIgnoreSpec

    glob = line.removeprefix("!").removesuffix("/")
    glob = (f"/{glob.removeprefix('/')}" if "/" in glob else f"**/{glob}") + "/*" * glob.endswith("/**")
    try:
        return GitIgnoreSpec.from_lines([glob + _END]).match_file
    except (ValueError, re.error):  # git lets a broken line match nothing
        return lambda path: False


class Ignoring:
    def __init__(self, finder: SettingsFinder) -> None:
        self._finder = finder
        self._git: dict[str, list[Patterns]] = {}
        self._excludes: dict[Path, Patterns] = {}
        self._excluded: dict[str, bool] = {}

    def is_excluded(self, path: str | Path, is_folder: bool = False) -> bool:
        """By its settings, or with a folder that it is in, however it was come by. Their word lists are no prose."""
        path = os.path.abspath(path)
        if (folder := os.path.dirname(path)) == path:
            return False
        if folder not in self._excluded:
            self._excluded[folder] = self.is_excluded(folder, True)
        if self._excluded[folder]:
            return True
        settings = self._finder.of_folder(folder)
        if settings.word_files and Path(path) in settings.word_files:
            return True
        return bool(settings.path and self._exclusions(settings, settings.path).verdict(path, is_folder))

    def is_passed_over(self, path: str | Path, is_folder: bool) -> bool:
        """For what is met within a folder."""
        path = os.path.abspath(path)
        if is_folder and os.path.basename(path) in _NOT_OURS:
            return True
        if path.endswith(".txt") and _NOT_PROSE.search(path.replace(os.sep, "/")):
            return True
        return self._is_ignored_by_git(path, is_folder) or self.is_excluded(path, is_folder)

    def _exclusions(self, settings: Settings, path: Path) -> Patterns:
        if path not in self._excludes:
            lines = [re.sub(r"^(!?)\./", r"\1/", line) for line in settings.exclude]
            self._excludes[path] = Patterns(str(path.parent), lines)
        return self._excludes[path]

    def _is_ignored_by_git(self, path: str, is_folder: bool) -> bool:
        verdicts = (patterns.verdict(path, is_folder) for patterns in self._git_rules(os.path.dirname(path)))
        return next((verdict for verdict in verdicts if verdict is not None), False)

    def _git_rules(self, folder: str) -> list[Patterns]:
        """The nearest first. An ignored folder is entered only if it was named, and then all of it is wanted."""
        if folder not in self._git:
            parent = os.path.dirname(folder)
            if os.path.exists(os.path.join(folder, ".git")):
                outer = _read(folder, ".git/info/exclude")
            else:
                outer = [] if parent == folder or self._is_ignored_by_git(folder, True) else self._git_rules(parent)
            self._git[folder] = _read(folder, ".gitignore") + outer
        return self._git[folder]


def repository_of(folder: Path) -> Path | None:
    return next((above for above in (folder, *folder.parents) if os.path.exists(above / ".git")), None)


def _read(folder: str, name: str) -> list[Patterns]:
    with suppress(OSError):
        if os.path.isfile(path := os.path.join(folder, name)):
            with open(path, encoding="utf-8-sig", errors="surrogateescape") as file:
                return [Patterns(folder, file.read().split("\n"))]
    return []
