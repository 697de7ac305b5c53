"""Run work in a new Python process, where forking is impossible or unsafe. The interface is that of `forked`.

Unlike multiprocessing, this does not import the user's main script again.
"""

import os
import subprocess
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from pickle import PicklingError

from spellchan.system.forking import Pipe, ProcessLost

# The parent decides what Ctrl-C means. The arguments are its module search path.
_PROGRAM = f"""
import signal, sys
signal.signal(signal.SIGINT, signal.SIG_IGN)
sys.path[:] = sys.argv[1:]
from {__name__} import serve
serve()
"""


@contextmanager
def spawned(work: Callable[[Pipe], object]) -> Iterator[Pipe]:
    """Run `work` in a child, and give the pipe to it. The work must speak first. The child ends with this context.

    If the child cannot start, or the work cannot be pickled or fails, the pipe raises ProcessLost.
    """
    down, up = os.pipe(), os.pipe()
    pipe = Pipe(up[0], down[1])
    with ExitStack() as stack:
        stack.callback(pipe.close)
        try:
            child = _start(down[0], up[1])
        finally:
            os.close(down[0])
            os.close(up[1])
        if child:
            # A pipe holds little, and this process should not wait while the child starts.
            sender = threading.Thread(target=_send, args=(pipe, work, child), daemon=True)
            sender.start()
            stack.callback(sender.join)
            stack.callback(child.wait)
            stack.callback(child.kill)
        yield pipe


def serve() -> None:
    """The child's side. What it may print goes to standard error, since standard output is the pipe."""
    try:
        pipe = Pipe(0, os.dup(1))
        os.dup2(2, 1)
        pipe.receive()(pipe)
    finally:
        os._exit(0)


def _start(reading: int, writing: int) -> subprocess.Popen[bytes] | None:
    if not sys.executable or getattr(sys, "frozen", False):  # a bundled application is no Python
        return None
    # -P keeps the working folder, which may be a stranger's project, from being searched for modules.
    command = [sys.executable, "-P", "-X", f"utf8={sys.flags.utf8_mode}", "-c", _PROGRAM, *sys.path]
    with suppress(OSError):
        return subprocess.Popen(command, stdin=reading, stdout=writing)
    return None


def _send(pipe: Pipe, work: object, child: subprocess.Popen[bytes]) -> None:
    try:
        pipe.send(work)
    except (ProcessLost, PicklingError, AttributeError, TypeError):  # pickle raises all of the last three
        child.kill()
