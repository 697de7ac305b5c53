"""The files that some paths stand for."""

import os
import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from spellchan.documents.formats import DOCUMENT_SUFFIXES, suffix_of
from spellchan.errors import InputError

LOG_NAME = "spellchan-edits.jsonl"

Warn = Callable[[str], object]
PassesOver = Callable[[Path, bool], bool]  # of a path, and whether it is a folder

_KEPT_COPY = re.compile(r".\.~\d+~$")
# How `clean` opens a log, a saved channel and a report.
_OWN_OPENING = (
    rb'(?s)\{"file": "(?:[^"\\]|\\.)*", "line": \d+, "position": \d+, "original": "|\{"kind": "spellchan channel"'
    rb"|<!doctype html>.{0,400}<title>spellchan: [\d,]+ edits? in "
)


class Item(NamedTuple):
    name: str  # the path within the folder that was named, with forward slashes
    path: Path


def find_files(
    paths: Sequence[Path], warn: Warn, skip: Path | None = None, is_passed_over: PassesOver = lambda *_: False
) -> Iterator[Item]:
    """A file keeps its name and a folder its tree.

    In a folder, hidden files, what `clean` leaves beside its outputs, the folder `skip` and whatever `is_passed_over`
    are left out. A link to a folder may lead anywhere, so it is not followed, but `warn` is told.
    """
    for path in paths:
        if not path.exists():
            raise InputError(f"{path} does not exist")
        if not path.is_dir():
            yield Item(path.name, path)
            continue
        for folder, folders, files in os.walk(path, onerror=_refuse_folder):
            inside = (Path(folder, name) for name in sorted(folders) if name[0] != ".")
            kept = [inner for inner in inside if not _is(inner, skip) and not is_passed_over(inner, True)]
            folders[:] = [inner.name for inner in kept]
            for inner in kept:
                if inner.is_symlink() and not any(_is_within(inner, other) for other in paths):
                    warn(f"{inner} is a link to a folder, and was not followed; name it to have it read")
            for file in (Path(folder, name) for name in sorted(files) if name[0] != "."):
                if not is_passed_over(file, False) and not _KEPT_COPY.search(file.name) and not is_own_record(file):
                    yield Item("/".join(file.parts[len(path.parts) :]), file)


def find_documents(paths: Sequence[Path], warn: Warn, is_passed_over: PassesOver = lambda *_: False) -> Iterator[Path]:
    """A folder stands for the files in it whose names say that they are prose. A file that is met twice counts once."""
    met: set[str] = set()

    def is_unwanted(path: Path, is_folder: bool) -> bool:
        return not (is_folder or is_document(path)) or is_passed_over(path, is_folder)

    for path in paths:
        files = [path]
        if path.is_dir():
            found = find_files([path], warn, is_passed_over=is_unwanted)
            files = sorted(item.path for item in found if item.path.is_file() or not item.path.exists())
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


def is_own_record(path: Path) -> bool:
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


def _is_within(link: Path, folder: Path) -> bool:
    """Whether a walk of `folder` comes to where the link leads."""
    target, root = link.resolve(), folder.resolve()
    return target.is_relative_to(root) and not any(part[0] == "." for part in target.relative_to(root).parts)


def _refuse_folder(error: OSError) -> None:
    raise InputError(f"cannot read the folder {error.filename}: {error.strerror}")
