"""Overwrite only what `clean` itself wrote and nobody has edited. Any other file is first renamed to `name.~1~`."""

import hashlib
import json
import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from itertools import count
from pathlib import Path
from typing import IO, Any

from spellchan.batch.state import RunState, digest
from spellchan.documents.discovery import FoundFile, Warn
from spellchan.documents.encoding.reading import read_text
from spellchan.documents.source import ReadOptions
from spellchan.errors import InputError
from spellchan.text.splicing import spliced


@dataclass(frozen=True)
class OverwriteGuard:
    state: RunState
    read_options: ReadOptions
    warn: Warn

    def before_replacing(self, item: FoundFile, content: str, new: str) -> None:
        """Back up the file that an output replaces, if need be. `content` and `new` hash the input and the output."""
        target, receipt = self.state.out / item.name, self.state.receipt(item.name)
        old = digest(target)
        is_same_input = receipt.get("input") == content
        is_other_file = bool(receipt) and not is_same_input and receipt.get("source") != str(item.path.resolve())
        # Another file's edits stay in the log under its backup's name, even if both outputs are the same.
        if os.path.lexists(target) and not target.is_dir() and (old != new or is_other_file):
            if is_other_file:
                self._copy_records(item.name, _free_name(target), receipt)  # first, since a kill may come between
            is_untouched = (
                receipt["output"] == old if "output" in receipt else is_same_input and self._matches_log(item)
            )
            if not receipt:
                self._back_up(target, "was not written by this command")
            elif not is_untouched and (is_same_input or "output" in receipt):
                self._back_up(target, "has been edited since it was written")
            elif is_other_file:
                self._back_up(target, "comes from an earlier batch")
        self.state.delete_receipt(item.name)

    @contextmanager
    def side_file(self, path: Path) -> Iterator[IO[bytes]]:
        """Write the log, the report, the table of quality or a saved channel."""

        def before_replacing(partial: Path) -> None:
            old, new = digest(path), digest(partial)
            # An unreadable file and a broken link have no digest. An empty file, as from mktemp, holds nothing to keep.
            is_ours = old and old in (new, *self.state.receipt(self.name_of(path)).get("digests", ()))
            if os.path.lexists(path) and not is_ours and path.lstat().st_size:
                self._back_up(path, "is not as this command wrote it")
            # Both, since a kill may come before or after the file is replaced.
            self.state.write_receipt(self.name_of(path), digests=[new, old] if path.exists() else [new])

        if path.exists() and not path.is_file():  # a pipe or a device, which must not be replaced
            with path.open("wb") as stream:
                yield stream
        else:
            with self.state.atomic_write(path, before_replacing) as file:
                yield file

    def adopt_log(self, path: Path) -> None:
        """Give a receipt to a log of the first release, which wrote none. Call this before any file is cleaned again.

        The log counts as unedited if it is exactly the concatenation of its files' parts.
        """
        if self.state.receipt(self.name_of(path)) or not path.is_file():
            return
        with suppress(OSError, ValueError, LookupError, TypeError, AttributeError), path.open("rb") as lines:
            names, parts = list(dict.fromkeys(json.loads(line)["file"] for line in lines)), hashlib.sha256()
            for name in names:
                parts.update(self.state.log_part(name).read_bytes())
            if parts.hexdigest() == digest(path):
                for name in names:
                    self.add_to_log(name, path)
                self.state.write_receipt(self.name_of(path), digests=[parts.hexdigest()])

    def add_to_log(self, name: str, log: Path) -> None:
        """Record that a finished file's edits belong in this log, whatever batch writes it next."""
        receipt = self.state.receipt(name)
        if receipt and self.name_of(log) not in receipt.get("logs", ()):
            self.state.write_receipt(name, **receipt | {"logs": [*receipt.get("logs", ()), self.name_of(log)]})

    def name_of(self, side_file: Path) -> str:
        """Its receipt's name, which starts with a slash, unlike an output's, and survives moving the output folder."""
        place, out = side_file.resolve(), self.state.out.resolve()
        return "/" + (place.relative_to(out) if place.is_relative_to(out) else place).as_posix()

    def _back_up(self, path: Path, reason: str) -> None:
        path.rename(copy := _free_name(path))
        self.warn(f"{path} {reason}, so it is kept as {copy.name}")

    def _copy_records(self, name: str, copy: Path, receipt: dict[str, Any]) -> None:
        """Copy a file's receipt and its part of the log to its backup's name, so that its edits can still be undone."""
        new_name = copy.relative_to(self.state.out).as_posix()
        with suppress(ValueError):
            records = self.state.records(self.state.log_part(name))
            self.state.write_records(self.state.log_part(new_name), (one | {"file": new_name} for one in records))
            self.state.write_receipt(new_name, **receipt)

    def _matches_log(self, item: FoundFile) -> bool:
        """Whether the output is the input with the logged changes. The first release's receipts have no output hash."""
        with suppress(InputError, OSError, ValueError, LookupError, TypeError):
            source, output = (
                read_text(path, self.read_options.language, self.read_options.encoding)
                for path in (item.path, self.state.out / item.name)
            )
            with self.state.log_part(item.name).open("rb") as lines:
                changes = sorted(change for line in lines for change in json.loads(line)["changes"])
            return output == spliced(source, [(start, start + len(old), new) for start, old, new in changes])
        return False


def _free_name(path: Path) -> Path:
    copies = (path.with_name(f"{path.name}.~{number}~") for number in count(1))
    return next(copy for copy in copies if not os.path.lexists(copy))
