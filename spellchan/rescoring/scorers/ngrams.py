"""Score candidates with a KenLM file of any layout, through the `kenlm` package.

The first pass already knows each word's frequency, and better than a small corpus does. So the score is the pointwise
mutual information of words and context, log10 P(word | context) - log10 P(word), summed over the words where it is
positive. A candidate with an out-of-vocabulary word gets no score.
"""

import hashlib
import os
import sys
from collections.abc import Sequence
from pathlib import Path

import kenlm
import regex

from spellchan.errors import ModelError
from spellchan.rescoring.scorers.scorer import CandidateScores, OnProgress, Score, ScoringRequest

_TOKEN = regex.compile(r"\p{Han}|[\w--\p{Han}]+(?:'[\w--\p{Han}]+)*|\S", regex.V1)
_MIN_ORDER = 3  # any corpus has a given bigram by chance
_CAUSES = {
    "was compiled to support": "its order is higher than the kenlm package was built for",
    "at least a bigram": "it has single words only",
    "Expected tab": "it is truncated, or its columns are not parted by tabs",
    "SpecialWordMissing": "it lacks <s> or </s>",
    "first non-empty line": "it is neither binary nor ARPA, which begins with \\data\\ and no byte order mark",
}


class NgramScorer:
    kind = "ngrams"

    def __init__(self, path: Path) -> None:
        if not path.is_file():
            raise ModelError(f"{path} is not a regular file; give a KenLM file, or a model's folder")
        if sys.platform == "win32" and not os.path.abspath(path).isascii():
            raise ModelError(f"on Windows, KenLM opens only paths in ASCII; move or rename {os.path.abspath(path)}")
        config = kenlm.Config()
        config.show_progress, config.arpa_complain = False, kenlm.ARPALoadComplain.NONE
        try:
            with path.open("rb") as file:
                self._model = kenlm.Model(os.fsencode(path), config)
                self.fingerprint = hashlib.file_digest(file, "sha256").hexdigest()
        except (OSError, UnicodeError) as error:
            raise ModelError(
                f"cannot read {path} as a KenLM model: {_cause(error)}; give such a file, or a model's folder"
            ) from None

    def score(self, requests: Sequence[ScoringRequest], on_progress: OnProgress | None = None) -> list[CandidateScores]:
        return [[self._score(request, candidate) for candidate in request.candidates] for request in requests]

    def _score(self, request: ScoringRequest, candidate: str) -> Score | None:
        new, old, reach = _tokens(candidate), _tokens(request.written), self._model.order - 1
        if not all(token in self._model for token in (*new, *(old if request.scores_written else ()))):
            return None
        # Many corpora are stripped of punctuation.
        before, after = (
            [token for token in _tokens(text) if token[0].isalnum() or token in self._model]
            for text in (request.before, request.after)
        )
        before, after = before[max(len(before) - reach, 0) :], after[:reach]
        context_alone = self._association(before) + self._association(after)
        new_score, old_score = (self._association([*before, *words, *after]) - context_alone for words in (new, old))
        return Score(new_score, old_score if request.scores_written else None, len(new), len(old), new_score)

    def _association(self, words: list[str]) -> float:
        """Only long n-grams that the model has seen count: backing off shows only that its corpus is small."""
        scores = self._model.full_scores(" ".join(words), bos=False, eos=False)
        return sum(
            max(score - self._model.score(word, bos=False, eos=False), 0.0)
            for word, (score, length, _) in zip(words, scores, strict=True)
            if length >= min(_MIN_ORDER, self._model.order)
        )


def _cause(error: Exception) -> str:
    """KenLM's own message runs to several lines, and quotes its source code and the file."""
    named = (cause for phrase, cause in _CAUSES.items() if phrase in str(error))
    return getattr(error, "strerror", None) or next(named, "it is truncated, damaged or of another kind")


def _tokens(text: str) -> list[str]:
    return _TOKEN.findall(text.lower().replace("’", "'"))
