"""How a front learns of a second pass's progress, without an argument for it in every call between them."""

from collections.abc import Callable
from contextvars import ContextVar

# Told how many places have just been read, and how many are left in the texts in hand.
progress: ContextVar[Callable[[int, int], object] | None] = ContextVar("progress", default=None)
