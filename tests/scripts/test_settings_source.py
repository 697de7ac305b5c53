"""A shipped model's settings.json is the one source of its settings."""

import json
import shutil
import sys
from pathlib import Path

import pytest

from scripts.fit import weights
from scripts.generate import manifest
from scripts.recipes.settings import COMPUTED, source_settings
from spellchan.errors import ModelError
from spellchan.model.folder import SETTINGS, locate, shipped_languages
from spellchan.model.model import open_model

ROOT = Path(__file__).parents[2]
PRIORS = json.loads(weights.PRIORS.read_bytes())


def stored(language):
    return json.loads((locate(language) / SETTINGS).read_bytes())


def leaves(settings, prefix=""):
    found = {}
    for key, value in settings.items():
        found |= leaves(value, f"{prefix}{key}.") if isinstance(value, dict) else {prefix + key: value}
    return found


@pytest.fixture
def small_model(tmp_path):
    return Path(shutil.copytree(ROOT / "tests/fixtures/model-v2", tmp_path / "model"))


def test_the_scripts_keep_no_settings_of_their_own():
    assert list(ROOT.glob("scripts/**/*.json")) == [weights.PRIORS]


@pytest.mark.parametrize("language", shipped_languages())
def test_a_recipe_starts_from_the_shipped_settings_but_for_what_it_computes(language):
    shipped = leaves(stored(language))
    kept = {path for path in shipped if not any(f"{path}.".startswith(f"{key}.") for key in COMPUTED[language])}
    assert leaves(source_settings(language)) == {path: shipped[path] for path in kept}


@pytest.mark.parametrize("language", shipped_languages())
def test_no_addition_repeats_a_shipped_setting(language):
    additions = json.loads((ROOT / "spellchan/model/additions.json").read_bytes()).get(language, {})
    assert not leaves(additions).keys() & leaves(stored(language)).keys()


@pytest.mark.parametrize(("language", "channel"), [(name, channel) for name in PRIORS for channel in PRIORS[name]])
def test_the_priors_cover_the_fitted_weights_and_repeat_no_pinned_one(language, channel):
    is_any = language == weights.ANY
    judge = weights.starting_judge(channel) if is_any else stored(language)["channels"][channel]["judge"]
    prior, pinned = weights.prior_weights(language, channel, judge)
    for group in weights.GROUPS:
        assert prior[group].keys() == judge[group].keys()
        assert not PRIORS[language][channel][group].keys() & set(pinned)


def test_fitted_weights_go_into_the_model_which_still_opens(small_model):
    weights.save_weights(small_model, ("channels", "keyboard", "judge", "non_word"), {"bias": 1.25})
    assert open_model(small_model).settings["channels"]["keyboard"]["judge"]["non_word"]["bias"] == 1.25


def test_edited_settings_open_once_the_manifest_is_updated_and_wrong_ones_are_refused(small_model, monkeypatch, capsys):
    monkeypatch.setattr(sys, "argv", ["manifest", str(small_model)])
    path = small_model / SETTINGS
    settings = json.loads(path.read_bytes())
    path.write_text(json.dumps(settings | {"unseen_mass": -3}))
    with pytest.raises(ModelError, match=SETTINGS):
        open_model(small_model)
    manifest.main()
    assert open_model(small_model).settings["unseen_mass"] == -3
    path.write_text(json.dumps(settings | {"unseen_mass": "little"}))
    with pytest.raises(SystemExit):
        manifest.main()
    assert "'unseen_mass' has a value of the wrong kind" in capsys.readouterr().err
