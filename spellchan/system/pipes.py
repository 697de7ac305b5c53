"""Open and read what may be a pipe, without waiting for ever for its writer."""

import errno
import os
import select
import stat
import sys
import threading
import time
from contextlib import suppress

_TIMEOUT_SECONDS = 3
_POLL_SECONDS = 0.005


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


def is_readable_within(descriptor: int, seconds: float) -> bool:
    """Whether data, or the end of the input, arrives in that time."""
    if sys.platform != "win32":
        return bool(select.select([descriptor], [], [], seconds)[0])
    import _winapi
    import msvcrt

    # Windows can select only sockets, so a pipe is polled.
    handle, deadline = msvcrt.get_osfhandle(descriptor), time.monotonic() + seconds
    with suppress(OSError):  # it is a file, or its writer has closed it
        while not _winapi.PeekNamedPipe(handle)[0]:
            if time.monotonic() > deadline:
                return False
            time.sleep(_POLL_SECONDS)
    return True


def is_broken_pipe(error: OSError) -> bool:
    """Windows reports a write to a closed pipe as an invalid argument, with no file's name."""
    is_invalid = error.errno == errno.EINVAL and error.filename is None
    return isinstance(error, BrokenPipeError) or (sys.platform == "win32" and is_invalid)
