"""Stand in for a converted masked model, which is then loaded only if it has something to score.

Loading takes longer than a whole run whose scores are all cached.
"""

from collections.abc import Callable, Sequence
from importlib.metadata import version
from pathlib import Path

from spellchan.rescoring.scorers.cache import converted_identity
from spellchan.rescoring.scorers.scorer import CandidateScores, OnProgress, Scorer, ScoringRequest
from spellchan.system.cores import processor_kind


class DeferredScorer:
    kind = "masked"

    def __init__(self, source: str | Path, open_scorer: Callable[[], Scorer]) -> None:
        """Raises a ModelError if `source` has not been converted yet."""
        self.fingerprint, files = converted_identity(source)
        # The fingerprint covers only the weights. Scores also depend on the tokenizer and on the int8 arithmetic.
        self.variant = ascii((files, version("ctranslate2"), processor_kind()))
        self._open_scorer = open_scorer

    def score(self, requests: Sequence[ScoringRequest], on_progress: OnProgress | None = None) -> list[CandidateScores]:
        return self._open_scorer().score(requests, on_progress)
