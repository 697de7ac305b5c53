"""The fitting recovers weights that are known, from examples drawn with them."""

import numpy as np
import pytest

from scripts.fit.cascade import for_real_errors
from scripts.fit.datasets import SetOptions
from scripts.fit.error_injection import NO_ERRORS, ErrorInjector, ErrorRates
from scripts.fit.estimation import Estimator
from scripts.fit.objective import SEEDED, LabelledEdit, Objective
from spellchan.documents.document import Document
from spellchan.model.model import open_model
from spellchan.text.splicing import spliced

FEATURES = ("bias", "fit_new", "noise")
PRIOR = {"non_word": dict.fromkeys(FEATURES, 0.0)}


def examples(options, bias=-2.0, seed=0):
    """Sites of two rival edits. `noise` has no effect."""
    rng, candidates = np.random.default_rng(seed), []
    for site in range(4000):
        features = np.c_[np.ones(2), rng.normal(size=(2, 2))]
        odds = np.exp([*(features @ [bias, 1.5, 0]), 0])
        right = rng.choice(3, p=odds / odds.sum()) if rng.random() >= options.unmarked else 2
        candidates += [LabelledEdit(site, site + 1, at == right, 0, features[at]) for at in range(2)]
    return [(candidates, options)]


@pytest.mark.parametrize("unmarked", [0, 0.4])
def test_the_true_weights_are_found_though_some_errors_are_unmarked(unmarked):
    fitted = Estimator(Objective.of(FEATURES, examples(SetOptions(1, unmarked))), PRIOR).fit()
    assert fitted["non_word"] == pytest.approx({"bias": -2, "fit_new": 1.5, "noise": 0}, abs=0.2)


def test_a_useless_feature_is_dropped():
    fitted = Estimator(Objective.of(FEATURES, examples(SetOptions())), PRIOR).fit_sparsely()
    assert set(fitted["non_word"]) == {"bias", "fit_new"}


def test_the_rate_at_which_errors_are_seeded_does_not_decide_the_bias():
    objective = Objective.of(FEATURES, examples(SetOptions()) + examples(SetOptions(seeding=1), bias=0, seed=1))
    fitted = Estimator(objective, {"non_word": PRIOR["non_word"] | {SEEDED + "bias": 0}}).fit()
    assert for_real_errors(fitted)["non_word"] == pytest.approx({"bias": -2, "fit_new": 1.5, "noise": 0}, abs=0.2)


@pytest.mark.slow
def test_seeded_errors_can_be_undone_and_leave_code_alone(corrector, fixtures):
    text = (fixtures / "prose.txt").read_text("utf-8") + "\n\nWe set up `the code of this` to log in.\n"
    injector, document = ErrorInjector(corrector, open_model("en")), Document.of(text, "a.md")
    noisy, errors = injector.inject(document, ErrorRates().times(100, 100))
    assert len(errors) > 30
    assert "`the code of this`" in noisy
    assert spliced(noisy, [(*span, error.meant) for span, error in errors.items()]) == text
    assert ErrorInjector(corrector, open_model("en")).inject(document, NO_ERRORS) == (text, {})
