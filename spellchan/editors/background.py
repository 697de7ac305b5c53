"""Run the second pass on the open documents in one thread, so that neither it nor loading its model delays an answer.

The thread keeps a `LiveDocument` of its own for each, and so rescores only what has changed since it last looked. It
shares nothing that changes with the event loop.
"""

import asyncio
import time
from collections.abc import Callable
from contextlib import suppress
from contextvars import copy_context
from dataclasses import dataclass, replace
from functools import lru_cache
from queue import SimpleQueue
from threading import Event, Thread
from typing import NamedTuple

from spellchan.corrector import Corrector
from spellchan.decoding.usage import Usage
from spellchan.documents.checker import Checker
from spellchan.documents.passages import Format
from spellchan.editors.live import LiveDocument, LiveFinding
from spellchan.errors import ModelError, SpellchanError
from spellchan.rescoring.progress import progress

_PAUSE_SECONDS = 0.3  # without a keystroke; a half-typed word is not worth scoring

Outcome = list[LiveFinding] | str  # the findings, or the cause of a failure


@dataclass(eq=False)
class Rescoring:
    """One document's second pass. `checker` is the first pass's; `usage` is a copy of the other documents' counts."""

    checker: Checker
    usage: Usage
    format: Format
    wanted: "_Job | None" = None  # None once the document has no more use for it
    live: LiveDocument | None = None  # only the thread touches this


class _Job(NamedTuple):
    rescoring: Rescoring
    text: str
    not_before: float
    loop: asyncio.AbstractEventLoop
    on_done: Callable[[Outcome], object]


class _Cancelled(Exception):
    """Nobody waits for the job any more."""


class BackgroundPass:
    def __init__(self, deep: bool | str) -> None:
        """`deep` is as for `Corrector.load`."""
        self._deep, self._jobs, self._stopped = deep, SimpleQueue[_Job | None](), Event()
        # A daemon, because a download cannot be interrupted. The context has the cache of scores.
        Thread(target=copy_context().run, args=[self._work], name="second pass", daemon=True).start()

    def submit(self, rescoring: Rescoring, text: str, on_done: Callable[[Outcome], object]) -> None:
        """`on_done` is called on the running event loop, unless a later text has been submitted by then."""
        pause = _PAUSE_SECONDS if rescoring.wanted else 0
        rescoring.wanted = _Job(rescoring, text, time.monotonic() + pause, asyncio.get_running_loop(), on_done)
        self._jobs.put(rescoring.wanted)

    def stop(self) -> None:
        """Returns at once. The scorer stops after its current batch."""
        self._stopped.set()
        self._jobs.put(None)

    def _work(self) -> None:
        while job := self._jobs.get():
            if self._is_wanted(job):
                self._stopped.wait(job.not_before - time.monotonic())
            if self._is_wanted(job):
                outcome = self._outcome(job)
                with suppress(RuntimeError):  # the loop has been closed
                    job.loop.call_soon_threadsafe(self._deliver, job, outcome)

    def _outcome(self, job: _Job) -> Outcome:
        rescoring = job.rescoring

        def on_progress(done: int, left: int) -> None:
            # A job that is merely outdated goes on, since the next builds on it.
            if self._stopped.is_set() or not rescoring.wanted:
                raise _Cancelled

        progress.set(on_progress)
        try:
            if rescoring.live:
                rescoring.live.update(job.text)
            else:
                checker = replace(rescoring.checker, corrector=_deepened(rescoring.checker.corrector, self._deep))
                usage = Usage()
                usage.add_all(rescoring.usage)
                rescoring.live = LiveDocument(checker, usage, rescoring.format, job.text)
            return rescoring.live.findings
        except Exception as error:  # whatever the model's libraries raise, the first pass must go on
            rescoring.live = None  # it may be half updated
            return str(error) if isinstance(error, SpellchanError) else f"{type(error).__name__}: {error}"

    def _deliver(self, job: _Job, outcome: Outcome) -> None:
        if self._is_wanted(job):
            job.on_done(outcome)

    def _is_wanted(self, job: _Job) -> bool:
        return job.rescoring.wanted is job and not self._stopped.is_set()


@lru_cache(maxsize=8)
def _deepened(corrector: Corrector, deep: bool | str) -> Corrector:
    deepened = corrector.with_options(deep=deep)
    if not deepened.deep:
        raise ModelError(f"its model cannot score this language ({corrector.language})")
    return deepened
