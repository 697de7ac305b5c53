"""Check files as one project, in two passes: count the words of them all, then review each with those counts.

A large project is divided into shards, each in a process of its own. The shards send their counts to the parent, get
the sum back, and then send their findings.
"""

import os
import warnings
from collections.abc import Callable, Container, Iterable, Iterator, Sequence
from contextlib import ExitStack, suppress
from functools import partial
from itertools import chain
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple, TypeVar

from spellchan.correction.results import Result
from spellchan.corrector import Corrector
from spellchan.decoding.usage import Usage
from spellchan.documents.checker import Checker
from spellchan.documents.discovery import find_documents
from spellchan.documents.document import Document, Review
from spellchan.documents.links import Links
from spellchan.documents.notices import misread_notices
from spellchan.errors import InputError
from spellchan.system.memory import dry_run

if TYPE_CHECKING:
    from spellchan.system.forking import Pipe

T = TypeVar("T")
AnyPath = str | os.PathLike[str]

_MAX_CACHED = 20_000_000  # characters kept between the two passes; further files are read twice
_DRY_RUN_ABOVE = 5_000_000  # characters; parsing more may take so much memory that the system kills the process
_MIN_SHARD = 80_000  # bytes, to be worth a forked process
_SPAWNING_COST = 8  # times as much for a new one, which has to import the package and open the model


class CheckedFile(NamedTuple):
    path: Path
    review: Review
    notices: list[str]


def check_files(
    corrector: Corrector, paths: AnyPath | Iterable[AnyPath], *, syntax: str | None = None, encoding: str | None = None
) -> Iterator[tuple[Path, Result]]:
    """Check files and folders as one project: the words that they use throughout are taken as meant."""
    checker = Checker(corrector, syntax, encoding)
    given = [Path(path) for path in ([paths] if isinstance(paths, str | os.PathLike) else paths)]
    for outcome in check_project(checker, list(find_documents(given, warnings.warn)), checker.read):
        if isinstance(outcome, InputError):
            raise outcome
        for message in outcome.review.unmade(str(outcome.path)):
            warnings.warn(message, stacklevel=2)
        yield outcome.path, outcome.review.result


def check_project(
    checker: Checker,
    paths: Sequence[Path],
    read: Callable[[Path], Document],
    others: Iterable[Document] = (),
    jobs: int = 1,
) -> Iterator[CheckedFile | InputError]:
    """Yield an error for each unreadable file, then the others' outcomes in order. `others` only add to the counts.

    The outcome is the same for any number of `jobs`. Where a process cannot fork, they help only if `read` pickles.
    """
    parts = _partition(paths, 1 if checker.corrector.deep else jobs)
    others = list(others)
    links = Links(partial(_all_texts, paths, read, others))
    first, *rest = (_Shard(checker, part, read, _MAX_CACHED // len(parts), links) for part in parts)
    with ExitStack() as stack:
        shards: list[_Shard | _ChildShard] = [first, *(_ChildShard(shard, stack) for shard in rest)]
        usage = checker.survey(passage for document in others for passage in document.passages)
        for own, failures in [shard.survey() for shard in shards]:
            usage.add_all(own)
            yield from failures
        for outcome in chain(*[shard.check(usage) for shard in shards]):
            if isinstance(outcome, CheckedFile):  # a pickled document has lost its links
                outcome.review.document.links = links
            yield outcome


def _all_texts(paths: Sequence[Path], read: Callable[[Path], Document], others: list[Document]) -> Iterator[str]:
    """Of the paths, only the regular files are read again. A pipe cannot be."""
    for path in paths:
        if path.name != "-" and os.path.isfile(path):
            with suppress(InputError, MemoryError):
                yield read(path).text
    yield from (other.text for other in others)


def _partition(paths: Sequence[Path], jobs: int) -> list[list[Path]]:
    """Consecutive groups of about the same size. With a pipe among the paths there is one, as it can be read once."""
    sizes = [path.stat().st_size if jobs > 1 and path.name != "-" and os.path.isfile(path) else -1 for path in paths]
    total, done = sum(sizes), 0
    if -1 in sizes or min(jobs, total // _MIN_SHARD) < 2:
        return [list(paths)]
    from spellchan.system.forking import can_fork

    jobs = max(min(jobs, total // (_MIN_SHARD if can_fork() else _MIN_SHARD * _SPAWNING_COST)), 1)
    parts: dict[int, list[Path]] = {}
    for path, size in zip(paths, sizes, strict=True):
        parts.setdefault(min(jobs * (done + size // 2) // total, jobs - 1), []).append(path)
        done += size
    return list(parts.values())


class _Shard:
    def __init__(
        self,
        checker: Checker,
        paths: list[Path],
        read: Callable[[Path], Document],
        capacity: int,
        links: Container[str],
    ) -> None:
        self._checker, self._read, self._capacity, self._links = checker, read, capacity, links
        self._cached: dict[Path, Document | None] = dict.fromkeys(paths)

    def survey(self) -> tuple[Usage, list[InputError]]:
        usage, failures = Usage(), list[InputError]()
        for path in list(self._cached):
            if isinstance(own := _catching(self._surveyed, path), InputError):
                failures.append(own)
                del self._cached[path]
            else:
                usage.add_all(own)
        return usage, failures

    def check(self, usage: Usage) -> Iterator[CheckedFile | InputError]:
        for path in list(self._cached):
            yield _catching(self._checked, path, usage)

    def serve(self, pipe: "Pipe") -> None:
        """Do both passes in a child process."""
        pipe.send(self.survey())
        pipe.send(list(self.check(pipe.receive())))

    def _checked(self, path: Path, usage: Usage) -> CheckedFile:
        document = self._cached.pop(path) or self._read(path)
        document.links = self._links
        notices = [*document.notes, *self._checker.notices(document.passages)]
        if document.format.name == "text" and not self._checker.syntax:
            notices += misread_notices(path.name, document.text)
        return CheckedFile(path, self._checker.with_usage(usage).review(document), notices)

    def _surveyed(self, path: Path) -> Usage:
        document = self._read(path)
        if len(document.text) > _DRY_RUN_ABOVE:
            dry_run(lambda: document.passages)
        usage = self._checker.survey(document.passages)
        self._capacity -= _weight(document)
        self._cached[path] = document if self._capacity >= 0 or not path.is_file() else None
        return usage


def _weight(document: Document) -> int:
    """Its characters, of which a program's code counts little: that is kept in long pieces, and is slow to parse."""
    code = sum(end - start for passage in document.passages for start, end in passage.identifiers)
    return len(document.text) - code + code // 5


def _catching(work: Callable[..., T], path: Path, *more: object) -> T | InputError:
    """Return a file's error in place of raising it, so that the other files are still checked."""
    try:
        return work(path, *more)
    except InputError as error:
        return error
    except MemoryError:
        cause = "there is not enough memory"
    except RecursionError:
        cause = "its markup is nested too deeply"
    return InputError(f"cannot check {path}: {cause}")


class _ChildShard:
    """A shard in a child process. If that dies, its work is done in this one."""

    def __init__(self, shard: _Shard, stack: ExitStack) -> None:
        from spellchan.system.forking import ProcessLost, can_fork, forked

        self._shard, self._unless_lost = shard, suppress(ProcessLost)
        if can_fork():
            self._pipe = stack.enter_context(forked(shard.serve))
        else:
            from spellchan.system.spawning import spawned

            self._pipe = stack.enter_context(spawned(shard.serve))

    def survey(self) -> tuple[Usage, list[InputError]]:
        with self._unless_lost:
            usage, failures = self._pipe.receive()
            return usage, failures
        return self._shard.survey()

    def check(self, usage: Usage) -> Iterator[CheckedFile | InputError]:
        """The child starts at once, before the first outcome is asked for."""
        with self._unless_lost:
            self._pipe.send(usage)
        return self._outcomes(usage)

    def _outcomes(self, usage: Usage) -> Iterator[CheckedFile | InputError]:
        outcomes = self._shard.check(usage)
        with self._unless_lost:
            outcomes = self._pipe.receive()
        yield from outcomes
