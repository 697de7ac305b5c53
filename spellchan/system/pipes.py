"""Open a file that may be a named pipe, without waiting for ever for a writer."""

import errno
import os
import stat
import threading
from contextlib import suppress

_TIMEOUT_SECONDS = 3


def open_with_timeout(path: str, flags: int) -> int:
    """An `opener` for `open`. Only opening times out: a writer that has the pipe open may take as long as it likes."""
    if not stat.S_ISFIFO(os.stat(path).st_mode) or not os.access(path, os.R_OK):
        return os.open(path, flags)
    opened: list[int] = []

    def wait() -> None:
        with suppress(OSError):
            opened.append(os.open(path, flags))

    waiter = threading.Thread(target=wait, daemon=True)
    waiter.start()
    waiter.join(_TIMEOUT_SECONDS)
    if not opened:
        raise TimeoutError(errno.ETIMEDOUT, "it is a FIFO that nothing writes to")
    return opened[0]
