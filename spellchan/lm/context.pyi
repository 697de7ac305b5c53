from collections.abc import Mapping, Sequence
from typing import final

REACH: int
BAG_REACH: int
BAG_SMOOTHING: int
BOUNDARY: int
VECTOR_STEPS: int
WEIGHT_STEPS: int

@final
class ContextModel:
    def __init__(self, tables: Mapping[str, bytes | memoryview]) -> None: ...
    def __len__(self) -> int: ...
    def validate(self) -> None: ...
    def affinities(self, sentence: Sequence[int], gap: int, rows: Sequence[int]) -> list[float]: ...
