from collections.abc import Mapping, Sequence
from typing import Any

from typing_extensions import disjoint_base

FEATURES: tuple[str, ...]
GROUPS: tuple[str, ...]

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
        ending: Mapping[str, float] | None = ...,
        rule: Mapping[str, float] | None = ...,
        sentence: Mapping[str, Any] | None = ...,
        names: Sequence[str] = ...,
        written_context: bool = ...,
    ) -> None: ...

@disjoint_base
class Judge:
    @property
    def queries(self) -> int: ...
