from collections.abc import Mapping
from enum import IntFlag
from typing import final

HAN: range

class Trait(IntFlag):
    LOOKS_ALIKE = 1
    SAME_PHONETIC = 2
    NOTORIOUS = 4
    MINED = 8

def is_han(text: str) -> bool: ...
def pack_confusions(confusions: Mapping[tuple[str, str], tuple[float, int]]) -> bytes: ...

@final
class Confusions:
    def __init__(self, table: bytes | memoryview) -> None: ...
    def meant_by(self, seen: str) -> list[tuple[str, float, int]]: ...
    def replaced(self, changed: dict[str, dict[str, tuple[float, int]]]) -> Confusions: ...
    def unpack(self) -> dict[tuple[str, str], tuple[float, int]]: ...
