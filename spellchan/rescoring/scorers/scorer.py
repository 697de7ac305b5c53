"""The interface between the second pass and a language model of any kind."""

from collections.abc import Callable, Hashable, Sequence
from typing import NamedTuple, Protocol


class ScoringRequest(NamedTuple):
    """The `candidates` to score in place of `written`, between the contexts `before` and `after`."""

    before: str
    written: str
    candidates: tuple[str, ...]
    after: str
    window: int  # tokens of context on each side
    scores_written: bool = True  # False for a misspelling, which no model scores fairly


class Score(NamedTuple):
    """log10 probabilities of a candidate (`new`) and of the written text (`old`), and their lengths in tokens.

    Both cover the same span. `best` is the score of the model's likeliest tokens in the candidate's place.
    """

    new: float
    old: float | None
    new_length: int
    old_length: int
    best: float


CandidateScores = list[Score | None]  # for each candidate; None if the model cannot score it
OnProgress = Callable[[float], object]  # called with the share of the work that is done


class Scorer(Hashable, Protocol):
    kind: str  # "masked" or "ngrams"
    fingerprint: str  # the same for every copy of the model

    def score(self, requests: Sequence[ScoringRequest], on_progress: OnProgress | None = None) -> list[CandidateScores]:
        """No score depends on the other requests. This is thread-safe. A slow model calls `on_progress`."""
