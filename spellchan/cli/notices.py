"""Sum up what `check` did not read, so that a project gets a few lines and not one for each file."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from spellchan.documents.discovery import is_source_file
from spellchan.documents.formats import suffix_of

_LISTED_APART = 2  # files with the same notice
_MOST_KINDS = 8
_VENDORED, _NO_SUFFIX = "vendored or generated", "without a suffix"


class Notices:
    def __init__(self) -> None:
        self._files: dict[str, list[Path]] = defaultdict(list)
        self._unread: Counter[str] = Counter()
        self._is_text: dict[str, bool] = {}
        self._ways: set[str] = set()

    def add(self, path: Path, notice: str) -> None:
        self._files[notice].append(path)

    def add_unread(self, path: Path, wants_code: bool) -> None:
        """A file of a folder, in no format that is read. One file of each suffix shows whether they are text."""
        is_code = is_source_file(path)
        kind = _VENDORED if is_code and wants_code else suffix_of(path.name) or _NO_SUFFIX
        if kind not in self._is_text or kind == _NO_SUFFIX:
            self._is_text[kind] = kind == ".pdf" or _is_text(path)
        if self._is_text[kind]:
            self._unread[kind] += 1
            self._ways.add(
                "give --code for source files" if is_code and not wants_code else "name a file to have it read"
            )

    def lines(self) -> Iterator[str]:
        for notice, paths in self._files.items():
            if len(paths) <= _LISTED_APART:
                yield from (f"{path} {notice}" for path in paths)
            else:
                yield f"each of {len(paths):,} files ({paths[0]}, {paths[1]}, …) {notice}"
        if self._unread:
            yield self._unread_line()

    def _unread_line(self) -> str:
        kinds = sorted(self._unread.items(), key=lambda item: (-item[1], item[0]))
        counts = [f"{count:,} {kind}" for kind, count in kinds[:_MOST_KINDS]]
        if others := sum(count for _, count in kinds[_MOST_KINDS:]):
            counts.append(f"{others:,} of other kinds")
        return f"not read: {', '.join(counts)}; {', or '.join(sorted(self._ways))}"


def _is_text(path: Path) -> bool:
    with suppress(OSError):
        if path.is_file():
            with path.open("rb") as file:
                opening = file.read(1024)
            return b"\0" not in opening or opening.startswith((b"\xff\xfe", b"\xfe\xff"))
    return False
