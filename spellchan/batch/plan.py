"""Map the input files to output files, and refuse if an output would overwrite an input or another output."""

from collections.abc import Iterable, Sequence
from pathlib import Path

from spellchan.batch.packages import Selection, select_ocr_files
from spellchan.batch.state import FOLDER
from spellchan.documents.discovery import FoundFile, Warn, find_files, is_clean_artifact
from spellchan.errors import InputError, OptionError


def find_inputs(
    paths: Sequence[Path], out: Path, side_files: Sequence[Path], has_field: bool, warn: Warn, fail: Warn
) -> Selection:
    """`side_files` are written besides the outputs: the log, the report. `fail` is told what cannot be read."""
    if out.exists() and not out.is_dir():
        raise OptionError(f"{out} is a file; --out names a folder")
    found, given, sides = [], set(paths), {path.resolve() for path in side_files}
    for item in find_files(paths, warn, out.resolve(), fail=fail):
        if item.path in given and is_clean_artifact(item.path):
            warn(f"{item.path} was written by clean about its work, and is not cleaned")
        # An empty side file is the log of a run that made no edits.
        elif not (item.path.is_file() and not item.path.stat().st_size and item.path.resolve() in sides):
            found.append(item)
    selection = select_ocr_files(found, given, has_field, warn)
    if not selection.items:
        raise InputError(f"there are no {'OCR ' * bool(found)}files in {', '.join(map(str, paths))}")
    return selection


def plan(
    items: Sequence[FoundFile], out: Path, side_files: Sequence[Path], also_read: Iterable[Path]
) -> list[FoundFile]:
    """The items, each once."""
    named: dict[str, FoundFile] = {}
    for item in items:
        # Some file systems ignore case, and the output may be copied to one.
        other = named.setdefault(item.name.casefold(), item)
        if other.path != item.path and other.path.resolve() != item.path.resolve():
            raise InputError(f"{other.path} and {item.path} would both become {out / item.name}; clean them apart")
    for name, item in named.items():
        for parent in Path(name).parents:
            if clash := named.get(parent.as_posix()):
                raise InputError(f"{clash.path} would take the name of the folder for {item.path}; clean them apart")
    inputs = {path.resolve() for path in (*(item.path for item in named.values()), *also_read)}
    written, own = set[Path](), (out / FOLDER).resolve()
    if folder := next(filter(Path.is_dir, side_files), None):
        raise OptionError(f"{folder} is a folder; name a file")
    for target in (*(out / item.name for item in named.values()), *side_files):
        if (resolved := target.resolve()) in inputs:
            raise OptionError(f"{target} is an input, and inputs are never overwritten; choose another place")
        if resolved.is_relative_to(own):
            raise OptionError(f"{target} would lie among what clean keeps for itself; choose another place")
        if resolved in written:
            raise OptionError(f"two things would be written to {target}; choose another name for the log or report")
        written.add(resolved)
    return list(named.values())
