"""Clean blocks on a Dask cluster. A task carries all that it needs, so it can be run again if its worker dies."""

import pkgutil
import time
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from typing import Any

from spellchan.batch.cleaning import Cleaned, Cleaner, CleaningTask
from spellchan.batch.workers import Pending, Workers
from spellchan.errors import ModelError, OptionError, SpellchanError

TIMEOUT_SECONDS = 15  # for the scheduler to answer, and for a cluster without workers to get one
_POLL_SECONDS = 1


@contextmanager
def dask_workers(cleaner: Cleaner, address: str) -> Iterator[Workers]:
    try:
        from distributed import CancelledError, Client, KilledWorker
    except ImportError:
        raise OptionError("--scheduler needs Dask: install spellchan with its dask extra") from None
    try:
        client = Client(address, timeout=TIMEOUT_SECONDS, set_as_default=False)
    except (OSError, ValueError):
        raise OptionError(f"no Dask scheduler answers at {address}; check the address") from None
    fingerprint = cleaner.checker.corrector.fingerprint

    def submit(task: CleaningTask) -> Pending:
        future = client.submit(partial(_clean_with_same_model, cleaner, fingerprint, task), pure=False)
        return partial(_result, client, future)

    with client:
        try:
            _check_installed(client)
            yield Workers(submit, 4 * max(sum(client.nthreads().values()), 2))
        except KilledWorker:
            raise SpellchanError("the cluster's workers keep dying; see their logs, then run again to go on") from None
        except CancelledError:
            raise SpellchanError(f"the Dask scheduler at {address} has gone; run again to go on") from None


def _check_installed(client: Any) -> None:
    """Probe with a function of the standard library, since a task that cannot be unpickled fails obscurely or hangs."""
    wanted = f"{__name__}:{_clean_with_same_model.__name__}"
    try:
        _result(client, client.submit(int, pure=False))  # a task, so that an adaptive cluster starts a worker
        client.run_on_scheduler(pkgutil.resolve_name, wanted)
        client.run(pkgutil.resolve_name, wanted)
    except (ImportError, AttributeError):
        raise OptionError(
            "the Dask cluster lacks this release of spellchan; install it on the scheduler and on all workers"
        ) from None


def _result(client: Any, future: Any) -> Any:
    last_seen = time.monotonic()  # a cluster is briefly without workers while its only one restarts
    while True:
        try:
            return future.result(_POLL_SECONDS)
        except TimeoutError:
            if client.nthreads():
                last_seen = time.monotonic()
            elif time.monotonic() - last_seen >= TIMEOUT_SECONDS:
                address = client.scheduler.address
                raise SpellchanError(
                    f"the Dask cluster at {address} has no workers; start some and run again"
                ) from None


def _clean_with_same_model(cleaner: Cleaner, fingerprint: str, task: CleaningTask) -> Cleaned:
    if cleaner.checker.corrector.fingerprint != fingerprint:
        raise ModelError("a worker of the cluster has another model; install the same spellchan on all of them")
    return cleaner(task)
