"""A unified diff, for `patch -p0` and `git apply -p0`. It is made from the edits, so no lines need to be compared."""

import codecs
import os
import re
import secrets
import sys
from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence
from itertools import accumulate
from pathlib import Path
from typing import NamedTuple

from spellchan.cli.reports import Report
from spellchan.cli.terminal import COMMAND_OPENING, complain, visible
from spellchan.correction.results import Edit
from spellchan.documents.document import Review
from spellchan.errors import InputError
from spellchan.text.splicing import merged, spliced

_CONTEXT = 3
_LINE = re.compile(r"[^\n]*\n|[^\n]+")


class _LineChange(NamedTuple):
    """`new` replaces the lines from `start` up to `end`."""

    start: int
    end: int
    new: list[str]


class DiffReport(Report):
    def add(self, name: str, review: Review) -> None:
        if review.document.format.is_extracted:
            raise InputError(
                f"{name} is binary ({review.document.format.name}), and can have no diff; leave out --diff"
            )
        for message in review.unmade(name):
            complain(message)
        result = review.result
        if result.corrected == result.text:
            return
        mark = _byte_order_mark(name, result.text)
        old, header = _LINE.findall(mark + result.text), _patch_name(name)
        lines = [f"--- {header}\n", f"+++ {header}\n", *_hunks(old, _changes(old, result.edits, len(mark)))]
        if sys.stdout.isatty():  # to be read, not applied
            lines = [visible(line.rstrip("\r\n")) + "\n" for line in lines]
        elif os.environ.get("GITHUB_ACTIONS") and any("##[" in line or "\r" in line[:-2] for line in lines):
            token = secrets.token_hex()  # patch ignores these two lines
            lines = [f"::stop-commands::{token}\n", *lines, f"::{token}::\n"]
        sys.stdout.writelines(lines)


def _byte_order_mark(name: str, text: str) -> str:
    """The file's mark, if it has one. To patch it is a part of the first line, which has to match."""
    data = text.encode(errors="surrogateescape")
    stored = Path(name).read_bytes() if name != "-" and os.path.isfile(name) else data
    if stored not in (data, codecs.BOM_UTF8 + data):
        complain(f"{name} is not plain UTF-8, so its diff may not apply; --write can fix it")
    return "\ufeff" * stored.startswith(codecs.BOM_UTF8)


def _patch_name(name: str) -> str:
    """Neither patch nor git follows a link or leaves the working folder. Both read a name that is quoted as in C."""
    real, here = Path(os.path.realpath(name)), Path.cwd()
    name = (real.relative_to(here) if real.is_relative_to(here) else Path(name)).as_posix()
    if visible(name) == name == name.strip() and not re.search(r'[\t"\\]', name):
        return name + "\t" * (" " in name)  # the tab ends the name
    escaped = re.sub(rb'[^ -~]|["\\#]', lambda found: b"\\%03o" % found[0][0], os.fsencode(name))
    return f'"{escaped.decode()}"'


def _changes(lines: list[str], edits: Sequence[Edit], shift: int) -> Iterator[_LineChange]:
    """Edits on one line, or on lines that follow each other, make one change."""
    starts = list(accumulate(map(len, lines[:-1]), initial=-shift))
    splices = [(edit.start, edit.end, edit.replacement) for edit in edits]
    spans = [(bisect_right(starts, start) - 1, bisect_right(starts, end)) for start, end, _ in splices]
    # After the space that marks context, GitHub would take such a line for a command. So it is replaced by itself.
    spans += [(number, number + 1) for number, line in enumerate(lines) if COMMAND_OPENING.match(line)]
    done = 0
    for first, end in merged(spans):
        last = bisect_left(splices, (starts[end],)) if end < len(lines) else len(splices)
        own = ((start - starts[first], stop - starts[first], text) for start, stop, text in splices[done:last])
        yield _LineChange(first, end, _LINE.findall(spliced("".join(lines[first:end]), own)))
        done = last


def _hunks(lines: list[str], changes: Iterator[_LineChange]) -> Iterator[str]:
    hunks: list[list[_LineChange]] = []
    for change in changes:
        if not hunks or change.start - hunks[-1][-1].end > 2 * _CONTEXT:
            hunks.append([])
        hunks[-1].append(change)
    growth = 0
    for hunk in hunks:
        if all(new == lines[first:last] for first, last, new in hunk):
            continue
        start, end = max(hunk[0].start - _CONTEXT, 0), min(hunk[-1].end + _CONTEXT, len(lines))
        own_growth = sum(len(change.new) - (change.end - change.start) for change in hunk)
        yield f"@@ -{_range(start, end - start)} +{_range(start + growth, end - start + own_growth)} @@\n"
        growth += own_growth
        for first, last, new in [*hunk, _LineChange(end, end, [])]:
            yield from _rows(" ", *lines[start:first])
            yield from _rows("-", *lines[first:last])
            yield from _rows("+", *new)
            start = last


def _range(start: int, count: int) -> str:
    return f"{start + 1}" if count == 1 else f"{start + bool(count)},{count}"


def _rows(sign: str, *lines: str) -> Iterator[str]:
    for line in lines:
        yield from [sign + line] if line.endswith("\n") else [f"{sign}{line}\n", "\\ No newline at end of file\n"]
