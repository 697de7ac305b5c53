"""Fit both stages of a judge that asks the sentence model. No weight is set by hand: each has the prior mean 0.

Seeded errors are many, and show what the language models' evidence is worth. But only real errors show how often each
kind is made, and by whom. So the features of the kind and of the writer get a second weight, which is added only where
errors are seeded and is then thrown away.
"""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from scripts.fit.estimation import BEHIND, Estimator
from scripts.fit.objective import SEEDED, Objective
from scripts.fit.weights import Weights
from spellchan.decoding.judge import FEATURES, GROUPS

_PENALTY = 0.1  # a prior standard deviation of 2.2
_LAST_PENALTY = 0.5  # and of 1, for weights that only revise the first stage's
_ASKING_MARGIN = 1  # the last stage also learns from edits this far below the odds at which it is asked
_LATE = FEATURES[FEATURES.index("pairs_new") :]  # computed only where the sentence model is asked
# No set has a user's word list, so the first would learn to doubt the listed words too. The second would learn from
# short typos that occur twice, and extend that to short terms that occur all the time.
_MISLEADING = ("from_text", "short_repeats")
EARLY_FEATURES = [name for name in FEATURES if name not in (*_LATE, *_MISLEADING)]
_OF_CONTEXT_MODEL = ("affinity_new", "affinity_old", "poor_fit")
# A text without typos may only have been through another checker, so that must not count against a real-word error.
OF_CLEAN_TEXT = ("noise", "clean_text", "sound_text")
_OF_KIND = """bias channel edits sound_edits first_letter homophone apostrophe confused notorious listed
    misspelling longer shorter last_letter final_s distant reordered noise noisy sound_text clean_text
    short_text haste unclosed prior_new prior_old rare_old mere_rarity shortness"""
# The earlier evidence that the sentence model's scores may make count for more or for less.
_REVISED = """bias fit_new fit_old affinity_new affinity_old prior_new prior_old channel noisy name_like split merge
    stray shortness listed notorious confused jargon echo_new rare_old"""
# Scans are fitted by the page and clean text by the line, so for scans these would only tell the sets apart.
_OF_TYPED_TEXT = ("haste", "unclosed", "short_text")
_OF_SCANS = ("number_old", "number_plain", "name_plain")  # all numbers are one word to the model, as most names are
# A rule's edit stands or falls by how sure the rule is, and by little else.
_OF_RULES = "doubled article particle after_frequent fit_new fit_old unknown_beside jargon dialect pair_repeats"


def fit_first_stage(objective: Objective, judge: Mapping[str, Any]) -> Weights:
    """A non-word that is in doubt goes straight to the sentence model, so its weights leave out the context model."""
    early = [BEHIND, *EARLY_FEATURES]
    prior = {group: _prior(early, group, group != "non_word") for group in GROUPS if group in judge}
    return Estimator(
        objective, prior | {"rule": _prior(_OF_RULES.split(), "rule", False)}, penalty=_PENALTY
    ).fit_sparsely()


def fit_last_stage(
    objective: Objective, first_stage: Weights, least_odds: Mapping[str, float], is_typed: bool
) -> tuple[Weights, float]:
    """The weights for the groups in `least_odds`, which says where the sentence model is asked; and the `certainty`."""
    odds = Estimator(objective, first_stage).odds()
    least = np.array([least_odds.get(group, np.inf) for group in GROUPS])[objective.groups]
    is_asked = (objective.best_of_span(odds - least) >= -_ASKING_MARGIN) & (objective.values["earlier"] != 0)
    names = [BEHIND, *_LATE, *_REVISED.split(), *(_OF_TYPED_TEXT if is_typed else _OF_SCANS)]
    prior = {
        group: _prior(names, group, "affinity_new" in first_stage[group]) | {"earlier": 1.0} for group in least_odds
    }
    estimator = Estimator(objective.narrowed(is_asked, {"earlier": odds}), prior, penalty=_LAST_PENALTY)
    return estimator.fit_sparsely(), estimator.certainty()


def for_real_errors(weights: Weights) -> Weights:
    return {group: {name: own[name] for name in own if SEEDED not in name} for group, own in weights.items()}


def _prior(names: Iterable[str], group: str, has_context_model: bool) -> dict[str, float]:
    """The prior means of these features' weights, and of their second weights."""
    unused = (() if has_context_model else _OF_CONTEXT_MODEL) + (() if group == "non_word" else OF_CLEAN_TEXT)
    names = [name for name in names if name not in unused]
    return dict.fromkeys([*names, *(SEEDED + name for name in names if name in _OF_KIND.split())], 0.0)
