"""Regular expressions that are compiled when first used. Compiling them all would add a sixth to a short run."""

import re
from typing import Any, cast


class _Deferred:
    def __init__(self, pattern: str, flags: int) -> None:
        self.pattern, self._flags = pattern, flags

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_"):  # as pickle asks, of an object that is still empty
            raise AttributeError(name)
        found = vars(self)[name] = getattr(re.compile(self.pattern, self._flags), name)
        return found


def pattern(source: str, flags: int = 0) -> re.Pattern[str]:
    """As `re.compile`, for a module's constant. Use its methods: the functions of `re` do not take it."""
    return cast(re.Pattern[str], _Deferred(source, flags))
