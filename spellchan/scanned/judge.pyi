from typing import Any

from spellchan.decoding.judge import Weights

FEATURES: dict[str, str]

class ScanWeights(Weights):
    def __init__(self, **weights: Any) -> None: ...
