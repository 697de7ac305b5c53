"""Rescore the uncertain edits with a model that reads the whole context.

The first pass decodes a text with a wider lattice than usual, and holds its edits instead of choosing among them.
The scorer then scores the uncertain ones, so nothing is ever written that the channel did not propose. Each of those
gets new log odds: a weighted sum of its first log odds, the scorer's scores and some features of the first pass.
The edits are then selected as they are without a second pass.
"""

import math
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from spellchan.decoding.decoder import EditSelector
from spellchan.decoding.pipeline import Components, DecoderInput
from spellchan.decoding.results import DecoderOutput, HeldEdit, SecondPassScores
from spellchan.decoding.usage import Usage
from spellchan.rescoring.candidates import GROUPS, UncertainSpan, uncertain_spans
from spellchan.rescoring.progress import reporter
from spellchan.rescoring.scorers.scorer import CandidateScores, Score, Scorer, ScoringRequest

_REQUESTS_PER_BATCH = 256
_CACHE_SIZE = 10_000
_CLOSE_LOG_ODDS = 2.0  # a probability from 0.12 to 0.88
_MIN_SCORE = -9.0  # below this, a masked model's scores carry no information
_LIKELY_SCORE = -2.0
_MAX_LEAD = 2.0
_MAX_EXTRA_PIECES = 3


class Features(NamedTuple):
    """The second pass's own features. Their names are the keys of its weights in a model's settings."""

    first: float  # the first pass's log odds
    first_beyond: float  # their positive part
    first_trailing: float  # how far they trail those of the best candidate for the same span
    new: float  # the scorer's log10 probability of the candidate in its context
    new_likely: float  # how far that is above _LIKELY_SCORE
    old: float  # as `new`, for the words as written; 0 if they were not scored
    old_likely: float
    lead: float  # new - old, clipped
    best: float  # log10 probability of the scorer's own first choice: how predictable the span is
    trailing: float  # how far new - old trails that of the best candidate for the same span
    new_pieces: float  # the candidate's subwords beyond one; masked together, they seem less likely than they are
    old_pieces: float  # the same for the words as written


class FirstPass(NamedTuple):
    """A text that has been decoded and waits to be rescored."""

    selector: EditSelector
    uncertain: list[UncertainSpan]


class SecondPass:
    """`components` are those with the wider lattice. The settings are described in docs/model-format.md."""

    def __init__(self, components: Components, scorer: Scorer, settings: Mapping[str, Any]) -> None:
        self.components, self.scorer, self.settings = components, scorer, settings
        self._columns = {name: column for column, name in enumerate(components.features)}
        self._cache: dict[ScoringRequest, CandidateScores] = {}

    def decode(self, texts: Sequence[tuple[DecoderInput, Usage | None]], min_confidence: float) -> list[DecoderOutput]:
        """Run both passes. The requests of all the texts are scored in common batches."""
        passes = [self.first_pass(given, usage, min_confidence) for given, usage in texts]
        all_scores = iter(self.scores(passes))
        outputs = []
        for selector, uncertain in passes:
            log_odds = [one.log_odds for one in selector.held]
            noted: list[SecondPassScores | None] = [None] * len(log_odds)
            for span, scores in zip(uncertain, all_scores, strict=False):
                for at, score, features in with_features(selector.held, span, scores):
                    log_odds[at] = self._log_odds(selector.held[at], features)
                    noted[at] = SecondPassScores(score.new, score.old)
            outputs.append(selector.select(min_confidence, log_odds, noted))
        return outputs

    def first_pass(self, given: DecoderInput, usage: Usage | None, min_confidence: float = 1) -> FirstPass:
        decoder, render, min_probability = self.components.decoder, self.components.render, self.settings["least"]
        selector = decoder.hold(
            given.text, min(min_probability, min_confidence), given.protect, given.word_confidences, usage
        )
        return FirstPass(selector, uncertain_spans(given.text, selector.held, render, self.settings, self._is_exempt))

    def scores(self, passes: Sequence[FirstPass]) -> list[CandidateScores]:
        """For each uncertain span, in order. A short window decides most; close calls get a longer one too."""
        spans = [(selector.held, span) for selector, uncertain in passes for span in uncertain]
        found = self._score([span.request for _, span in spans])
        if window := self.settings.get("longer_window"):
            close = [at for at, scores in enumerate(found) if self._is_close(*spans[at], scores)]
            longer = self._score([spans[at][1].request._replace(window=window) for at in close])
            for at, scores in zip(close, longer, strict=True):
                found[at] = scores
        return found

    def _is_close(self, held: Sequence[HeldEdit], span: UncertainSpan, scores: CandidateScores) -> bool:
        scored = with_features(held, span, scores)
        return any(abs(self._log_odds(held[at], features)) < _CLOSE_LOG_ODDS for at, _, features in scored)

    def _score(self, requests: Sequence[ScoringRequest]) -> list[CandidateScores]:
        """Recent scores are cached: texts repeat themselves, and are checked again after a small change."""
        if len(self._cache) > _CACHE_SIZE:
            self._cache = {}  # not cleared, as another thread may be using it
        cache = self._cache
        new = list(dict.fromkeys(request for request in requests if request not in cache))
        for done in range(0, len(new), _REQUESTS_PER_BATCH):
            batch = new[done : done + _REQUESTS_PER_BATCH]
            on_progress = reporter(len(batch), len(new) - done)
            cache.update(zip(batch, self.scorer.score(batch, on_progress), strict=True))
            on_progress(1)
        return [cache[request] for request in requests]

    def _is_exempt(self, held: HeldEdit) -> bool:
        """A scorer judges some edits worse than the first pass does: an article depends on the next word's sound, a
        search query has no context, and a foreign name in Chinese has many right spellings.
        """
        return any(held.features[self._columns[name]] for name in self.settings.get("exempt", ()))

    def _log_odds(self, held: HeldEdit, features: Features) -> float:
        weights, own = self.settings["weights"][GROUPS[held.real_word]], features._asdict()
        return math.fsum(
            weight * (own[name] if name in own else held.features[self._columns[name]])
            for name, weight in weights.items()
        )


def with_features(
    held: Sequence[HeldEdit], span: UncertainSpan, scores: CandidateScores
) -> Iterator[tuple[int, Score, Features]]:
    """Each candidate that the scorer could score, by its index in `held`. The others keep their first log odds."""
    rivals = [(at, held[at].log_odds, score) for at, score in zip(span.held, scores, strict=True) if score]
    if rivals:
        best_log_odds = max(log_odds for _, log_odds, _ in rivals)
        best_lead = max(_lead(score) for _, _, score in rivals)
        for at, log_odds, score in rivals:
            yield at, score, _features(log_odds, score, best_log_odds, best_lead)


def _features(log_odds: float, score: Score, best_log_odds: float, best_lead: float) -> Features:
    new, old = max(score.new, _MIN_SCORE), 0.0 if score.old is None else max(score.old, _MIN_SCORE)
    return Features(
        first=log_odds,
        first_beyond=max(log_odds, 0),
        first_trailing=best_log_odds - log_odds,
        new=new,
        new_likely=max(new - _LIKELY_SCORE, 0),
        old=old,
        old_likely=0 if score.old is None else max(old - _LIKELY_SCORE, 0),
        lead=min(max(new - old, -_MAX_LEAD), _MAX_LEAD),
        best=max(score.best, _MIN_SCORE),
        trailing=best_lead - _lead(score),
        new_pieces=min(score.new_length - 1, _MAX_EXTRA_PIECES),
        old_pieces=min(score.old_length - 1, _MAX_EXTRA_PIECES),
    )


def _lead(score: Score) -> float:
    return max(score.new, _MIN_SCORE) - max(score.old or 0, _MIN_SCORE)
