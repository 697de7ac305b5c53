"""End a worker process when its parent has gone. A parent that is killed cannot stop its workers itself."""

import multiprocessing
import os
import sys
import threading
from multiprocessing.process import BaseProcess


def end_with_parent() -> None:
    """Does nothing in a process that multiprocessing did not start."""
    if parent := multiprocessing.parent_process():
        threading.Thread(target=_watch, args=(parent, _parent_id()), daemon=True).start()


def _watch(parent: BaseProcess, first_id: int | None) -> None:
    while parent.is_alive() and _parent_id() == first_id:
        parent.join(0.5)
    os._exit(1)


def _parent_id() -> int | None:
    """Forked siblings hold the parent's sentinel open, but an orphan gets a new parent. Windows does neither."""
    return None if sys.platform == "win32" else os.getppid()
