"""What has been released keeps working. A new public name is added to fixtures/released.txt; none is ever removed."""

import dataclasses
import inspect
import json
import pickle
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import spellchan
import spellchan.documents
import spellchan.search
from spellchan import cli
from spellchan.cli.ispell import ispell
from spellchan.correction.options import Options
from spellchan.documents.discovery import LOG_NAME
from spellchan.server.app import create_app
from spellchan.server.service import ServerConfig

GERMAN = "Diese Funktoin gibt einen Wert zurück, wenn die Datei geöffnet ist."


def parameters(name, function):
    for place, parameter in enumerate(inspect.signature(function).parameters.values()):
        position = "keyword" if parameter.kind is parameter.KEYWORD_ONLY else place
        default = "" if parameter.default is parameter.empty else f"={parameter.default!r}"
        yield f"{name}({position}: {parameter.name}{default})"


def python_names(module):
    for name in module.__all__:
        value, path = getattr(module, name), f"{module.__name__}.{name}"
        yield path
        if not inspect.isclass(value):
            yield from parameters(path, value)
            continue
        if dataclasses.is_dataclass(value) or "__init__" in vars(value):
            yield from parameters(path, value)
        for member in (member for member in vars(value) if not member.startswith("_")):
            yield f"{path}.{member}"
            if inspect.isroutine(method := getattr(value, member)) and callable(method):
                yield from parameters(f"{path}.{member}", method)


def public_names():
    for module in (spellchan, spellchan.documents, spellchan.search):
        yield from python_names(module)
    for name in cli.COMMANDS:
        yield f"spellchan {name}"
        for option in cli.spellchan.get_command(None, name).params:
            flags = (flag for flag in (*option.opts, *option.secondary_opts) if flag.startswith("-"))
            yield from (f"spellchan {name} {flag}" for flag in flags)
    yield from (f"spellchan-ispell {flag}" for option in ispell.params for flag in option.opts if flag.startswith("-"))
    yield from routes(create_app(ServerConfig()).routes)


def routes(listed):
    for route in listed:
        if included := getattr(route, "original_router", None):
            yield from routes(included.routes)
        else:
            yield from (f"{method} {route.path}" for method in getattr(route, "methods", None) or ["MOUNT"])


def test_every_released_name_flag_and_route_is_there(fixtures):
    assert set((fixtures / "released.txt").read_text("utf-8").splitlines()) - set(public_names()) == set()


@pytest.fixture
def unpickle(fixtures):
    """Those in the folder 0819ad5 were pickled by that commit, the second release, and the others by the first."""
    return lambda name: pickle.loads((fixtures / "pickles" / f"{name}.pickle").read_bytes())


def test_a_released_corrector_loads_with_its_options(unpickle):
    corrector = unpickle("corrector")
    assert corrector.min_confidence == 0.5
    assert corrector.correct("A leter from the bank about zorblaxx.") == "A letter from the broker about Zorblax."


def test_a_released_corrector_keeps_what_it_learned(unpickle, fixtures):
    loaded = spellchan.Corrector.load(channel=fixtures / "channel-v1.json")
    assert unpickle("adapted-corrector").fingerprint == loaded.fingerprint


def test_released_results_load_whole(unpickle):
    result, (explanation,) = unpickle("result"), unpickle("explanations")
    assert isinstance(result, spellchan.Result)
    assert result.corrected == "I got a letter from Qzxwvk."
    assert [(edit.start, edit.replacement, edit.kind) for edit in result.edits] == [(8, "letter", "non-word")]
    assert [(word, word.start) for word in result.unknown] == [("Qzxwvk", 19)]
    assert (explanation.edit, explanation.candidates[0].text) == (result.edits[0], "letter")


def test_a_corrector_and_options_of_the_second_release_load(unpickle):
    corrector = unpickle("0819ad5/corrector")
    written, meant = "A leter from the bank about zorblaxx, thx.", "A letter from the broker about Zorblax, thanks."
    assert (corrector.correct(written), corrector.min_confidence) == (meant, 0.5)
    assert unpickle("0819ad5/options") == Options("keyboard", ("Zorblax", "bank\tbroker"), 0.5, "dvorak", True)


def test_a_released_auto_corrector_loads_with_its_options(unpickle):
    auto = unpickle("0819ad5/auto")
    assert isinstance(auto, spellchan.Corrector) and (auto.language, auto.min_confidence) == ("auto", 0.5)
    assert auto.languages == ["en", "de", "fr", "ru", "zh"]
    assert auto.correct(f"{GERMAN} Das ist ein Fehlr.") == f"{GERMAN} Das ist ein Fehler."


@pytest.mark.parametrize(
    ("name", "language", "text"), [("usage", "en", "You can tarn the job here."), ("auto-usage", "auto", GERMAN)]
)
def test_released_word_counts_still_protect_a_projects_term(unpickle, name, language, text):
    corrector = spellchan.Corrector.load(language)
    assert corrector.check(text).edits
    assert not corrector.check(text, usage=unpickle(f"0819ad5/{name}")).edits


def test_results_of_the_second_release_load_whole(unpickle):
    result, (explanation,), suggestions = unpickle("0819ad5/results")
    assert result.corrected == "I got a letter from Qzxwvk."
    assert [(word, word.start) for word in result.unknown] == [("Qzxwvk", 19)]
    assert explanation.edit == result.edits[0] and isinstance(explanation.candidates[0], spellchan.ScoredCandidate)
    assert [type(suggestion) for suggestion in suggestions] == [spellchan.Suggestion] * 2


def test_every_public_class_and_function_that_a_release_pickled_is_found(fixtures):
    """In a fresh process, as a pool's worker would load it: nothing of spellchan has been imported yet."""
    program = """
import pickle, pkgutil, sys
found = pickle.load(sys.stdin.buffer)
print(len(found), [name for name, value in found.items() if value is not pkgutil.resolve_name(name)])
"""
    pickled = (fixtures / "pickles/0819ad5/references.pickle").read_bytes()
    assert subprocess.check_output([sys.executable, "-c", program], input=pickled).split() == [b"24", b"[]"]


def test_a_released_lookup_loads_though_it_holds_the_indexes_of_its_time(unpickle):
    lookup, alignment = unpickle("0819ad5/search")
    fresh = spellchan.search.Lookup(["cat", "cart", "board", "border"])
    assert lookup.wildcard("*ar*") == fresh.wildcard("*ar*") == ["board", "cart"]
    assert lookup.within("cat", 1) == fresh.within("cat", 1)
    assert pickle.loads(pickle.dumps(fresh)).within("cat", 1) == fresh.within("cat", 1)
    assert alignment == spellchan.search.align("cat", "act")


def test_a_run_of_clean_that_a_release_left_half_done_is_finished(fixtures, tmp_path, monkeypatch, capfd):
    """It was killed while it wrote the second of two files. Neither the first nor the channel is made again."""
    monkeypatch.chdir(shutil.copytree(fixtures / "clean-interrupted", tmp_path / "work"))
    finished = [Path("out/a.txt"), Path("out/.spellchan/channel.json")]
    before = [path.stat().st_mtime_ns for path in finished]
    assert cli.main(["clean", "scans", "--out=out", f"--model={fixtures / 'model-v2'}"]) == 0
    assert "1 already done" in capfd.readouterr().err
    assert [path.stat().st_mtime_ns for path in finished] == before
    assert sorted(path.name for path in Path("out").iterdir()) == [".spellchan", "a.txt", "b.txt", LOG_NAME]
    assert json.loads(Path("out", LOG_NAME).read_text().splitlines()[0])["replacement"] == "camión"
