"""The cells of a table, and informal forms with several meanings."""

import numpy as np
import pytest

from spellchan import InputError


@pytest.mark.parametrize("jobs", [1, pytest.param(2, marks=pytest.mark.slow)])
@pytest.mark.parametrize("missing", [None, float("nan"), np.float32("nan")])
def test_a_missing_value_passes_through(corrector, missing, jobs):
    first, gap, last = corrector.correct_many([missing, "A leter.", missing], jobs)
    assert (first is missing, gap, last is missing) == (True, "A letter.", True)
    kept, with_keywords, result = corrector.check_many([missing, (missing, {"protect": []}), "A leter."])
    assert (kept is missing, with_keywords is missing, result.corrected) == (True, True, "A letter.")
    assert corrector.survey([missing, "A word"]).word_count == 2


def test_pandas_own_values(corrector):
    pd = pytest.importorskip("pandas")
    assert next(corrector.correct_many(pd.Series([None], dtype="string"))) is pd.NA
    with pytest.raises(InputError, match="give it one column"):
        corrector.correct_many(pd.DataFrame({"leter": ["A leter."]}))


@pytest.mark.parametrize(
    ("value", "message"), [(5, "not int$"), (2.5, "not float$"), (["a"], "not list$"), (b"a", "decode bytes first")]
)
def test_the_message_is_true_of_the_type(corrector, value, message):
    for method in (corrector.correct_many, corrector.check_many):
        with pytest.raises(InputError, match=message):
            list(method([value]))


@pytest.mark.parametrize(
    ("text", "full"),
    [
        ("ur a lifesaver", "you're a lifesaver"),
        ("Is this ur dog?", "Is this your dog?"),
        ("Ur gonna love it", "You're going to love it"),
        ("thx for ur help", "thanks for your help"),
        ("I wanna cookie, and I wanna go.", "I want a cookie, and I want to go."),
    ],
)
def test_the_context_chooses_the_full_form(corrector, text, full):
    assert corrector.with_options(informal=True).correct(text) == full
