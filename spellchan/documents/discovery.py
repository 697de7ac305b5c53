"""Find the files to read, given the files and folders that the user named."""

import codecs
import errno
import os
import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import NamedTuple

from spellchan.documents.code.languages import language_of
from spellchan.documents.encoding import compression
from spellchan.documents.formats import DOCUMENT_SUFFIXES, suffix_of, syntax_by_name
from spellchan.errors import InputError
from spellchan.system.folders import downward

LOG_NAME = "spellchan-edits.jsonl"

Warn = Callable[[str], object]
PathFilter = Callable[[Path, bool], bool]  # given a path and whether it is a folder, whether to leave it out

_BARE_DOCUMENTS = ("README", "CONTRIBUTING", "HACKING", "FAQ")
_HEAD_BYTES = 20_000
_MAX_DEPTH = 200
_MAX_LINKS_NAMED = 10
_BACKUP_NAME = re.compile(r".\.~\d+~$")
# The first bytes of an edit log or of decisions, a saved channel, a report and a table of quality.
_ARTIFACT_START = (
    rb'(?s)\{"file": ?"(?:[^"\\]|\\.)*", ?"line": ?\d+, ?"position": ?\d+, ?"original": ?"'
    rb'|\{"kind": "spellchan channel"|file,page,words,edits,error_rate\r'
    rb"|<!doctype html>.{0,400}<title>spellchan: (?:[\d,]+ edits? in |text beside)"
)
_IMAGE_SUFFIX = r"\.(?:png|jpe?g|jp[2f]|j2k|tiff?|gif|bmp|webp|p[bgpn]m)"
# Suffixes that say what a file holds of a page, and not which page it is.
_KIND_SUFFIX = rf"\.(?:gt|gold|ocr|alto|page|hocr|xml|pdf|tsv|csv|jsonl|parquet|bin|nrm)|{_IMAGE_SUFFIX}"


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
    """The named files, and all files in the named folders, in order.

    In a folder, these are left out: hidden files, the logs, reports and backups of `clean`, the folder `skip`, and
    any path for which `is_passed_over` is true. `warn` is told of symbolic links that lead out of `paths`, and a link
    to a folder is not followed. An unreadable folder is reported to `fail`, or without it raises InputError.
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
            kept = [inner for inner in inside if not _is_same_folder(inner, skip) and not is_passed_over(inner, True)]
            folders[:] = [inner.name for inner in kept]
            for inner in kept:
                if _leads_out(inner, named):
                    warn(f"{inner} is a link to a folder, and was not followed; name it to have it read")
            for file in (Path(folder, name) for name in files):
                if is_passed_over(file, False) or _BACKUP_NAME.search(file.name) or is_clean_artifact(file):
                    continue
                if _is_loop(file):
                    (fail or warn)(f"{file} is a link that leads round in a circle, and was not read")
                    continue
                links_out += [file] * (_leads_out(file, named) and os.path.isfile(file))
                yield FoundFile("/".join(file.parts[len(path.parts) :]), file)
        for link in links_out[:_MAX_LINKS_NAMED]:
            warn(f"{link} is a link to {os.path.realpath(link)}, which is read in its place")
        if more := len(links_out[_MAX_LINKS_NAMED:]):
            warn(f"{path} has {more:,} more such links")


def _walk(top: Path, refuse: Warn) -> Iterator[tuple[str, list[str], list[str]]]:
    """As `os.walk`, but sorted, without hidden names, and limited in depth, since each step slows as paths grow."""

    def refuse_folder(error: OSError) -> None:
        refuse(f"cannot read the folder {error.filename}: {error.strerror}")

    for folder, folders, files in os.walk(top, onerror=refuse_folder):
        folders[:] = sorted(name for name in folders if name[0] != ".")
        yield folder, folders, sorted(name for name in files if name[0] != ".")
        if folders and len(below := Path(folder).parts[len(top.parts) :]) >= _MAX_DEPTH:
            refuse(f"{top / below[0]} has folders over {_MAX_DEPTH} deep, which were not read")
            folders.clear()


def find_documents(
    paths: Sequence[Path],
    warn: Warn,
    is_passed_over: PathFilter = lambda *_: False,
    fail: Warn | None = None,
    is_read: Callable[[Path], bool] | None = None,
) -> Iterator[Path]:
    """As `find_files`, but of a folder's files only the documents, or those that `is_read`. Each is given once."""
    seen: set[str] = set()

    def is_unwanted(path: Path, is_folder: bool) -> bool:
        if not (is_folder or (is_read or is_document)(path)) or is_passed_over(path, is_folder):
            return True
        if is_special := not (is_folder or os.path.isfile(path)) and os.path.exists(path):
            (fail or warn)(f"{path} is no regular file, and was not read")
        return is_special

    for path in paths:
        files = [path]
        if os.path.isdir(path):
            paths_found = (found.path for found in find_files([path], warn, is_passed_over=is_unwanted, fail=fail))
            files = sorted(paths_found, key=lambda file: file.parts)  # Windows would sort paths without their case
            if not files:
                warn(
                    f"{path} holds no document to check, such as .md, .rst, .tex, .html or .txt; name files one by one"
                )
        for file in files:
            if (real_path := os.path.realpath(file)) not in seen:
                seen.add(real_path)
                yield file


def is_document(path: Path) -> bool:
    """Word's lock files, `~$name.docx`, are none."""
    name, suffix = path.name, suffix_of(path.name)
    if suffix in DOCUMENT_SUFFIXES:
        return not name.startswith("~$")
    return name.upper() in _BARE_DOCUMENTS or bool(syntax_by_name(name, _head(path) if suffix == ".asc" else ""))


def is_source_file(path: Path) -> bool:
    return bool(language_of(path.name, _head(path) if path.suffix in ("", ".ts") else ""))


def _head(path: Path) -> str:
    with suppress(OSError):
        if path.is_file():
            with path.open("rb") as file:
                return file.read(_HEAD_BYTES).removeprefix(codecs.BOM_UTF8).decode("latin-1")
    return ""


def is_image(path: Path) -> bool:
    return bool(re.fullmatch(_IMAGE_SUFFIX, path.suffix.lower()))


def page_name(name: str) -> str:
    """What the names of a page's files have in common: `p1` for `p1.tif`, `p1.alto.xml` and `p1.gt.txt`."""
    suffix = os.path.splitext(name)[1].lower()
    is_of_kind = suffix in DOCUMENT_SUFFIXES or suffix in compression.SUFFIXES or re.fullmatch(_KIND_SUFFIX, suffix)
    return page_name(name[: -len(suffix)]) if is_of_kind else name


def is_clean_artifact(path: Path) -> bool:
    """Whether this is a log, a report, a table or a channel that `clean` wrote, which is no text to read."""
    with suppress(OSError):
        if path.is_file():
            with path.open("rb") as file:
                opening = file.read(4096)
            if not opening:
                return path.name == LOG_NAME
            return opening.startswith((b"{", b"<!doctype", b"file,")) and bool(re.match(_ARTIFACT_START, opening))
    return False


def _is_same_folder(folder: Path, other: Path | None) -> bool:
    return other is not None and folder.resolve() == other


def _is_loop(path: Path) -> bool:
    try:
        path.stat()
    except OSError as error:
        return error.errno == errno.ELOOP
    return False


def _leads_out(path: Path, named: Callable[[], set[str]]) -> bool:
    """Whether this is a symbolic link to somewhere that no walk of the named paths reaches."""
    if not os.path.islink(path):
        return False
    steps = downward(os.path.realpath(path), named().__contains__)
    return steps[0] not in named() or any(os.path.basename(step).startswith(".") for step in steps[1:])
