from collections.abc import Sequence

from spellchan.decoding.decoder import _Site
from spellchan.rescoring.scorers.scorer import Score

class Draft:
    candidates: list[tuple[_Site, bool, float, list[float]]]
    def settle(
        self, min_confidence: float, odds: Sequence[float], notes: Sequence[Score | None]
    ) -> tuple[list[_Site], list[tuple[int, int]]]: ...
