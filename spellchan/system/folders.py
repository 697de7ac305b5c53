"""Walk the folders above a path, without recursion: there may be more of them than Python's stack allows."""

import os
from collections.abc import Callable, Iterator
from pathlib import Path


def upward(path: str | Path) -> Iterator[str]:
    """The absolute path, and then each folder that it is in."""
    here = os.path.abspath(path)
    yield here
    while (parent := os.path.dirname(here)) != here:
        yield (here := parent)


def downward(folder: str, is_start: Callable[[str], object]) -> list[str]:
    """The folders from an ancestor down to `folder`. They start at the nearest that `is_start`, or else at the root."""
    folders = []
    for above in upward(folder):
        folders.append(above)
        if is_start(above):
            break
    return folders[::-1]
