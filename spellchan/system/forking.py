"""Hand work to a copy of this process, with all that it has loaded.

Starting a pool of multiprocessing's takes about as long as a small job gains from it, and its workers keep no state
between two steps.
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
    """Messages to and from the other process."""

    def __init__(self, reading: int, writing: int) -> None:
        self._in, self._out = os.fdopen(reading, "rb"), os.fdopen(writing, "wb")

    def send(self, message: object) -> None:
        try:
            pickle.dump(message, self._out)
            self._out.flush()
        except BrokenPipeError:
            raise ProcessLost from None

    def receive(self) -> Any:
        try:
            return pickle.load(self._in)
        except (EOFError, pickle.UnpicklingError):
            raise ProcessLost from None

    def close(self) -> None:
        with suppress(BrokenPipeError), self._in:
            self._out.close()


def can_fork() -> bool:
    """Elsewhere, or beside other threads, a copy may inherit a lock that nobody will release."""
    return sys.platform == "linux" and threading.active_count() == 1


@contextmanager
def forked(work: Callable[[Pipe], object]) -> Iterator[Pipe]:
    """The copy ends with the work, or with this context. If the work fails, the link is just `Lost`."""
    down, up = os.pipe(), os.pipe()
    ours, theirs = Pipe(up[0], down[1]), Pipe(down[0], up[1])
    gc.freeze()  # a collection would write to every page that the two share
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
