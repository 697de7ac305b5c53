"""Clean a collection.

The parent reads each file as a stream of blocks, keeps a bounded number of them with the workers, and writes the
results in order. So one large file uses every core, memory stays flat, and the output is the same however many
workers there are.
"""

import codecs
import gzip
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, suppress
from dataclasses import dataclass, field, replace
from functools import cache, cached_property
from itertools import groupby
from pathlib import Path
from typing import IO, NamedTuple

from spellchan.batch.cleaning import Cleaned, Cleaner
from spellchan.batch.cluster import dask_workers
from spellchan.batch.overwriting import OverwriteGuard
from spellchan.batch.report import report
from spellchan.batch.sampling import all_texts, sample, sampled_files
from spellchan.batch.state import RunState, digest
from spellchan.batch.workers import Pending, Workers, local_workers
from spellchan.documents.blocks import BLOCK_CHARACTERS
from spellchan.documents.checker import Checker
from spellchan.documents.discovery import FoundFile
from spellchan.documents.encoding.reading import read_text
from spellchan.documents.formats import LINKED_SUFFIXES, suffix_of
from spellchan.documents.links import links_in
from spellchan.documents.source import Source
from spellchan.errors import InputError, SpellchanError

_CHANNEL_RECEIPT = ""  # no file has this name


@dataclass
class Summary:
    cleaned: int = 0
    unchanged: int = 0  # done by an earlier run
    words: int = 0
    edits: int = 0
    failures: list[str] = field(default_factory=list)


class _RunStep(NamedTuple):
    item: FoundFile
    source: Source | None
    result: Pending


@dataclass
class Batch:
    items: Sequence[FoundFile]
    state: RunState
    checker: Checker
    log: Path
    dehyphenate: bool = False
    advance: Callable[[float], object] = lambda size: None  # by bytes of input
    warn: Callable[[str], object] = lambda message: None

    @cached_property
    def guard(self) -> OverwriteGuard:
        return OverwriteGuard(self.state, self.checker.read_options, self.warn)

    @cached_property
    def _digest(self) -> Callable[[Path], str]:
        return cache(digest)

    def adapt(self, jobs: int) -> None:
        """Learn the collection's channel. The last run's is reused if at least half of its sample is unchanged."""
        corrector = self.checker.corrector
        earlier, paths = self.state.receipt(_CHANNEL_RECEIPT), {item.name: item.path for item in self.items}
        if earlier.get("corrector") == self._key():
            same = sum(
                name in paths and self._digest(paths[name]) == known for name, known in earlier["sample"].items()
            )
            if 2 * same >= len(earlier["sample"]):
                with suppress(SpellchanError):
                    self.checker = replace(self.checker, corrector=corrector.with_options(channel=self.state.channel))
                    return
        self.state.delete_receipt(_CHANNEL_RECEIPT)
        files = sampled_files(self.items)
        digests = {item.name: self._digest(item.path) for item in files}
        adapted = corrector.adapt(
            sample(files, self._open), collection=all_texts(self.items, self._open), jobs=_useful_jobs(jobs, self.items)
        )
        adapted.save_channel(self.state.channel)
        self.state.write_receipt(_CHANNEL_RECEIPT, corrector=self._key(), sample=digests)
        self.checker = replace(self.checker, corrector=adapted)

    def run(self, jobs: int, scheduler: str | None = None) -> Summary:
        summary, key, waiting = Summary(), self._key(), []
        self.guard.adopt_log(self.log)
        for item in self.items:
            content, receipt = self._digest(item.path), self.state.receipt(item.name)
            is_there = (self.state.out / item.name).is_file() and self.state.log_part(item.name).is_file()
            if is_there and (receipt.get("input"), receipt.get("corrector")) == (content, key):
                summary.unchanged += 1
                self.guard.add_to_log(item.name, self.log)
                self.advance(size_of(item))
            else:
                waiting.append(item)
        cleaner = Cleaner(self.checker, self.dehyphenate, frozenset(self._links() if waiting else ()))
        # In this process a second pass already uses every core, so workers pay only with several blocks each.
        jobs = _useful_jobs(jobs, waiting, 2 * jobs if self.checker.corrector.deep else 1)
        with dask_workers(cleaner, scheduler) if scheduler else local_workers(cleaner, jobs) as workers:
            steps = _prefetched(self._steps(waiting, workers), workers.depth)
            for item, own_steps in groupby(steps, lambda step: step.item):
                try:
                    words, edits = self._write(item, own_steps, key)
                except InputError as error:
                    summary.failures.append(str(error))
                    self.warn(str(error))
                    continue
                summary.cleaned += 1
                summary.words += words
                summary.edits += edits
        return summary

    def save_channel(self, path: Path) -> None:
        self.checker.corrector.save_channel(whole := self.state.scratch / "channel.json")
        with self.guard.side_file(path) as file:
            file.write(whole.read_bytes())

    def write_records(self, report_path: Path | None) -> None:
        """Write the log and the report: first the edits of earlier batches that used this log, then this batch's."""
        own, log = dict.fromkeys(item.name for item in self.items), self.guard.name_of(self.log)
        earlier = (receipt["file"] for receipt in self.state.finished() if log in receipt.get("logs", ()))
        names = [*sorted(name for name in earlier if name not in own), *filter(self.state.receipt, own)]
        parts = [part for part in map(self.state.log_part, names) if part.is_file()]
        with self.guard.side_file(self.log) as file:
            file.writelines(_lines(parts))
        if report_path:
            with self.guard.side_file(report_path) as file:
                file.write(report(_lines(parts), len(parts)).encode(errors="replace"))

    def _key(self) -> str:
        """All that an output depends on besides its input. It is stored in the receipts, so its form is fixed."""
        return repr((self.checker.corrector.fingerprint, *self.checker.read_options.choices, self.dehyphenate))

    def _open(self, path: Path) -> Source:
        if not path.is_file():
            raise InputError(f"{path} is not a regular file")
        return Source(path, self.checker.read_options)

    def _links(self) -> Iterator[str]:
        """The link targets of the files that can link to one another. An unreadable file is reported later."""
        for item in self.items:
            if suffix_of(item.name) in LINKED_SUFFIXES and item.path.is_file():
                with suppress(InputError):
                    yield from links_in(read_text(item.path, self.checker.language, self.checker.encoding))

    def _steps(self, items: Sequence[FoundFile], workers: Workers) -> Iterator[_RunStep]:
        """Submit each file's blocks. A last, empty step closes the file or carries its error."""
        for item in items:
            source, last = None, Cleaned("", b"", 0, 0)
            try:
                source = self._open(item.path)
                source.detect_encoding()
                for block in source.blocks():
                    yield _RunStep(item, source, workers.submit(item.name, block, source.encoding))
            except InputError as error:
                last = last._replace(error=str(error))
            yield _RunStep(item, source, lambda last=last: last)  # type: ignore[misc]

    def _write(self, item: FoundFile, steps: Iterator[_RunStep], key: str) -> tuple[int, int]:
        """Write a file's output, its part of the log and its receipt, in that order."""
        words = edits = 0
        left, target, notices = float(size_of(item)), self.state.out / item.name, dict[str, None]()
        receipt = {"input": self._digest(item.path), "source": str(item.path.resolve()), "corrector": key}

        def before_replacing(whole: Path) -> None:
            receipt["output"] = digest(whole)
            self.guard.before_replacing(item, receipt["input"], receipt["output"])

        try:
            with ExitStack() as stack:
                log = stack.enter_context(self.state.atomic_write(self.state.log_part(item.name)))
                file, output = stack.enter_context(self.state.atomic_write(target, before_replacing)), None
                for _, source, result in steps:
                    cleaned = result()
                    if cleaned.error or source is None:
                        raise InputError(cleaned.error)
                    output = output or _opened_like(source, file, stack)
                    data = codecs.encode(cleaned.text, source.encoding or "utf-8")
                    output.write(data)
                    log.write(cleaned.log)
                    notices |= dict.fromkeys(cleaned.notices)
                    words, edits, step = words + cleaned.words, edits + cleaned.edits, min(len(data), left)
                    left -= step
                    self.advance(step)
        except (IsADirectoryError, NotADirectoryError, FileExistsError, UnicodeEncodeError) as error:
            raise InputError(f"cannot write {target}: {getattr(error, 'strerror', error)}") from None
        finally:
            self.advance(left)
        self.state.write_receipt(item.name, **receipt, logs=[self.guard.name_of(self.log)])
        for notice in notices:
            self.warn(f"{item.path} {notice}")
        return words, edits


def _opened_like(source: Source, file: IO[bytes], stack: ExitStack) -> IO[bytes] | gzip.GzipFile:
    output = stack.enter_context(gzip.GzipFile("", "wb", 6, file, mtime=0)) if source.is_gzipped else file
    output.write(source.decoder.bom)
    return output


def _useful_jobs(jobs: int, items: Sequence[FoundFile], min_blocks: int = 1) -> int:
    """For a tiny batch this is 1, since starting workers would take longer than the work."""
    return jobs if sum(map(size_of, items)) >= min_blocks * BLOCK_CHARACTERS else 1


def _lines(paths: Sequence[Path]) -> Iterator[bytes]:
    for path in paths:
        with path.open("rb") as file:
            yield from file


def size_of(item: FoundFile) -> int:
    return item.path.stat().st_size if item.path.is_file() else 0


def _prefetched(steps: Iterator[_RunStep], depth: int) -> Iterator[_RunStep]:
    """The same steps, with `depth` of them already submitted."""
    waiting: deque[_RunStep] = deque()
    for step in steps:
        waiting.append(step)
        if len(waiting) >= depth:
            yield waiting.popleft()
    yield from waiting
