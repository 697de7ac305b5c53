"""The option `also`, from each front down to the pipeline's configuration, and edits of its kinds on their way out."""

import json
import pickle
import zlib
from dataclasses import replace

import pytest
from starlette.testclient import TestClient

from spellchan import Corrector, OptionError
from spellchan.cli import main
from spellchan.correction import engine
from spellchan.correction.editing import EditBuilder
from spellchan.correction.options import Options
from spellchan.documents.checker import Checker
from spellchan.editors.ispell import IspellSession
from spellchan.model.model import open_model
from spellchan.server.app import create_app
from spellchan.server.service import ServerConfig

TEXT = "I got a letter form my bank."
RUSSIAN = "Он давно рабоатет в крупной компании и очень доволен своей работой."


@pytest.fixture(autouse=True)
def endings(monkeypatch):
    """Typed English has endings: a pipeline that is asked for them gives that kind to all its edits.

    So these tests depend neither on the model's weights nor on what the decoder finds.
    """
    model, assembled, edits = open_model("en"), engine._assembled, EditBuilder.edits
    keyboard = model.settings["channels"]["keyboard"]
    shipped = keyboard["judge"]

    def assemble(config):
        with monkeypatch.context() as patch:
            patch.setitem(keyboard, "judge", shipped)
            return assembled(replace(config, also=()))

    def relabelled(builder):
        asked = builder._engine.config.also == ("endings",)
        return tuple(replace(edit, kind="ending") if asked else edit for edit in edits(builder))

    monkeypatch.setitem(keyboard, "judge", {"ending": {}} | shipped)
    monkeypatch.setattr(engine, "_assembled", assemble)
    monkeypatch.setattr(EditBuilder, "edits", relabelled)
    yield model  # which stays open, and so patched


def kinds(corrector, text=TEXT):
    return [edit.kind for edit in corrector.check(text).edits]


@pytest.mark.parametrize("also", ["endings", ["endings"], ("endings", "endings"), {"endings"}])
def test_one_name_or_several_reach_the_pipeline(also):
    asked = Corrector.load(also=also)
    assert (
        kinds(asked) == kinds(asked.with_words(["Zorblax"])) == kinds(pickle.loads(pickle.dumps(asked))) == ["ending"]
    )
    assert kinds(asked.with_options(also=())) == kinds(Corrector.load()) == ["real-word"]


@pytest.mark.parametrize("also", ["ending", "", ["endings", "commas"], [1], [[]], True, b"endings", {"endings": False}])
def test_anything_else_is_refused_with_the_names(also):
    with pytest.raises(OptionError, match=r"also takes .*endings"):
        Corrector.load(also=also)


@pytest.mark.parametrize(("language", "channel"), [("ru", "keyboard"), ("en", "ocr"), ("auto", "ocr")])
def test_a_model_or_channel_without_endings_says_so(language, channel):
    with pytest.raises(OptionError, match=f"cannot correct endings with the {channel} channel"):
        Corrector.load(language, channel=channel, also="endings")


@pytest.mark.slow
def test_with_auto_it_applies_to_the_languages_that_have_it():
    text = f"{TEXT} It was much longer than the last one, and I did not understand it.\n\n{RUSSIAN}"
    assert kinds(Corrector.load("auto", also="endings"), text) == ["ending", "non-word"]


@pytest.mark.parametrize("language", ["en", "auto"])
def test_it_changes_the_fingerprint(language):
    plain = Corrector.load(language)
    assert plain.with_options(also="endings").fingerprint != plain.fingerprint


def test_without_it_the_fingerprint_is_the_released_one(corrector):
    released = b"Options(channel='keyboard', words=(), min_confidence=None, keyboard=None, informal=False)"
    assert corrector.fingerprint[8:] == f"{zlib.crc32(released):08x}"


def test_options_that_were_pickled_without_it_have_none(fixtures):
    options = pickle.loads((fixtures / "pickles" / "0819ad5" / "options.pickle").read_bytes())
    assert "also" not in vars(options) and options.also == () and options.updated(also="endings").also == ("endings",)
    assert Options("keyboard", (), None, None, False, True).deep is True


@pytest.mark.parametrize(
    ("settings", "flags", "kind"),
    [
        ("", [], "real-word"),
        ("", ["--also", "endings"], "ending"),
        ('also = "endings"', [], "ending"),
        ('also = ["endings"]', ["--also=endings"], "ending"),
    ],
)
def test_check_takes_the_option_or_the_setting_and_sarif_has_a_rule(files, check, settings, flags, kind):
    files({"a.txt": TEXT, "spellchan.toml": settings})
    (run,) = json.loads("".join(check("--output-format=sarif", *flags)[1]))["runs"]
    (result,) = run["results"]
    assert result["ruleId"] == run["tool"]["driver"]["rules"][result["ruleIndex"]]["id"] == kind


@pytest.mark.parametrize("value", ['["commas"]', "true", "[1]", "{endings = true}"])
def test_a_wrong_setting_is_named_with_its_file(files, check, value):
    files({"a.txt": TEXT, "spellchan.toml": f"also = {value}"})
    status, _, message = check()
    assert status == 2 and "spellchan.toml: also takes" in message and "endings" in message


@pytest.mark.parametrize("command", [["correct", TEXT], ["evaluate", "set.tsv"], ["lsp"], ["serve"]])
def test_each_command_refuses_what_it_cannot_do(capsys, command):
    assert main([*command, "--also=endings", "--lang=ru"]) == main([*command, "--also=commas"]) == 2
    unable, unknown = capsys.readouterr().err.splitlines()
    assert "the ru model cannot correct endings" in unable and "'commas' is not one of 'endings', 'capitals'" in unknown


def test_ispells_list_leaves_out_endings(tmp_path):
    session = IspellSession(Checker(Corrector.load(also="endings")), tmp_path / "words")
    assert session.misspelled(TEXT, "") == [] and "& form 1 15: from" in session.answer(TEXT)


def served_kinds(client, **body):
    return [edit["kind"] for edit in client.post("/v1/correct", json={"text": TEXT} | body).json()["edits"]]


@pytest.mark.slow
def test_a_request_asks_for_itself_alone():
    client = TestClient(create_app(ServerConfig()))
    assert served_kinds(client, also=["endings"]) == served_kinds(client, also="endings") == ["ending"]
    assert served_kinds(client) == ["real-word"]
    for body, cause in [
        ({"also": ["commas"]}, "also takes endings or capitals, not 'commas'"),
        ({"also": [1]}, "also takes a list of names: endings"),
        ({"also": "endings", "lang": "ru"}, "the ru model cannot correct endings"),
        ({"also": "endings", "channel": "ocr"}, "cannot correct endings with the ocr channel"),
    ]:
        reply = client.post("/v1/correct", json={"text": TEXT} | body)
        assert reply.status_code == 422 and cause in reply.json()["detail"]


@pytest.mark.slow
def test_the_servers_default_applies_wherever_it_can():
    client = TestClient(create_app(ServerConfig(options={"also": ["endings"]})))
    assert served_kinds(client) == served_kinds(client, lang="auto") == served_kinds(client, deep=False) == ["ending"]
    assert served_kinds(client, also=[]) == ["real-word"]
    assert served_kinds(client, text=RUSSIAN, lang="ru") == ["non-word"]
    assert served_kinds(client, text="It was tbe end.", channel="ocr") == ["non-word"]
    (match,) = client.post("/v2/check", data={"text": TEXT, "language": "en"}).json()["matches"]
    assert match["rule"]["id"] == "SPELLCHAN_CONTEXT"
