"""Report the second pass's progress to a front, without passing a callback through every call between them."""

from collections.abc import Callable
from contextvars import ContextVar

# Called with the number of requests just scored, and the number that the current texts still need.
progress: ContextVar[Callable[[int, int], object] | None] = ContextVar("progress", default=None)


def reporter(batch_size: int, waiting: int) -> Callable[[float], None]:
    """The callback for a scorer that is given `batch_size` of the `waiting` requests, and reports the share done."""
    report, reported = progress.get(), 0

    def on_progress(share: float) -> None:
        nonlocal reported
        done = int(share * batch_size)
        if report and done > reported:
            report(done - reported, waiting - done)
            reported = done

    return on_progress
