"""Pools of worker processes, and mapping a function over texts in one, lazily and in order."""

import signal
import sys
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from contextlib import contextmanager
from functools import partial
from typing import Any

from spellchan.decoding.pipeline import Mapper
from spellchan.errors import SpellchanError
from spellchan.system.orphans import end_with_parent

_BATCH_CHARACTERS = 50_000  # enough work to outweigh the trip to a worker
_BATCH_TEXTS = 500
_MOST_WINDOWS_WORKERS = 61  # it cannot wait for more handles at once

_worker_function: list[Callable[[list[str]], Iterable[str]]] = []


@contextmanager
def process_pool(jobs: int, prepare: Callable[[], object] | None = None) -> Iterator[ProcessPoolExecutor]:
    """Each worker calls `prepare` once. They end with their parent, and if one is killed all stop with a message."""
    jobs = min(jobs, _MOST_WINDOWS_WORKERS) if sys.platform == "win32" else jobs
    pool = ProcessPoolExecutor(jobs, initializer=_start_worker, initargs=(prepare,))
    try:
        yield pool
    except BrokenProcessPool:
        raise SpellchanError("a worker process was killed; run the same again to go on") from None
    finally:
        pool.shutdown(cancel_futures=True)


@contextmanager
def ordered_mapper(jobs: int, prepare: Callable[[], object] | None = None) -> Iterator[Mapper]:
    """A `map` that reads ahead by at most two items for each worker, so the input may be endless."""
    if jobs == 1:
        yield map
        return
    with process_pool(jobs, prepare) as pool:

        def mapper(function: Callable[[Any], Any], items: Iterable[Any]) -> Iterator[Any]:
            pending: deque[Future[Any]] = deque()
            for item in items:
                pending.append(pool.submit(function, item))
                if len(pending) >= 2 * jobs:
                    yield pending.popleft().result()
            while pending:
                yield pending.popleft().result()

        yield mapper


def map_in_processes(function: Callable[[list[str]], Iterable[str]], texts: Iterable[str], jobs: int) -> Iterator[str]:
    """`function` takes a batch of the texts at a time. It may be large, so each worker gets it only once."""
    with ordered_mapper(jobs, partial(_keep, function)) as mapper:
        for batch in mapper(_map_batch, _batches(texts)):
            yield from batch


def _start_worker(prepare: Callable[[], object] | None) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the parent decides what Ctrl-C means
    signal.signal(signal.SIGTERM, signal.SIG_DFL)  # a broken pool sends this, and a fork inherits any handler
    end_with_parent()
    if prepare:
        prepare()


def _keep(function: Callable[[list[str]], Iterable[str]]) -> None:
    _worker_function[:] = [function]


def _map_batch(batch: list[str]) -> list[str]:
    return list(_worker_function[0](batch))


def _batches(texts: Iterable[str]) -> Iterator[list[str]]:
    batch, size = [], 0
    for text in texts:
        batch.append(text)
        size += len(text) if isinstance(text, str) else 0
        if size >= _BATCH_CHARACTERS or len(batch) >= _BATCH_TEXTS:
            yield batch
            batch, size = [], 0
    if batch:
        yield batch
