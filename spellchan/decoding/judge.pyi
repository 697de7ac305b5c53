from collections.abc import Mapping, Sequence

from typing_extensions import disjoint_base

from spellchan.lm.context import ContextModel
from spellchan.lm.scorer import NgramModel

FEATURES: tuple[str, ...]

@disjoint_base
class Weights:
    def __init__(
        self,
        non_word: Mapping[str, float],
        real_word: Mapping[str, float],
        least_margin: float,
        least_odds: float,
        sure_odds: float = ...,
        certainty: float = ...,
        error_lead: float = ...,
        names: Sequence[str] = ...,
    ) -> None: ...

@disjoint_base
class Judge:
    @property
    def queries(self) -> int: ...
    def __init__(self, word_model: NgramModel, context_model: ContextModel | None, weights: Weights) -> None: ...
