"""Where blocks are cleaned: in this process, or in a pool of processes."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from typing import NamedTuple

from spellchan.batch.cleaning import Cleaned, Cleaner, CleaningTask
from spellchan.correction.parallel import process_pool

Pending = Callable[[], Cleaned]

_cleaner: Cleaner  # a pool's worker gets it once, not with every block


class Workers(NamedTuple):
    """`submit` gives a function that waits for the result."""

    submit: Callable[[CleaningTask], Pending]
    depth: int  # how many blocks to keep in flight


@contextmanager
def local_workers(cleaner: Cleaner, jobs: int) -> Iterator[Workers]:
    if jobs == 1:
        yield Workers(lambda task: partial(cleaner, task), 1)
        return
    with process_pool(jobs, partial(_set_cleaner, cleaner)) as pool:
        yield Workers(lambda task: pool.submit(_clean, task).result, 4 * jobs)


def _set_cleaner(cleaner: Cleaner) -> None:
    global _cleaner
    _cleaner = cleaner


def _clean(task: CleaningTask) -> Cleaned:
    return _cleaner(task)
