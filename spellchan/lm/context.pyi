from collections.abc import Sequence

from spellchan.model.tables import Tables

REACH: int
BAG_REACH: int
BAG_SMOOTHING: int
BOUNDARY: int
VECTOR_STEPS: int
WEIGHT_STEPS: int

class ContextModel:
    def __init__(self, tables: Tables) -> None: ...
    def affinities(self, sentence: Sequence[int], gap: int, rows: Sequence[int]) -> list[float]: ...
