from collections.abc import Iterable, Sequence
from typing import final

from spellchan.decoding.judge import Weights
from spellchan.decoding.lattice import Proposer
from spellchan.decoding.results import DecoderOutput, HeldEdit, SecondPassScores, TracedEdit
from spellchan.decoding.usage import Usage
from spellchan.decoding.vocabulary import Vocabulary
from spellchan.lm.context import ContextModel
from spellchan.lm.scorer import NgramModel
from spellchan.lm.sentence import SentenceModel
from spellchan.text.tokens import Tokenizer

@final
class Beam:
    @property
    def queries(self) -> int: ...
    def __init__(self, model: NgramModel, width: float, max_size: int) -> None: ...
    def solve(
        self, size: int, arcs: Sequence[tuple[int, int, Sequence[int], float]]
    ) -> tuple[float, list[int], list[float]]: ...

@final
class EditSelector:
    @property
    def held(self) -> list[HeldEdit]: ...
    def select(
        self, min_confidence: float, log_odds: Sequence[float], scores: Sequence[SecondPassScores | None]
    ) -> DecoderOutput: ...

@final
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
        sentence_model: SentenceModel | None,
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
        trace: list[TracedEdit] | None = ...,
    ) -> DecoderOutput: ...
    def hold(
        self,
        text: str,
        min_probability: float,
        protect: Iterable[tuple[int, int]] = ...,
        word_confidences: Iterable[tuple[int, int, float]] = ...,
        usage: Usage | None = ...,
    ) -> EditSelector: ...
