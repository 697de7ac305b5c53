"""How a front learns of a second pass's progress, without an argument for it in every call between them."""

from collections.abc import Callable
from contextvars import ContextVar

# Told how many places have just been read, and how many are left in the texts in hand.
progress: ContextVar[Callable[[int, int], object] | None] = ContextVar("progress", default=None)


def reporter(places: int, waiting: int) -> Callable[[float], None]:
    """For a reader that is given `places` of those `waiting`, and tells what share of them it has read."""
    report, told = progress.get(), 0

    def advance(share: float) -> None:
        nonlocal told
        done = int(share * places)
        if report and done > told:
            report(done - told, waiting - done)
            told = done

    return advance
