"""Run work in a forked child, which shares all that this process has loaded.

A multiprocessing pool takes about as long to start as a small job gains from it, and its workers keep no state between
two steps.
"""

import gc
import os
import pickle
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import Any

_SIGKILL = 9


class ProcessLost(Exception):
    """The other process has ended."""


class Pipe:
    """Carries pickled messages to and from the other process."""

    def __init__(self, reading: int, writing: int) -> None:
        self._in, self._out = os.fdopen(reading, "rb"), os.fdopen(writing, "wb")

    def send(self, message: object) -> None:
        try:
            pickle.dump(message, self._out)
            self._out.flush()
        except OSError:
            raise ProcessLost from None

    def receive(self) -> Any:
        try:
            return pickle.load(self._in)
        except (EOFError, pickle.UnpicklingError):
            raise ProcessLost from None

    def close(self) -> None:
        with suppress(OSError), self._in:
            self._out.close()


def can_fork() -> bool:
    """On other systems, or with other threads running, a child may inherit a lock that nobody will release."""
    return sys.platform == "linux" and threading.active_count() == 1


@contextmanager
def forked(work: Callable[[Pipe], object]) -> Iterator[Pipe]:
    """Run `work` in a child, and give the pipe to it. The child ends with the work, or with this context.

    If the fork or the work fails, the pipe raises ProcessLost.
    """
    down, up = os.pipe(), os.pipe()
    ours, theirs = Pipe(up[0], down[1]), Pipe(down[0], up[1])
    gc.freeze()  # a garbage collection would write to, and so copy, every shared page
    try:
        child = os.fork()
    except OSError:
        child = -1
    if not child:
        try:
            ours.close()
            work(theirs)
        finally:
            os._exit(0)
    theirs.close()
    try:
        yield ours
    finally:
        gc.unfreeze()
        ours.close()
        if child > 0:
            os.kill(child, _SIGKILL)
            os.waitpid(child, 0)
