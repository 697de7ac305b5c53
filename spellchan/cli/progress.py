"""Show what a second pass is doing, on standard error."""

import os
import warnings
from collections.abc import Iterator
from contextlib import contextmanager

from tqdm import tqdm

from spellchan.cli.terminal import complain
from spellchan.errors import DeepWarning
from spellchan.rescoring.progress import progress

_QUIET_SECONDS = 2


@contextmanager
def second_pass_shown() -> Iterator[None]:
    """Print each of its warnings once, as one line, and show a progress bar for long work on a terminal."""
    owner, said = os.getpid(), set()
    bar = tqdm(desc="second pass", unit=" places", leave=False, disable=None, delay=_QUIET_SECONDS, smoothing=0)

    def advance(done: int, left: int) -> None:
        if os.getpid() == owner and not bar.disable:  # a forked worker inherits this
            bar.total = bar.n + done + left
            bar.update(done)
            if not left:
                bar.clear()  # output may follow

    def show(message: Warning | str, *_: object, **__: object) -> None:
        if str(message) not in said:
            said.add(str(message))
            complain(str(message))

    token = progress.set(advance)
    try:
        with bar, warnings.catch_warnings(action="always", category=DeepWarning):
            warnings.showwarning = show
            yield
    finally:
        progress.reset(token)
