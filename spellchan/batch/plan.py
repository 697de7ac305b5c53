"""Match inputs with outputs, and refuse a plan that could lose anything."""

import os
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from spellchan.errors import InputError, OptionError


class Item(NamedTuple):
    name: str  # the output's path within the output folder, with forward slashes
    path: Path


def find_files(paths: Sequence[Path], skip: Path | None = None) -> Iterator[Item]:
    """A file keeps its name and a folder its tree. Hidden files, and the folder `skip`, are passed over."""
    for path in paths:
        if not path.exists():
            raise InputError(f"{path} does not exist")
        if not path.is_dir():
            yield Item(path.name, path)
            continue
        for folder, folders, files in os.walk(path, onerror=_refuse_folder):
            folders[:] = sorted(name for name in folders if name[0] != "." and Path(folder, name).resolve() != skip)
            for file in (Path(folder, name) for name in sorted(files) if name[0] != "."):
                yield Item(file.relative_to(path).as_posix(), file)


def plan(paths: Sequence[Path], out: Path, side_files: Iterable[Path], also_read: Iterable[Path] = ()) -> list[Item]:
    """`side_files` are written besides the outputs: the log, the report."""
    if out.exists() and not out.is_dir():
        raise OptionError(f"{out} is a file; --out names a folder")
    named: dict[str, Item] = {}
    for item in find_files(paths, out.resolve()):
        # Some file systems ignore case, and the output may be copied to one.
        other = named.setdefault(item.name.casefold(), item)
        if other.path != item.path and other.path.resolve() != item.path.resolve():
            raise InputError(f"{other.path} and {item.path} would both become {out / item.name}; clean them apart")
    if not named:
        raise InputError(f"there are no files in {', '.join(map(str, paths))}")
    for name, item in named.items():
        for parent in Path(name).parents:
            if clash := named.get(parent.as_posix()):
                raise InputError(f"{clash.path} would take the name of the folder for {item.path}; clean them apart")
    inputs = {path.resolve() for path in (*(item.path for item in named.values()), *also_read)}
    written: set[Path] = set()
    for target in (*(out / item.name for item in named.values()), *side_files):
        if (resolved := target.resolve()) in inputs:
            raise OptionError(f"{target} is an input, and inputs are never overwritten; choose another place")
        if resolved in written:
            raise OptionError(f"two things would be written to {target}; choose another name for the log or report")
        written.add(resolved)
    return list(named.values())


def _refuse_folder(error: OSError) -> None:
    raise InputError(f"cannot read the folder {error.filename}: {error.strerror}")
