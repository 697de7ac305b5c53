"""The files that some paths stand for."""

import errno
import os
import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import NamedTuple

from spellchan.documents.formats import DOCUMENT_SUFFIXES, suffix_of
from spellchan.errors import InputError
from spellchan.system.folders import downward

LOG_NAME = "spellchan-edits.jsonl"

Warn = Callable[[str], object]
PathFilter = Callable[[Path, bool], bool]  # of a path, and whether it is a folder

_DEEPEST = 200
_MOST_LINKS_NAMED = 10
_KEPT_COPY = re.compile(r".\.~\d+~$")
# How `clean` opens a log, a saved channel and a report.
_OWN_OPENING = (
    rb'(?s)\{"file": "(?:[^"\\]|\\.)*", "line": \d+, "position": \d+, "original": "|\{"kind": "spellchan channel"'
    rb"|<!doctype html>.{0,400}<title>spellchan: [\d,]+ edits? in "
)


class FoundFile(NamedTuple):
    name: str  # the path within the folder that was named, with forward slashes
    path: Path


def find_files(
    paths: Sequence[Path],
    warn: Warn,
    skip: Path | None = None,
    is_passed_over: PathFilter = lambda *_: False,
    fail: Warn | None = None,
) -> Iterator[FoundFile]:
    """A file keeps its name and a folder its tree.

    In a folder, hidden files, what `clean` leaves beside its outputs, the folder `skip` and whatever `is_passed_over`
    are left out. A link may lead anywhere, so `warn` is told of those that leave `paths`, and one to a folder is not
    followed. A folder that cannot be read is an error, unless there is `fail` to be told.
    """
    named = cache(lambda: set(map(os.path.realpath, paths)))

    def refuse(message: str) -> None:
        if not fail:
            raise InputError(message)
        fail(message)

    for path in paths:
        if not os.path.exists(path):
            raise InputError(f"{path} does not exist")
        if not path.is_dir():
            yield FoundFile(path.name, path)
            continue
        links_out = []
        for folder, folders, files in _walk(path, refuse):
            inside = (Path(folder, name) for name in folders)
            kept = [inner for inner in inside if not _is(inner, skip) and not is_passed_over(inner, True)]
            folders[:] = [inner.name for inner in kept]
            for inner in kept:
                if _leads_out(inner, named):
                    warn(f"{inner} is a link to a folder, and was not followed; name it to have it read")
            for file in (Path(folder, name) for name in files):
                if is_passed_over(file, False) or _KEPT_COPY.search(file.name) or is_clean_artifact(file):
                    continue
                if _is_loop(file):
                    (fail or warn)(f"{file} is a link that leads round in a circle, and was not read")
                    continue
                links_out += [file] * (_leads_out(file, named) and os.path.isfile(file))
                yield FoundFile("/".join(file.parts[len(path.parts) :]), file)
        for link in links_out[:_MOST_LINKS_NAMED]:
            warn(f"{link} is a link to {os.path.realpath(link)}, which is read in its place")
        if more := len(links_out[_MOST_LINKS_NAMED:]):
            warn(f"{path} has {more:,} more such links")


def _walk(top: Path, refuse: Warn) -> Iterator[tuple[str, list[str], list[str]]]:
    """As `os.walk`, but in order, without hidden names, and to a depth at which each step is still quick."""

    def refuse_folder(error: OSError) -> None:
        refuse(f"cannot read the folder {error.filename}: {error.strerror}")

    for folder, folders, files in os.walk(top, onerror=refuse_folder):
        folders[:] = sorted(name for name in folders if name[0] != ".")
        yield folder, folders, sorted(name for name in files if name[0] != ".")
        if folders and len(below := Path(folder).parts[len(top.parts) :]) >= _DEEPEST:
            refuse(f"{top / below[0]} has folders over {_DEEPEST} deep, which were not read")
            folders.clear()


def find_documents(
    paths: Sequence[Path], warn: Warn, is_passed_over: PathFilter = lambda *_: False, fail: Warn | None = None
) -> Iterator[Path]:
    """A folder stands for the files in it whose names say that they are prose. A file that is met twice counts once."""
    met: set[str] = set()

    def is_unwanted(path: Path, is_folder: bool) -> bool:
        if not (is_folder or is_document(path)) or is_passed_over(path, is_folder):
            return True
        if is_special := not (is_folder or os.path.isfile(path)) and os.path.exists(path):
            (fail or warn)(f"{path} is no regular file, and was not read")
        return is_special

    for path in paths:
        files = [path]
        if os.path.isdir(path):
            files = sorted(item.path for item in find_files([path], warn, is_passed_over=is_unwanted, fail=fail))
            if not files:
                warn(
                    f"{path} holds no document to check, such as .md, .rst, .tex, .html or .txt; name files one by one"
                )
        for file in files:
            if (place := os.path.realpath(file)) not in met:
                met.add(place)
                yield file


def is_document(path: Path) -> bool:
    return suffix_of(path.name) in DOCUMENT_SUFFIXES


def is_clean_artifact(path: Path) -> bool:
    """Whether this is a log, a report or a channel that `clean` wrote, which is no text to read."""
    with suppress(OSError):
        if path.is_file():
            with path.open("rb") as file:
                opening = file.read(4096)
            if not opening:
                return path.name == LOG_NAME
            return opening.startswith((b"{", b"<!doctype")) and bool(re.match(_OWN_OPENING, opening))
    return False


def _is(folder: Path, other: Path | None) -> bool:
    return other is not None and folder.resolve() == other


def _is_loop(path: Path) -> bool:
    try:
        path.stat()
    except OSError as error:
        return error.errno == errno.ELOOP
    return False


def _leads_out(path: Path, named: Callable[[], set[str]]) -> bool:
    """Whether this is a link to where no walk of the named paths comes."""
    if not os.path.islink(path):
        return False
    way = downward(os.path.realpath(path), named().__contains__)
    return way[0] not in named() or any(os.path.basename(step).startswith(".") for step in way[1:])
