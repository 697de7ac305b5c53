"""The folders above a path, which may be more than Python can recurse through."""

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
    """The way down to `folder`, from the nearest at or above it that `is_start`, or else from the root."""
    way = []
    for above in upward(folder):
        way.append(above)
        if is_start(above):
            break
    return way[::-1]
