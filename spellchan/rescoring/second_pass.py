"""Judge the doubtful edits again, with the scores of a model that reads the whole context.

The first pass drafts a text on a wider lattice. Where it is in doubt, the model scores the candidates that it offers,
so nothing is written that the channel did not propose. A weighted sum of the first odds, those scores and some of the
first features gives each candidate new log odds, and the draft is settled with them as any other is.
"""

import math
from collections.abc import Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

from spellchan.decoding.draft import Draft
from spellchan.decoding.pipeline import Components, DecoderInput
from spellchan.decoding.usage import Usage
from spellchan.rescoring.candidates import GROUPS, Candidate, Doubt, find_doubts
from spellchan.rescoring.progress import reporter
from spellchan.rescoring.scorers.scorer import CandidateScores, Score, Scorer, ScoringRequest

if TYPE_CHECKING:
    from spellchan.decoding.pipeline import Findings

FEATURES = {
    "first": "the first pass's log odds",
    "first_beyond": "those beyond even",
    "first_trailing": "how far they trail those of a rival for the same words",
    "new": "the model's log10 probability of the new words here",
    "new_likely": "how far that is above one in a hundred",
    "old": "the same for the words as written, if they are real ones",
    "old_likely": "how far that is above one in a hundred",
    "lead": "new less old, within 2 either way",
    "best": "log10 probability of the model's own choice: how little room the context leaves",
    "trailing": "how far new less old trails that of a rival",
    "new_pieces": "the tokens of the new words beyond one: masked together, they seem less likely than they are",
    "old_pieces": "the same for the words as written",
}

Evidence = dict[str, float]  # the values of those, in order

_QUESTIONS_AT_ONCE = 256
_MOST_REMEMBERED = 10_000
_CLOSE_ODDS = 2.0  # a probability from 0.12 to 0.88
_LEAST_SCORE = -9.0  # below this a masked model's scores tell nothing more
_LIKELY_SCORE = -2.0
_GREAT_LEAD = 2.0
_MOST_PIECES = 3


class Hearing(NamedTuple):
    """A text between the two passes."""

    draft: Draft
    candidates: list[Candidate]
    doubts: list[Doubt]


class SecondPass:
    """`parts` are those with the wider lattice. The settings are described in docs/model-format.md."""

    def __init__(self, components: Components, scorer: Scorer, settings: Mapping[str, Any]) -> None:
        self.components, self.scorer, self.settings = components, scorer, settings
        self._columns = {name: column for column, name in enumerate(components.features)}
        self._answers: dict[ScoringRequest, CandidateScores] = {}

    def find(self, texts: Sequence[tuple[DecoderInput, Usage | None]], min_confidence: float) -> list["Findings"]:
        hearings = [self.hear(given, usage, min_confidence) for given, usage in texts]
        answers = iter(self.answers(hearings))
        findings = []
        for hearing in hearings:
            odds = [candidate.odds for candidate in hearing.candidates]
            scores: list[Score | None] = [None] * len(odds)
            for doubt, answer in zip(hearing.doubts, answers, strict=False):
                for at, score, evidence in described(hearing.candidates, doubt, answer):
                    odds[at], scores[at] = self._odds(hearing.candidates[at], evidence), score
            findings.append(hearing.draft.settle(min_confidence, odds, scores))
        return findings

    def hear(self, given: DecoderInput, usage: Usage | None, min_confidence: float = 1) -> Hearing:
        least = min(self.settings["least"], min_confidence)
        draft = self.components.decoder.draft(given.text, least, given.protect, given.word_confidences, usage)
        candidates = list(map(Candidate._make, draft.candidates))
        doubts = find_doubts(given.text, candidates, self.components.render, self.settings, self._is_exempt)
        return Hearing(draft, candidates, doubts)

    def answers(self, hearings: Sequence[Hearing]) -> list[CandidateScores]:
        """For each of their doubts. A short window settles most, and a close call is read again with a longer one."""
        doubts = [(hearing.candidates, doubt) for hearing in hearings for doubt in hearing.doubts]
        answers = self._ask([doubt.question for _, doubt in doubts])
        if window := self.settings.get("longer_window"):
            close = [at for at, answer in enumerate(answers) if self._is_close(*doubts[at], answer)]
            longer = self._ask([doubts[at][1].question._replace(window=window) for at in close])
            for at, answer in zip(close, longer, strict=True):
                answers[at] = answer
        return answers

    def _is_close(self, candidates: Sequence[Candidate], doubt: Doubt, answer: CandidateScores) -> bool:
        scored = described(candidates, doubt, answer)
        return any(abs(self._odds(candidates[at], evidence)) < _CLOSE_ODDS for at, _, evidence in scored)

    def _ask(self, questions: Sequence[ScoringRequest]) -> list[CandidateScores]:
        """Recent answers are remembered: texts repeat themselves, and are checked again after a small change."""
        if len(self._answers) > _MOST_REMEMBERED:
            self._answers = {}  # not cleared, as another thread may be using it
        answers = self._answers
        new = list(dict.fromkeys(question for question in questions if question not in answers))
        for done in range(0, len(new), _QUESTIONS_AT_ONCE):
            some = new[done : done + _QUESTIONS_AT_ONCE]
            advance = reporter(len(some), len(new) - done)
            answers.update(zip(some, self.scorer.score(some, advance), strict=True))
            advance(1)
        return [answers[question] for question in questions]

    def _is_exempt(self, candidate: Candidate) -> bool:
        """Some edits a model judges worse than the first pass does: an article goes by the next word's sound, a
        bare query has no context to read, and a foreign name in Chinese has many right spellings.
        """
        return any(candidate.features[self._columns[name]] for name in self.settings.get("exempt", ()))

    def _odds(self, candidate: Candidate, own: Evidence) -> float:
        weights = self.settings["weights"][GROUPS[candidate.real_word]]
        return math.fsum(
            weight * (own[name] if name in own else candidate.features[self._columns[name]])
            for name, weight in weights.items()
        )


def described(
    candidates: Sequence[Candidate], doubt: Doubt, answer: CandidateScores
) -> Iterator[tuple[int, Score, Evidence]]:
    """Each of the doubt's candidates that the model could score. The others keep their odds."""
    rivals = [(at, candidates[at].odds, score) for at, score in zip(doubt.candidates, answer, strict=True) if score]
    for at, odds, score in rivals:
        best_odds, best_lead = max(rival[1] for rival in rivals), max(_lead(rival[2]) for rival in rivals)
        yield at, score, _evidence(odds, score, best_odds, best_lead)


def _evidence(odds: float, score: Score, best_odds: float, best_lead: float) -> Evidence:
    new, old = max(score.new, _LEAST_SCORE), 0.0 if score.old is None else max(score.old, _LEAST_SCORE)
    return {
        "first": odds,
        "first_beyond": max(odds, 0),
        "first_trailing": best_odds - odds,
        "new": new,
        "new_likely": max(new - _LIKELY_SCORE, 0),
        "old": old,
        "old_likely": 0 if score.old is None else max(old - _LIKELY_SCORE, 0),
        "lead": min(max(new - old, -_GREAT_LEAD), _GREAT_LEAD),
        "best": max(score.best, _LEAST_SCORE),
        "trailing": best_lead - _lead(score),
        "new_pieces": min(score.new_length - 1, _MOST_PIECES),
        "old_pieces": min(score.old_length - 1, _MOST_PIECES),
    }


def _lead(score: Score) -> float:
    return max(score.new, _LEAST_SCORE) - max(score.old or 0, _LEAST_SCORE)
