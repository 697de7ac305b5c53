"""Clean a collection.

The parent reads each file as a stream of blocks, keeps a bounded number of them with the workers, and writes the
results in order. So one large file uses every core, memory stays flat, and the output is the same however many
workers there are.
"""

from collections import deque
from collections.abc import Callable, Container, Iterator, Mapping, Sequence
from contextlib import ExitStack, suppress
from dataclasses import dataclass, field, replace
from functools import cache, cached_property, partial
from itertools import chain, groupby, islice
from pathlib import Path
from typing import NamedTuple

from spellchan.batch.cleaning import Cleaned, Cleaner, CleaningTask
from spellchan.batch.cluster import dask_workers
from spellchan.batch.decisions import Decision, Record, keep_decisions, kept_decisions, located
from spellchan.batch.output import CleanedBlock, Written, with_processing_step, write_blocks
from spellchan.batch.overwriting import OverwriteGuard
from spellchan.batch.sampling import all_texts, sample, sampled_files
from spellchan.batch.state import RunState, digest
from spellchan.batch.workers import Pending, Workers, local_workers
from spellchan.documents.blocks import BLOCK_CHARACTERS
from spellchan.documents.checker import Checker
from spellchan.documents.containers import open_source
from spellchan.documents.discovery import FoundFile
from spellchan.documents.document import one_line
from spellchan.documents.encoding.reading import read_text
from spellchan.documents.formats import LINKED_SUFFIXES, suffix_of
from spellchan.documents.links import links_in
from spellchan.documents.source import Block, NothingToCorrect, Source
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
    block: Block | None
    result: Pending


@dataclass
class Batch:
    items: Sequence[FoundFile]
    state: RunState
    checker: Checker
    log: Path
    dehyphenate: bool = False
    counts_pages: bool = False  # outputs of a release that did not are redone
    packaged: Container[str] = ()  # in a package, a PDF without text is an image, and no failure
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

    def decide(self, decisions: Mapping[str, Sequence[Record]]) -> list[str]:
        """Keep a reviewer's decisions, for this run and all later ones. Returns the names of unknown files."""
        own, unknown = {item.name for item in self.items}, []
        for name, records in decisions.items():
            if name in own or self.state.receipt(name):
                keep_decisions(self.state, name, records)
                if name not in own:
                    self.warn(f"{name} is not among this run's inputs; its decisions are kept until it is")
            else:
                unknown.append(name)
        return unknown

    def run(self, jobs: int, scheduler: str | None = None) -> Summary:
        summary, key, waiting = Summary(), self._key(), []
        self.guard.adopt_log(self.log)
        for item in self.items:
            content, receipt = self._digest(item.path), self.state.receipt(item.name)
            parts = [self.state.out / item.name, self.state.log_part(item.name)]
            is_there = all(map(Path.is_file, parts + [self.state.pages_part(item.name)] * self.counts_pages))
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
                    written = self._write(item, own_steps, key)
                except InputError as error:
                    is_image = isinstance(error, NothingToCorrect) and item.name in self.packaged
                    summary.failures += [] if is_image else [str(error)]
                    self.warn(str(error))
                    continue
                summary.cleaned += 1
                summary.words += written.words
                summary.edits += written.edits
        return summary

    def save_channel(self, path: Path) -> None:
        self.checker.corrector.save_channel(whole := self.state.scratch / "channel.json")
        with self.guard.side_file(path) as file:
            file.write(whole.read_bytes())

    def write_log(self) -> dict[str, Path]:
        """First the edits of earlier batches that used this log, then this batch's. Returns each output's input."""
        own, log = {item.name: item.path for item in self.items}, self.guard.name_of(self.log)
        earlier = (receipt["file"] for receipt in self.state.finished() if log in receipt.get("logs", ()))
        names = [*sorted(name for name in earlier if name not in own), *filter(self.state.receipt, own)]
        names = [name for name in names if self.state.log_part(name).is_file()]
        with self.guard.side_file(self.log) as file:
            for name in names:
                with self.state.log_part(name).open("rb") as part:
                    file.writelines(part)
        return {name: own.get(name) or Path(self.state.receipt(name).get("source", "")) for name in names}

    def _key(self) -> str:
        """All that an output depends on besides its input. It is stored in the receipts, so its form is fixed."""
        return repr((self.checker.corrector.fingerprint, *self.checker.read_options.choices, self.dehyphenate))

    def _open(self, path: Path) -> Source:
        if not path.is_file():
            raise InputError(f"{path} is not a regular file")
        return open_source(path, self.checker.read_options, to_correct=True)

    def _links(self) -> Iterator[str]:
        """The link targets of the files that can link to one another. An unreadable file is reported later."""
        for item in self.items:
            if suffix_of(item.name) in LINKED_SUFFIXES and item.path.is_file():
                with suppress(InputError):
                    yield from links_in(read_text(item.path, self.checker.language, self.checker.encoding))

    def _steps(self, items: Sequence[FoundFile], workers: Workers) -> Iterator[_RunStep]:
        """Submit each file's blocks. A last, empty step closes the file or carries its error."""
        for item in items:
            source, last = None, Cleaned()
            try:
                source = self._open(item.path)
                encoding, decisions = source.output_encoding(), self._decisions(item, source)
                for block in source.blocks():
                    task = CleaningTask(item.name, block, encoding, decisions.get(block.offset, ()))
                    yield _RunStep(item, source, block, workers.submit(task))
            except InputError as error:
                last = Cleaned(error=error)
            yield _RunStep(item, source, None, partial(Cleaned, *last))

    def _decisions(self, item: FoundFile, source: Source) -> Mapping[int, list[Decision]]:
        if not (records := kept_decisions(self.state, item.name)):
            return {}
        positions = [record["position"] for record in records]
        found, lost = located(records, lambda: self._open(item.path).blocks())
        if positions != [record["position"] for record in records]:
            self.state.write_records(self.state.decisions_part(item.name), records)
        if lost:
            first = one_line(lost[0]["original"])
            source.notes[f"no longer has the text of {len(lost):,} of its decisions, such as that on {first!r}"] = None
        return found

    def _write(self, item: FoundFile, steps: Iterator[_RunStep], key: str) -> Written:
        """Write a file's output, its pages' counts, its part of the log and its receipt, in that order."""
        left, target, first = float(size_of(item)), self.state.out / item.name, next(steps)
        receipt = {"input": self._digest(item.path), "source": str(item.path.resolve()), "corrector": key}

        def before_replacing(whole: Path) -> None:
            receipt["output"] = digest(whole)
            self.guard.before_replacing(item, receipt["input"], receipt["output"])

        def results() -> Iterator[CleanedBlock]:
            nonlocal left
            for step in chain([first], steps):
                if (cleaned := step.result()).error:
                    raise cleaned.error
                if step.block:
                    yield step.block, cleaned
                    self.advance(size := min(len(step.block.text), left))
                    left -= size

        try:
            blocks = with_processing_step(results(), lambda: self._open(item.path).blocks())
            blocks = chain(list(islice(blocks, 1)), blocks)  # a file that cannot be opened fails here
            assert first.source
            with ExitStack() as stack:
                parts = (self.state.log_part(item.name), self.state.pages_part(item.name))
                log, pages = (stack.enter_context(self.state.atomic_write(part)) for part in parts)
                file = stack.enter_context(self.state.atomic_write(target, before_replacing))
                written = write_blocks(blocks, stack.enter_context(first.source.writer(file)), log, pages)
        except (IsADirectoryError, NotADirectoryError, FileExistsError, UnicodeEncodeError) as error:
            raise InputError(f"cannot write {target}: {getattr(error, 'strerror', error)}") from None
        except PermissionError as error:  # on Windows, if a folder is in the way or a program has the file open
            if error.filename2 != str(target):
                raise
            raise InputError(f"cannot write {target}: {error.strerror}") from None
        finally:
            self.advance(left)
        self.state.write_receipt(item.name, **receipt, logs=[self.guard.name_of(self.log)])
        for notice in (*written.notices, *first.source.notes):
            self.warn(f"{item.path} {notice}")
        return written


def _useful_jobs(jobs: int, items: Sequence[FoundFile], min_blocks: int = 1) -> int:
    """For a tiny batch this is 1, since starting workers would take longer than the work."""
    return jobs if sum(map(size_of, items)) >= min_blocks * BLOCK_CHARACTERS else 1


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
