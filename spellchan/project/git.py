"""What a git repository says about its files, besides its .gitignore files.

Git itself is run to read its configuration and its index, since both may be spread over many files. Where it is not
installed, or does not trust the repository, the defaults hold and no file counts as tracked.
"""

import os
from bisect import bisect_left
from functools import cached_property
from pathlib import Path

from spellchan.documents.discovery import Warn
from spellchan.system.folders import upward

_TIMEOUT_SECONDS = 5
# A repository's configuration can name programs to run. These close the two ways in which reading its index runs one.
_NO_MONITOR = ("-c", "core.fsmonitor=")
_NO_FETCHING = {"GIT_NO_LAZY_FETCH": "1", "GIT_ALLOW_PROTOCOL": ""}
# Git sets these for a hook, and they would apply to every other repository too.
_REPOSITORY_VARIABLES = ("GIT_DIR", "GIT_WORK_TREE", "GIT_INDEX_FILE", "GIT_COMMON_DIR")


def is_repository(folder: str) -> bool:
    return os.path.exists(os.path.join(folder, ".git"))


def repository_of(folder: str | Path) -> Path | None:
    return next(map(Path, filter(is_repository, upward(folder))), None)


def is_in_git_folder(path: str | Path) -> bool:
    """Whether the path is among git's own files, whose folder need not be named .git."""
    return any(
        os.path.basename(above).lower() == ".git"
        or all(os.path.exists(os.path.join(above, name)) for name in ("HEAD", "objects", "refs"))
        for above in upward(os.path.realpath(path))
    )


class Repository:
    def __init__(self, top: str, warn: Warn) -> None:
        self._top, self._warn, self._has_timed_out = top, warn, False

    @cached_property
    def ignores_case(self) -> bool:
        value = self._core.get("ignorecase", "false").lower()
        return value not in ("false", "no", "off", "0", "")

    def exclude_files(self) -> list[str]:
        """The repository's file of ignore patterns and then the user's, in order of precedence."""
        home = os.environ.get("XDG_CONFIG_HOME") or os.path.expanduser("~/.config")
        users = os.path.expanduser(self._core.get("excludesfile", os.path.join(home, "git", "ignore")))
        # In a submodule or a linked worktree .git is a file, which names the folder. Worktrees then share a third.
        folder = os.path.join(self._top, ".git")
        folder = _named_in(folder, "gitdir: ") or folder
        folder = _named_in(os.path.join(folder, "commondir")) or folder
        return [os.path.join(folder, "info", "exclude"), *[os.path.join(self._top, users)] * bool(users)]

    def tracks(self, path: str) -> bool:
        """Whether the index has this file, or any in this folder."""
        name = os.fsencode(os.path.relpath(path, self._top).replace(os.sep, "/")) + b"/"
        at = bisect_left(self._tracked, name)
        return at < len(self._tracked) and self._tracked[at].startswith(name)

    @cached_property
    def _tracked(self) -> list[bytes]:
        return sorted(name + b"/" for name in self._run("ls-files", "-z"))

    @cached_property
    def _core(self) -> dict[str, str]:
        entries = map(os.fsdecode, self._run("config", "-z", "--get-regexp", r"^core\.(ignorecase|excludesfile)$"))
        pairs = (entry.removeprefix("core.").partition("\n") for entry in entries)
        return {key: value if has_value else "true" for key, has_value, value in pairs}

    def _run(self, *arguments: str) -> list[bytes]:
        import subprocess

        # Not by its bare name, for which Windows looks in the working folder first.
        folders = filter(os.path.isabs, os.get_exec_path())
        candidates = (os.path.join(folder, "git.exe" if os.name == "nt" else "git") for folder in folders)
        if self._has_timed_out or not (git := next(filter(os.path.isfile, candidates), None)):
            return []
        environment = {name: value for name, value in os.environ.items() if name not in _REPOSITORY_VARIABLES}
        try:
            done = subprocess.run(
                [git, "-C", self._top, *_NO_MONITOR, *arguments],
                stdin=subprocess.DEVNULL,
                capture_output=True,
                env=environment | _NO_FETCHING,
                timeout=_TIMEOUT_SECONDS,
            )
        except subprocess.TimeoutExpired:
            self._warn(f"git gives no answer in {self._top}, so its configuration and its index were not read")
            self._has_timed_out = True
            return []
        except OSError:
            return []
        return done.stdout.split(b"\0")[:-1]


def _named_in(file: str, prefix: str = "") -> str | None:
    """The folder that a file of one line points to."""
    if not os.path.isfile(file) or not os.access(file, os.R_OK):
        return None
    with open(file, "rb") as opened:
        return os.path.join(os.path.dirname(file), os.fsdecode(opened.readline(1 << 16)).strip().removeprefix(prefix))
