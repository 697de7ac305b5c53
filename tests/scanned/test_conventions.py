"""The rules for scans that depend on a language's spelling come from its model."""

import json
import shutil

import pytest

from spellchan import Corrector
from spellchan.model.folder import SETTINGS, locate, write_manifest
from spellchan.model.model import open_model
from spellchan.scanned.conventions import ScanConventions
from spellchan.scanned.tokens import ScanTokenizer
from spellchan.text.tokens import NUMBER_TOKEN

OLD = "And hee said that they doe not {} the trueth, for it is verie hard to finde."
EXAMPLES = {
    "possessive": ("It was the turnpikc's gate.", "It was the turnpike's gate."),
    "plural": ("See tbe Tables I and tbe rest.", "See the Tables I and the rest."),
    "old_final_letter": (OLD.format("kuowe"), OLD.format("knowe")),
    "ordinals": ("It was on the 21stday of May.", "It was on the 21st day of May."),
    "capital_words": ("He said thati was there.", "He said that I was there."),
    "bar_may_be_word": ("| think we should go.", "I think we should go."),
    "misread_capitals": ("Go home. lf you say so.", "Go home. If you say so."),
    "misread_contractions": ("l'll call you.", "I'll call you."),
}


@pytest.fixture(scope="module")
def english():
    return open_model("en").settings["scan_conventions"]


@pytest.fixture(scope="module")
def scanner_with(tmp_path_factory):
    """The English model with other conventions."""
    folder = shutil.copytree(locate("en"), tmp_path_factory.mktemp("conventions") / "en")
    settings = json.loads((folder / SETTINGS).read_bytes())

    def load(conventions):
        (folder / SETTINGS).unlink()  # an earlier corrector may still have it mapped
        (folder / SETTINGS).write_text(json.dumps(settings | {"scan_conventions": conventions}))
        write_manifest(folder)
        return Corrector.load(folder, channel="ocr")

    return load


@pytest.mark.slow
@pytest.mark.parametrize("key", EXAMPLES)
def test_a_rule_is_off_in_a_model_that_leaves_it_out(scanner, scanner_with, english, key):
    seen, meant = EXAMPLES[key]
    assert scanner.correct(seen) == meant
    assert scanner_with({name: value for name, value in english.items() if name != key}).correct(seen) != meant


def test_an_empty_section_turns_off_only_these_rules(scanner_with):
    assert scanner_with({}).correct("| think tbe rneeting is over.").endswith("think the meeting is over.")


@pytest.mark.parametrize(("units", "is_number"), [(["mph"], True), (["knots"], False), (["m.h", "("], False)])
def test_digits_with_one_of_the_long_units_are_a_number(units, is_number):
    tokenizer = ScanTokenizer(open_model("en").settings | {"scan_conventions": {"long_units": units}})
    ((words, _),) = tokenizer.tokenize("at 5mph now").sentences()
    assert (NUMBER_TOKEN in words) == is_number


def test_every_stored_model_with_an_alphabet_gets_the_defaults(fixtures, english):
    assert english.keys() == set(ScanConventions._fields)
    for model in ("de", "fr", "ru", fixtures / "model-v1", fixtures / "model-v2"):
        assert open_model(model).settings["scan_conventions"] == english
    assert "scan_conventions" not in open_model("zh").settings
