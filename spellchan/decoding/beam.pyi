from collections.abc import Sequence

from spellchan.lm.scorer import NgramModel

class Beam:
    queries: int
    def __init__(self, model: NgramModel, width: float, most: int) -> None: ...
    def solve(
        self, size: int, arcs: Sequence[tuple[int, int, Sequence[int], float]]
    ) -> tuple[float, list[int], list[float]]: ...
