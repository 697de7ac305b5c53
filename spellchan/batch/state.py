"""The checkpoint that a run keeps in its output folder, so that the next run can resume.

Each finished file has its part of the log, its pages' counts, and a *receipt*: a JSON file, written last, with hashes
of the input, the corrector and the output. If the receipt is unreadable, or does not match the input and the corrector,
the file is cleaned again. The output's hash is the only proof that nobody has edited it, and so that it may be
overwritten. A reviewer's decisions on a file are kept here too, and outlast its receipt.
"""

import hashlib
import json
import os
import shutil
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO, Any

from spellchan.errors import OptionError
from spellchan.system.locking import locked

FOLDER = ".spellchan"
FORMAT_VERSION = 1


class RunState:
    def __init__(self, out: Path) -> None:
        self.out, self.folder = out, out / FOLDER
        self.channel = self.folder / "channel.json"
        self.scratch = self.folder / "partial"

    @contextmanager
    def exclusive(self) -> Iterator[None]:
        """Lock the folder against other runs, and delete the partial files of one that was killed."""
        (self.folder / "files").mkdir(parents=True, exist_ok=True)
        with locked(self.folder / "lock") as is_ours:
            if not is_ours:
                raise OptionError(f"another run is writing to {self.out}; wait for it to end")
            shutil.rmtree(self.scratch, ignore_errors=True)
            self.scratch.mkdir()
            try:
                yield
            finally:
                shutil.rmtree(self.scratch, ignore_errors=True)

    @contextmanager
    def atomic_write(self, path: Path, before: Callable[[Path], object] | None = None) -> Iterator[IO[bytes]]:
        """A file that replaces `path` once it is complete and on disk. Just before that, `before` is called with it."""
        inside = path.is_relative_to(self.out) and ".." not in path.relative_to(self.out).parts
        partial = self.scratch / _key(str(path)) if inside else path.with_name(f".{path.name}.spellchan-partial")
        try:
            partial.parent.mkdir(parents=True, exist_ok=True)
            with partial.open("wb") as file:
                yield file
                file.flush()
                os.fsync(file.fileno())
            path.parent.mkdir(parents=True, exist_ok=True)
            if before:
                before(partial)
            partial.replace(path)
        finally:
            partial.unlink(missing_ok=True)

    def log_part(self, name: str) -> Path:
        return self.folder / "files" / f"{_key(name)}.jsonl"

    def pages_part(self, name: str) -> Path:
        return self.folder / "files" / f"{_key(name)}.pages"

    def decisions_part(self, name: str) -> Path:
        return self.folder / "files" / f"{_key(name)}.decisions"

    def records(self, part: Path) -> Iterator[dict[str, Any]]:
        """The JSON lines of a part. One that is not there has none."""
        with suppress(FileNotFoundError), part.open("rb") as lines:
            yield from map(json.loads, lines)

    def write_records(self, part: Path, records: Iterable[dict[str, Any]]) -> None:
        with self.atomic_write(part) as file:
            file.writelines((json.dumps(record) + "\n").encode() for record in records)

    def receipt(self, name: str) -> dict[str, Any]:
        return _read_receipt(self._receipt_path(name))

    def finished(self) -> Iterator[dict[str, Any]]:
        """The receipts of all files with edits, whichever batch they were in."""
        for part in (self.folder / "files").glob("*.jsonl"):
            if receipt := _read_receipt(part.with_suffix(".json")):
                with suppress(OSError, ValueError, LookupError, TypeError), part.open("rb") as file:
                    yield receipt | {"file": json.loads(file.readline())["file"]}

    def write_receipt(self, name: str, **fields: Any) -> None:
        with self.atomic_write(self._receipt_path(name)) as file:
            file.write(json.dumps({**fields, "format": FORMAT_VERSION}).encode())

    def delete_receipt(self, name: str) -> None:
        self._receipt_path(name).unlink(missing_ok=True)

    def _receipt_path(self, name: str) -> Path:
        return self.folder / "files" / f"{_key(name)}.json"


def digest(path: Path) -> str:
    """The hash of a file's content. Empty if it cannot be read; the attempt to clean it reports why."""
    with suppress(OSError):
        if path.is_file():
            with path.open("rb") as file:
                return hashlib.file_digest(file, "sha256").hexdigest()
    return ""


def _read_receipt(path: Path) -> dict[str, Any]:
    with suppress(OSError, ValueError, LookupError, TypeError):
        receipt: dict[str, Any] = json.loads(path.read_bytes())
        if receipt["format"] == FORMAT_VERSION:
            return receipt
    return {}


def _key(name: str) -> str:
    return hashlib.sha256(os.fsencode(name)).hexdigest()[:32]
