"""Check files as one project: survey them all, then review each. Shares of them may go to other processes."""

import os
import warnings
from collections.abc import Callable, Container, Iterable, Iterator, Sequence
from contextlib import ExitStack, suppress
from itertools import chain
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple, TypeVar

from spellchan.correction.results import Result
from spellchan.corrector import Corrector
from spellchan.decoding.usage import Usage
from spellchan.documents.discovery import find_documents
from spellchan.documents.document import Document, Review
from spellchan.documents.encoding.reading import read_text
from spellchan.documents.links import Links
from spellchan.errors import InputError
from spellchan.system.memory import dry_run

if TYPE_CHECKING:
    from spellchan.system.forking import Pipe

T = TypeVar("T")
AnyPath = str | os.PathLike[str]

_MOST_HELD = 20_000_000  # characters kept between the survey and the check; the files beyond are read twice
_LARGEST_UNTRIED = 5_000_000  # characters; parsing more may take so much memory that the system kills the process
_LEAST_SHARE = 80_000  # bytes, to be worth a process


class Checked(NamedTuple):
    path: Path
    review: Review
    notices: list[str]


def check_files(
    corrector: Corrector, paths: AnyPath | Iterable[AnyPath], *, syntax: str | None = None, encoding: str | None = None
) -> Iterator[tuple[Path, Result]]:
    """Check files and folders as one project: the words that they use throughout are taken as meant."""

    def read(path: Path) -> Document:
        return Document.of(read_text(path, corrector.language, encoding), str(path), syntax)

    given = [Path(path) for path in ([paths] if isinstance(paths, str | os.PathLike) else paths)]
    for outcome in check_project(corrector, list(find_documents(given, warnings.warn)), read):
        if isinstance(outcome, InputError):
            raise outcome
        for message in outcome.review.unmade(str(outcome.path)):
            warnings.warn(message, stacklevel=2)
        yield outcome.path, outcome.review.result


def check_project(
    corrector: Corrector,
    paths: Sequence[Path],
    read: Callable[[Path], Document],
    others: Iterable[Document] = (),
    jobs: int = 1,
) -> Iterator[Checked | InputError]:
    """First come the files that cannot be read, then the rest in order. `others` are only learned from.

    The outcome is the same for any number of `jobs`.
    """
    parts = _shared_out(paths, 1 if corrector.deep else jobs)
    others = list(others)
    links = Links(lambda: chain(_read_again(paths, read), (other.text for other in others)))
    first, *rest = (_Share(corrector, part, read, _MOST_HELD // len(parts), links) for part in parts)
    with ExitStack() as stack:
        shares: list[_Share | _ShareElsewhere] = [first, *(_ShareElsewhere(share, stack) for share in rest)]
        usage = corrector.survey(text for document in others for text in document.surveyed(corrector.language))
        for own, failures in [share.survey() for share in shares]:
            usage.add_all(own)
            yield from failures
        for outcome in chain(*[share.check(usage) for share in shares]):
            if isinstance(outcome, Checked):  # which another process sends without them
                outcome.review.document.links = links
            yield outcome


def _read_again(paths: Sequence[Path], read: Callable[[Path], Document]) -> Iterator[str]:
    """The texts of all but pipes."""
    for path in paths:
        if path.name != "-" and os.path.isfile(path):
            with suppress(InputError, MemoryError):
                yield read(path).text


def _shared_out(paths: Sequence[Path], jobs: int) -> list[list[Path]]:
    """Runs of about the same size. A pipe can be read only once, and so stays here."""
    sizes = [path.stat().st_size if jobs > 1 and path.name != "-" and os.path.isfile(path) else -1 for path in paths]
    total, done = sum(sizes), 0
    if -1 in sizes or (jobs := min(jobs, total // _LEAST_SHARE)) < 2:
        return [list(paths)]
    from spellchan.system.forking import can_fork

    parts: dict[int, list[Path]] = {}
    for path, size in zip(paths, sizes, strict=True):
        parts.setdefault(min(jobs * (done + size // 2) // total, jobs - 1), []).append(path)
        done += size
    return list(parts.values()) if can_fork() else [list(paths)]


class _Share:
    def __init__(
        self,
        corrector: Corrector,
        paths: list[Path],
        read: Callable[[Path], Document],
        room: int,
        links: Container[str],
    ) -> None:
        self._corrector, self._read, self._room, self._links = corrector, read, room, links
        self._held: dict[Path, Document | None] = dict.fromkeys(paths)

    def survey(self) -> tuple[Usage, list[InputError]]:
        usage, failures = Usage(), list[InputError]()
        for path in list(self._held):
            if isinstance(own := _attempted(self._surveyed, path), InputError):
                failures.append(own)
                del self._held[path]
            else:
                usage.add_all(own)
        return usage, failures

    def check(self, usage: Usage) -> Iterator[Checked | InputError]:
        for path in list(self._held):
            yield _attempted(self._checked, path, usage)

    def _checked(self, path: Path, usage: Usage) -> Checked:
        document = self._held.pop(path) or self._read(path)
        document.links = self._links
        return Checked(path, document.review(self._corrector, usage), document.notices(self._corrector))

    def _surveyed(self, path: Path) -> Usage:
        document = self._read(path)
        if len(document.text) > _LARGEST_UNTRIED:
            dry_run(lambda: document.passages)
        usage = self._corrector.survey(document.surveyed(self._corrector.language))
        self._room -= len(document.text)
        self._held[path] = document if self._room >= 0 or not path.is_file() else None
        return usage


def _attempted(work: Callable[..., T], path: Path, *more: object) -> T | InputError:
    """One file's fault does not keep the others from being checked."""
    try:
        return work(path, *more)
    except InputError as error:
        return error
    except MemoryError:
        cause = "there is not enough memory"
    except RecursionError:
        cause = "its markup is nested too deeply"
    return InputError(f"cannot check {path}: {cause}")


class _ShareElsewhere:
    """What the other process fails to do is done here."""

    def __init__(self, share: _Share, stack: ExitStack) -> None:
        from spellchan.system.forking import ProcessLost, forked

        self._share, self._unless_lost = share, suppress(ProcessLost)
        self._link = stack.enter_context(forked(self._work))

    def survey(self) -> tuple[Usage, list[InputError]]:
        with self._unless_lost:
            usage, failures = self._link.receive()
            return usage, failures
        return self._share.survey()

    def check(self, usage: Usage) -> Iterator[Checked | InputError]:
        """It starts at once, before any outcome is asked for."""
        with self._unless_lost:
            self._link.send(usage)
        return self._outcomes(usage)

    def _outcomes(self, usage: Usage) -> Iterator[Checked | InputError]:
        outcomes = self._share.check(usage)
        with self._unless_lost:
            outcomes = self._link.receive()
        yield from outcomes

    def _work(self, link: "Pipe") -> None:
        link.send(self._share.survey())
        link.send(list(self._share.check(link.receive())))
