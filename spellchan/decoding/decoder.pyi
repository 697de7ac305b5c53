from collections.abc import Iterable
from typing import TypeAlias

from spellchan.decoding.draft import Draft
from spellchan.decoding.judge import Weights
from spellchan.decoding.lattice import Proposer
from spellchan.decoding.usage import Usage
from spellchan.decoding.vocabulary import Vocabulary
from spellchan.lm.context import ContextModel
from spellchan.lm.scorer import NgramModel
from spellchan.rescoring.scorers.scorer import Score
from spellchan.text.tokens import Tokenizer

_Option: TypeAlias = tuple[str, float, float, float, bool, Score | None]
_Site: TypeAlias = tuple[int, int, str, bool, float, list[_Option]]

class Decoder:
    tokenizer: Tokenizer
    vocabulary: Vocabulary
    proposer: Proposer
    queries: int
    def __init__(
        self,
        tokenizer: Tokenizer,
        vocabulary: Vocabulary,
        proposer: Proposer,
        word_model: NgramModel,
        context_model: ContextModel | None,
        weights: Weights,
        beam_width: float,
        beam_size: int,
    ) -> None: ...
    def survey(self, usage: Usage, text: str, protect: Iterable[tuple[int, int]] = ...) -> None: ...
    def decode(
        self,
        text: str,
        min_confidence: float,
        protect: Iterable[tuple[int, int]] = ...,
        word_confidences: Iterable[tuple[int, int, float]] = ...,
        usage: Usage | None = ...,
        trace: list[tuple[int, int, str, bool, list[float]]] | None = ...,
    ) -> tuple[list[_Site], list[tuple[int, int]]]: ...
    def draft(
        self,
        text: str,
        least_probability: float,
        protect: Iterable[tuple[int, int]] = ...,
        word_confidences: Iterable[tuple[int, int, float]] = ...,
        usage: Usage | None = ...,
    ) -> Draft: ...
