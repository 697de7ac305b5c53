"""The second pass's weights for a given scorer.

A model's weights were fitted for one scorer. Any other must pass a short test of the language, and then gets weights
that are shrunk towards the first pass, so that a weak scorer does no harm.
"""

import re
from collections.abc import Mapping, Sequence
from functools import lru_cache
from typing import Any

from spellchan.rescoring.candidates import GROUPS
from spellchan.rescoring.scorers.scorer import Scorer, ScoringRequest

_CHOICE = re.compile(r"(.*)\[(.*)\|(.*)\](.*)")
_WORD = re.compile(r"[\u4e00-\u9fff]|\w+")
_MIN_ACCURACY = 0.9  # on two dozen easy choices, of which the usual models miss one at most
_MIN_COVERAGE = 0.05  # of the test's words: any corpus of the language has the commonest ones
_UNFITTED_SHARE = 0.6  # interpolates between the first pass's log odds (0) and the fitted weights' (1)

# An n-gram model gets no wider lattice, and only enough weight to decide close calls.
_FOR_NGRAMS = {
    "wider": {},
    "least": 0,
    "sure": 0.97,
    "window": 8,
    "compares": ["real_word"],
    "weights": {"non_word": {"first": 1, "lead": 0.1, "trailing": -0.4}, "real_word": {"first": 1, "lead": 0.15}},
}


def settings_for(scorer: Scorer, language: Mapping[str, Any], channel: str) -> Mapping[str, Any] | None:
    """The second pass's settings with this scorer, or None if it does not know the language well enough."""
    fitted: Mapping[str, Any] = language[channel]
    test = tuple(language.get("test", ()))  # a language that a user trained has none
    if scorer.kind == "ngrams":
        return _FOR_NGRAMS if not test or _coverage(scorer, test) >= _MIN_COVERAGE else None
    if scorer.fingerprint == language["fitted_to"]:
        return fitted
    if not test or _accuracy(scorer, test) < _MIN_ACCURACY:
        return None
    weights = {
        group: {name: _UNFITTED_SHARE * value for name, value in fitted["weights"][group].items()} for group in GROUPS
    }
    for group in GROUPS:
        weights[group]["first"] += 1 - _UNFITTED_SHARE
    return {**fitted, "weights": weights}


def choice_requests(sentences: Sequence[str]) -> list[ScoringRequest]:
    """Each sentence has one `[right|wrong]`. The wrong word is the one written."""
    choices = [found.groups() for sentence in sentences if (found := _CHOICE.fullmatch(sentence))]
    return [ScoringRequest(before, wrong, (right,), after, 12) for before, right, wrong, after in choices]


@lru_cache(maxsize=16)
def _accuracy(scorer: Scorer, sentences: Sequence[str]) -> float:
    scores = scorer.score(choice_requests(sentences))
    return sum(bool(score and score.new > (score.old or 0)) for (score,) in scores) / len(scores)


@lru_cache(maxsize=16)
def _coverage(scorer: Scorer, sentences: Sequence[str]) -> float:
    """The share of the test's words that the scorer knows, which shows the right language and case.

    An n-gram model of a narrow domain would fail the test's choices, and still be useful.
    """
    scores = scorer.score([ScoringRequest("", word, (word,), "", 0) for word in _WORD.findall(" ".join(sentences))])
    return sum(score is not None for (score,) in scores) / len(scores)
