from enum import IntEnum
from typing import Any, final

from spellchan.lexicon.tables import Tables

class Role(IntEnum):
    BEGINS = 1
    CONTINUES = 2
    ENDS = 4

@final
class Forms:
    def __init__(self, tables: Tables) -> None: ...
    def near(self, word: str) -> dict[str, dict[str, Any]]: ...

@final
class Compounds:
    def __init__(self, tables: Tables) -> None: ...
