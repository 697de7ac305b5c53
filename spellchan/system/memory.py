"""Turn a lack of memory into MemoryError, where compiled code would abort the process or the system would kill it."""

import mmap
import os
from collections.abc import Callable
from contextlib import suppress


def ensure_memory(work: Callable[[], object], most_bytes: int) -> None:
    """Raise MemoryError if `work` would run out of memory.

    `most_bytes` is its worst case. Only if that much cannot be reserved is the work tried in a child process.
    """
    try:
        mmap.mmap(-1, most_bytes + 1, access=mmap.ACCESS_COPY).close()
    except OSError:
        if not dry_run(work):
            raise MemoryError from None


def dry_run(work: Callable[[], object]) -> bool:
    """Try `work` in a forked child, and raise MemoryError if that dies. Returns whether a child could be forked."""
    from spellchan.system.forking import Pipe, ProcessLost, can_fork, forked

    def attempt(pipe: Pipe) -> None:
        import resource

        os.dup2(os.open(os.devnull, os.O_WRONLY), 2)
        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        try:
            work()
        except MemoryError:
            return
        except Exception:  # any other fault will show when the parent does the work
            pass
        pipe.send(True)

    if not can_fork():
        return False
    with suppress(ProcessLost), forked(attempt) as pipe:
        return bool(pipe.receive())
    raise MemoryError
