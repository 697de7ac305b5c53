import json

import pytest

from spellchan import Corrector
from spellchan.chinese.judge import FEATURES as HAN_FEATURES
from spellchan.decoding.judge import FEATURES, GROUPS, Weights
from spellchan.model.folder import locate, shipped_languages
from spellchan.scanned.judge import FEATURES as SCAN_FEATURES

SETTINGS = [json.loads((locate(language) / "settings.json").read_bytes()) for language in shipped_languages()]


def weighted(script, channels):
    """The features to which some shipped model gives a weight."""
    judges = [
        settings["channels"][channel]["judge"]
        for settings in SETTINGS
        for channel in channels
        if settings.get("script", "alphabet") == script
    ]
    stages = [stage for judge in judges for stage in (judge, judge.get("sentence", {}))]
    return {name for stage in stages for group in GROUPS for name in stage.get(group, ())} - {"behind"}


def traced(text, language="en", channel="keyboard"):
    """The named features of each edit that the judge scores, by its replacement."""
    components, trace = Corrector.load(language, channel=channel)._engine.components, []
    components.decoder.decode(text, 1, trace=trace)
    return {edit.text: dict(zip(components.features, edit.features, strict=True)) for edit in trace}


def test_every_weight_has_a_feature_and_every_feature_a_weight():
    assert weighted("alphabet", ["keyboard"]) <= set(FEATURES)
    # The first three are kept for models that users have stored, and the second pass exempts the last.
    unweighted = {"in_title", "bare_name", "short_first", "particle"}
    assert weighted("alphabet", ["keyboard", "ocr"]) | unweighted == set(SCAN_FEATURES)
    assert weighted("han", ["keyboard", "ocr"]) == set(HAN_FEATURES)


def test_each_value_comes_under_its_name():
    typed = traced("It is in thehouse.")["the house"]
    assert (typed["bias"], typed["split"], typed["merge"], typed["shortness"]) == (1, 1, 0, 0.5)
    scanned = traced("He went into the hou5e at night.", channel="ocr")["house"]
    assert (scanned["bias"], scanned["number_new"], scanned["stray"]) == (1, 0, 0)
    assert scanned["number_sound"] == scanned["sound_text"] > 0
    assert scanned["sound_channel"] == pytest.approx(scanned["sound_text"] * scanned["channel"])
    chinese = traced("我今天很高心。", "zh")["兴"]
    assert (chinese["bias"], chinese["two_changes"], chinese["unpunctuated"]) == (1, 0, 0)


def test_more_features_than_a_vector_holds_are_refused():
    with pytest.raises(ValueError, match="more features"):
        Weights({}, {}, 0, 0, names=[str(number) for number in range(200)])
