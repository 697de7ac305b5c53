"""How far to believe a second pass's model. A weak one must do no harm, and weights hold only for the one fitted."""

import re
from collections.abc import Mapping, Sequence
from functools import lru_cache
from typing import Any

from spellchan.rescoring.candidates import GROUPS
from spellchan.rescoring.scorers.scorer import Scorer, ScoringRequest

_CHOICE = re.compile(r"(.*)\[(.*)\|(.*)\](.*)")
_WORD = re.compile(r"[\u4e00-\u9fff]|\w+")
_PASS_MARK = 0.9  # of two dozen easy choices: the usual models miss one at most, and a guesser half
_LEAST_COVERAGE = 0.05  # of those sentences' words: any text of the language has the commonest
_STRANGER_SHARE = 0.6  # of the way from the first pass's odds to those that the fitted weights give

# N-grams may only tip what the usual lattice leaves open.
_FOR_NGRAMS = {
    "wider": {},
    "least": 0,
    "sure": 0.97,
    "window": 8,
    "compares": ["real_word"],
    "weights": {"non_word": {"first": 1, "lead": 0.1, "trailing": -0.4}, "real_word": {"first": 1, "lead": 0.15}},
}


def settings_for(scorer: Scorer, language: Mapping[str, Any], channel: str) -> Mapping[str, Any] | None:
    """The second pass's settings with this reader, or None if it does not know the language well enough."""
    fitted: Mapping[str, Any] = language[channel]
    test = tuple(language.get("test", ()))  # a language that a user trained has none
    if scorer.kind == "ngrams":
        return _FOR_NGRAMS if not test or _coverage(scorer, test) >= _LEAST_COVERAGE else None
    if scorer.fingerprint == language["fitted_to"]:
        return fitted
    if not test or _mark(scorer, test) < _PASS_MARK:
        return None
    weights = {
        group: {name: _STRANGER_SHARE * value for name, value in fitted["weights"][group].items()} for group in GROUPS
    }
    for group in GROUPS:
        weights[group]["first"] += 1 - _STRANGER_SHARE
    return {**fitted, "weights": weights}


def questions(sentences: Sequence[str]) -> list[ScoringRequest]:
    """Each sentence has one `[right|wrong]`. The wrong word is the one written."""
    choices = [found.groups() for sentence in sentences if (found := _CHOICE.fullmatch(sentence))]
    return [ScoringRequest(before, wrong, (right,), after, 12) for before, right, wrong, after in choices]


@lru_cache(maxsize=16)
def _mark(scorer: Scorer, sentences: Sequence[str]) -> float:
    answers = scorer.score(questions(sentences))
    return sum(bool(score and score.new > (score.old or 0)) for (score,) in answers) / len(answers)


@lru_cache(maxsize=16)
def _coverage(scorer: Scorer, sentences: Sequence[str]) -> float:
    """N-grams of a narrow field would fail the choices. They need only be of the language, and in lower case."""
    answers = scorer.score([ScoringRequest("", word, (word,), "", 0) for word in _WORD.findall(" ".join(sentences))])
    return sum(score is not None for (score,) in answers) / len(answers)
