"""What the second pass asks of a model, whatever its kind."""

from collections.abc import Callable, Hashable, Sequence
from typing import NamedTuple, Protocol


class ScoringRequest(NamedTuple):
    """Which of `readings` belongs between `before` and `after`, where `written` stands?"""

    before: str
    written: str
    candidates: tuple[str, ...]
    after: str
    window: int  # how many tokens to each side are worth their time
    scores_written: bool = True  # whether `written` must be scored; no model has a fair score for a misspelling


class Score(NamedTuple):
    """log10 probabilities of a reading and of what is written, over the same stretch, and their lengths in tokens.

    `best` is that of the likeliest tokens of all, in the reading's place.
    """

    new: float
    old: float | None
    new_length: int
    old_length: int
    best: float


CandidateScores = list[Score | None]  # for each reading; None where the model cannot tell
OnProgress = Callable[[float], object]  # told what share of the work is done


class Scorer(Hashable, Protocol):
    kind: str  # "masked" or "ngrams"
    fingerprint: str  # the same for every copy of the model

    def score(self, requests: Sequence[ScoringRequest], on_progress: OnProgress | None = None) -> list[CandidateScores]:
        """No answer depends on the other questions. Threads may call this at once. A slow model calls `advance`."""
