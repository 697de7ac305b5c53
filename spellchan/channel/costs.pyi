from collections.abc import Iterable, Mapping
from typing import final

START: str
END: str
LONGEST_SIDE: int

def pack_rules(rules: Mapping[tuple[str, str], float]) -> bytes: ...
def count_sides(words: Mapping[str, float]) -> dict[str, float]: ...
def unpack_rules(table: bytes | memoryview) -> dict[tuple[str, str], float]: ...

@final
class Channel:
    substitution: float
    insertion: float
    deletion: float
    transposition: float
    def __init__(
        self,
        tables: Iterable[bytes | memoryview],
        *,
        substitution: float,
        insertion: float,
        deletion: float,
        transposition: float,
    ) -> None: ...
    def with_rules(self, table: bytes) -> Channel: ...
    def distance(self, meant: str, seen: str, limit: float = ...) -> float: ...
    def align(self, meant: str, seen: str) -> list[tuple[str, str]]: ...
