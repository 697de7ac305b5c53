"""Fit both stages of a judge that asks the sentence model. No weight is set by hand: in English each has the prior
mean 0, and in the other languages, which have few real errors to learn from, that of a newly trained language.

Seeded errors are many, and show what the language models' evidence is worth. But only real errors show how often each
kind is made, and by whom. So the features of the kind and of the writer get a second weight, which is added only where
errors are seeded and is then thrown away.
"""

from collections.abc import Collection, Iterable, Mapping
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
# Where real errors are too few to give the rate of errors in a document, the seeded rate stands for it.
_OF_SLIP = """channel edits sound_edits listed misspelling longer shorter final_s reordered
    distance typed_alike looks_alike same_phonetic"""
# The earlier evidence that the sentence model's scores may make count for more or for less.
_REVISED = """bias fit_new fit_old affinity_new affinity_old prior_new prior_old channel noisy name_like split merge
    stray shortness listed notorious confused jargon echo_new rare_old gain margin rarity_new rarity_old in_name
    in_foreign_name single_new two_changes"""
# Scans are fitted by the page and clean text by the line, so for scans these would only tell the sets apart.
OF_TYPED_TEXT = ("haste", "unclosed", "short_text")
OF_SCANS = ("number_old", "number_plain", "name_plain")  # all numbers are one word to the model, as most names are
# A rule's edit stands or falls by how sure the rule is, and by little else.
_OF_RULES = "doubled article particle after_frequent fit_new fit_old unknown_beside jargon dialect pair_repeats"


def fit_first_stage(objective: Objective, judge: Mapping[str, Any]) -> Weights:
    """A non-word that is in doubt goes straight to the sentence model, so its weights leave out the context model."""
    early = [BEHIND, *EARLY_FEATURES]
    prior = {group: _prior(early, group, group != "non_word") for group in GROUPS if group in judge}
    return Estimator(
        objective, prior | {"rule": _prior(_OF_RULES.split(), "rule", False)}, penalty=_PENALTY
    ).fit_sparsely()


def fit_from_prior(objective: Objective, prior: Weights, pinned: Collection[str]) -> Weights:
    """The first stage of a language other than English."""
    with_seeded = {
        group: means | {SEEDED + name: 0.0 for name in means if name in _OF_SLIP.split() and name not in pinned}
        for group, means in prior.items()
    }
    return Estimator(objective, with_seeded, pinned).fit()


def fit_last_stage(
    objective: Objective, first_stage: Weights, least_odds: Mapping[str, float], further: Iterable[str] | None
) -> tuple[Weights, float]:
    """The weights for the groups in `least_odds`, which says where the sentence model is asked; and the `certainty`.

    Besides the features of that stage and the usual ones to revise, the `further` ones get a weight. Only English
    has such, and enough real errors to give the rate of each kind.
    """
    odds = Estimator(objective, first_stage).odds()
    least = np.array([least_odds.get(group, np.inf) for group in GROUPS])[objective.groups]
    is_asked = (objective.best_of_span(odds - least) >= -_ASKING_MARGIN) & (objective.values["earlier"] != 0)
    features = list(objective.features)
    late = features[features.index("earlier") :] if "gain" in features else _LATE
    names = [BEHIND, *late, *(name for name in _REVISED.split() if name in features), *(further or ())]
    prior = {
        group: _prior(names, group, "affinity_new" in first_stage[group], _OF_KIND if further else _OF_SLIP)
        | {"earlier": 1.0}
        for group in least_odds
    }
    estimator = Estimator(objective.narrowed(is_asked, {"earlier": odds}), prior, penalty=_LAST_PENALTY)
    return estimator.fit_sparsely(), estimator.certainty()


def fitted_cascade(
    objective: Objective, judge: Mapping[str, Any], first_stage: Weights, further: Iterable[str] | None = None
) -> dict[str, Any]:
    """The judge's settings with this first stage, and with a last stage fitted to it if the sentence model is asked."""
    fitted = {**judge, **for_real_errors(first_stage)}
    if objective.values["earlier"].any():
        last, certainty = fit_last_stage(objective, first_stage, judge["sentence"]["least_odds"], further)
        fitted |= {"sentence": judge["sentence"] | for_real_errors(last), "certainty": certainty}
    return fitted


def for_real_errors(weights: Weights) -> Weights:
    return {group: {name: own[name] for name in own if SEEDED not in name} for group, own in weights.items()}


def _prior(names: Iterable[str], group: str, has_context_model: bool, twofold: str = _OF_KIND) -> dict[str, float]:
    """The prior means of these features' weights, and of their second weights."""
    unused = (() if has_context_model else _OF_CONTEXT_MODEL) + (() if group == "non_word" else OF_CLEAN_TEXT)
    names = [name for name in names if name not in unused]
    return dict.fromkeys([*names, *(SEEDED + name for name in names if name in twofold.split())], 0.0)
