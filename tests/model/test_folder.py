import json
import pickle
import shutil

import pytest

from spellchan import Corrector, ModelError
from spellchan.model.folder import locate

FILES = ["settings.json", "lexicon.tables", "channels.tables", "words.klm", "letters.klm", "context.tables"]


@pytest.fixture
def model(fixtures, tmp_path):
    return shutil.copytree(fixtures / "model-v1", tmp_path / "model")


def test_a_model_of_format_1_opens_whole(model):
    corrector = Corrector.load(model)
    assert corrector.correct("I got a leter form my bank.") == "I got a letter from my bank."
    assert corrector.with_options(channel="ocr").correct("a letter frorn my bank") == "a letter from my bank"


@pytest.mark.parametrize("name", FILES)
@pytest.mark.parametrize("fault", ["missing", "truncated", "altered"])
def test_a_damaged_file_is_named(model, name, fault):
    Corrector.load(model)
    data = (model / name).read_bytes()
    (model / name).unlink()
    if fault != "missing":
        middle = len(data) // 2
        rest = bytes([data[middle] ^ 1]) + data[middle + 1 :] if fault == "altered" else b""
        (model / name).write_bytes(data[:middle] + rest)
    with pytest.raises(ModelError, match=f"{name} is {fault}"):
        Corrector.load(model)


@pytest.mark.parametrize(
    ("manifest", "cause"),
    [
        ('{"format": 5}', "upgrade"),
        ("{", "damaged"),
        ("[]", "damaged"),
        ('{"format": 1, "files": {}}', "does not list"),
    ],
)
def test_a_bad_manifest_is_explained(model, manifest, cause):
    (model / "manifest.json").write_text(manifest)
    with pytest.raises(ModelError, match=cause):
        Corrector.load(model)


def test_a_missing_model_is_explained(tmp_path):
    with pytest.raises(ModelError, match="shipped: de, en"):
        Corrector.load("xx")
    with pytest.raises(ModelError, match="no manifest"):
        Corrector.load(tmp_path)


def test_a_pickle_refuses_another_model(model):
    pickled = pickle.dumps(Corrector.load(model))
    manifest = json.loads((model / "manifest.json").read_text())
    del manifest["files"]["context.tables"]
    (model / "manifest.json").write_text(json.dumps(manifest))
    with pytest.raises(ModelError, match="pickled"):
        pickle.loads(pickled)


def test_the_english_model_is_whole_and_credited(corrector):
    assert len(corrector._engine.model.lexicon) >= 140_000
    assert all(
        name in (locate("en") / "NOTICE").read_text("utf-8") for name in ("wordfreq", "scowl", "pocketsphinx", "GloVe")
    )
