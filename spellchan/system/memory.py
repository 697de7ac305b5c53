"""Turn a lack of memory into MemoryError, where compiled code would abort the process or the system would kill it."""

import mmap
import os
from collections.abc import Callable
from contextlib import suppress


def ensure_memory(work: Callable[[], object], most_bytes: int) -> None:
    """Only if the worst case cannot be reserved is the work tried out."""
    try:
        mmap.mmap(-1, most_bytes + 1, access=mmap.ACCESS_COPY).close()
    except OSError:
        if not dry_run(work):
            raise MemoryError from None


def dry_run(work: Callable[[], object]) -> bool:
    """Do it in a copy of this process, and raise MemoryError if that dies. Returns whether a copy could be made."""
    from spellchan.system.forking import Pipe, ProcessLost, can_fork, forked

    def attempt(link: Pipe) -> None:
        import resource

        os.dup2(os.open(os.devnull, os.O_WRONLY), 2)
        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        try:
            work()
        except MemoryError:
            return
        except Exception:  # any other fault will show where the work is done in earnest
            pass
        link.send(True)

    if not can_fork():
        return False
    with suppress(ProcessLost), forked(attempt) as link:
        return bool(link.receive())
    raise MemoryError
