"""Characters that stand for others, as Hunspell's ICONV and IGNORE give them: ĳ for ij, a vowel mark for nothing."""

import re
from collections.abc import Mapping


class Conversion:
    def __init__(self, table: Mapping[str, str]) -> None:
        """The longest key that matches is taken. A `_` at a key's edge anchors it to that edge of a word."""
        self._table = {key.strip("_") or key: value for key, value in table.items()}
        self.pattern = re.compile("|".join(map(_expression, sorted(table, key=len, reverse=True))) or "(?!)")

    def __bool__(self) -> bool:
        return bool(self._table)

    def __call__(self, text: str) -> str:
        return self.pattern.sub(lambda found: self.read(found[0]), text) if self._table else text

    def read(self, key: str) -> str:
        """What one match of `pattern` stands for."""
        return self._table[key]


def _expression(key: str) -> str:
    if not (letters := key.strip("_")):
        return key
    return r"(?<!\w)" * key.startswith("_") + re.escape(letters) + r"(?!\w)" * key.endswith("_")
