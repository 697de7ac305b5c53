"""What a run leaves in the output folder so that the next one can carry on, and the atomic writes that keep it true.

For each finished file there is its part of the log, and a receipt that is written last. A receipt that does not
match the input and the corrector, or cannot be read, just means that the file is done again.
"""

import hashlib
import json
import os
import shutil
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO, Any

from spellchan.errors import OptionError

FOLDER = ".spellchan"
FORMAT_VERSION = 1


class State:
    def __init__(self, out: Path) -> None:
        self.out, self.folder = out, out / FOLDER
        self.channel = self.folder / "channel.json"
        self._scratch = self.folder / "partial"

    @contextmanager
    def held(self) -> Iterator[None]:
        """Keep other runs out, and clear away what a killed one left half written."""
        (self.folder / "files").mkdir(parents=True, exist_ok=True)
        with (self.folder / "lock").open("w") as lock:
            if sys.platform != "win32":
                import fcntl

                try:
                    fcntl.lockf(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
                except (BlockingIOError, PermissionError):
                    raise OptionError(f"another run is writing to {self.out}; wait for it to end") from None
            shutil.rmtree(self._scratch, ignore_errors=True)
            self._scratch.mkdir()
            try:
                yield
            finally:
                shutil.rmtree(self._scratch, ignore_errors=True)

    @contextmanager
    def writing(self, path: Path) -> Iterator[IO[bytes]]:
        """A file that takes the place of `path` once it is whole and on disk."""
        inside = path.is_relative_to(self.out)
        partial = self._scratch / _key(str(path)) if inside else path.with_name(f".{path.name}.partial")
        try:
            partial.parent.mkdir(parents=True, exist_ok=True)
            with partial.open("wb") as file:
                yield file
                file.flush()
                os.fsync(file.fileno())
            path.parent.mkdir(parents=True, exist_ok=True)
            partial.replace(path)
        finally:
            partial.unlink(missing_ok=True)

    def log_part(self, name: str) -> Path:
        return self.folder / "files" / f"{_key(name)}.jsonl"

    def recall(self, name: str) -> dict[str, Any]:
        with suppress(OSError, ValueError, LookupError, TypeError):
            receipt: dict[str, Any] = json.loads(self._receipt(name).read_bytes())
            if receipt["format"] == FORMAT_VERSION:
                return receipt
        return {}

    def note(self, name: str, **facts: Any) -> None:
        with self.writing(self._receipt(name)) as file:
            file.write(json.dumps({"format": FORMAT_VERSION, **facts}).encode())

    def forget(self, name: str) -> None:
        self._receipt(name).unlink(missing_ok=True)

    def _receipt(self, name: str) -> Path:
        return self.folder / "files" / f"{_key(name)}.json"


def digest(path: Path) -> str:
    """Of a file's content; empty if it cannot be read, which the attempt to clean it will explain."""
    with suppress(OSError):
        if path.is_file():
            with path.open("rb") as file:
                return hashlib.file_digest(file, "sha256").hexdigest()
    return ""


def _key(name: str) -> str:
    return hashlib.sha256(os.fsencode(name)).hexdigest()[:32]
