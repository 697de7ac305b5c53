"""Score readings with a KenLM file of any layout, through the `kenlm` package.

The first pass knows how common each word is, and a small corpus knows it worse. So a score here is only how much
likelier the model finds the words in this place than anywhere, and the model is silent on words that it has never met.
"""

import hashlib
import os
from collections.abc import Sequence
from pathlib import Path

import kenlm
import regex

from spellchan.errors import ModelError
from spellchan.rescoring.scorers.scorer import CandidateScores, OnProgress, Score, ScoringRequest

_TOKEN = regex.compile(r"\p{Han}|[\w--\p{Han}]+(?:'[\w--\p{Han}]+)*|\S", regex.V1)
_TELLING_LENGTH = 3  # any corpus has a pair of words by chance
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
        neither = self._fit(before) + self._fit(after)
        new_fit, old_fit = (self._fit([*before, *words, *after]) - neither for words in (new, old))
        return Score(new_fit, old_fit if request.scores_written else None, len(new), len(old), new_fit)

    def _fit(self, words: list[str]) -> float:
        """Backing off shows only that a corpus is small, so only long n-grams that were met count."""
        scores = self._model.full_scores(" ".join(words), bos=False, eos=False)
        return sum(
            max(score - self._model.score(word, bos=False, eos=False), 0.0)
            for word, (score, length, _) in zip(words, scores, strict=True)
            if length >= min(_TELLING_LENGTH, self._model.order)
        )


def _cause(error: Exception) -> str:
    """KenLM's own message runs to several lines, and quotes its source code and the file."""
    named = (cause for sign, cause in _CAUSES.items() if sign in str(error))
    return getattr(error, "strerror", None) or next(named, "it is truncated, damaged or of another kind")


def _tokens(text: str) -> list[str]:
    return _TOKEN.findall(text.lower().replace("’", "'"))
