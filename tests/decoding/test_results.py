import pytest

from spellchan import Corrector
from spellchan.decoding.results import DecodedEdit, DecoderOutput, Replacement, SecondPassScores

TEXT = "I got a leter from Zqxvrk today."


@pytest.fixture(scope="module")
def decoder():
    return Corrector.load()._engine.components.decoder


def test_each_field_holds_what_its_name_says(decoder):
    """The decoder fills the tuples by position, so nothing else ties its order to theirs."""
    output = decoder.decode(TEXT, 0.5)
    (edit,) = output.edits
    best = edit.replacements[0]
    assert (type(output), type(edit), type(best)) == (DecoderOutput, DecodedEdit, Replacement)
    assert (len(edit), len(best)) == (len(DecodedEdit._fields), len(Replacement._fields))
    assert [TEXT[start:end] for start, end in output.unknown] == ["Zqxvrk"]
    assert (TEXT[edit.start : edit.end], edit.kind, edit.initial) == ("leter", "non-word", False)
    assert (best.text, best.is_name, best.second_pass) == ("letter", False, None)
    assert edit.old_lm_score < best.lm_score < 0 < best.channel_cost
    assert 0.9 < best.probability <= 1


def test_held_edits_are_selected_by_their_new_log_odds(decoder):
    selector = decoder.hold(TEXT, 0.001)
    log_odds, unscored = [held.log_odds for held in selector.held], [None] * len(selector.held)
    assert [edit.span for edit in selector.select(0.5, log_odds, unscored).edits] == [(8, 13)]
    assert selector.select(0.5, [-9] * len(log_odds), unscored).edits == []
    scores = SecondPassScores(new=-1, old=-5)
    assert selector.select(0.5, log_odds, [scores] * len(log_odds)).edits[0].replacements[0].second_pass == scores
    with pytest.raises(ValueError, match="each held edit"):
        selector.select(0.5, [], [])
