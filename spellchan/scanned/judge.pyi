from typing import Any, final

from spellchan.decoding.judge import Weights

FEATURES: tuple[str, ...]

@final
class ScanWeights(Weights):
    def __init__(self, *args: Any, **weights: Any) -> None: ...
