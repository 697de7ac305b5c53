"""Old spelling stays, and the misreadings within it are mended."""

import json
import re

import pytest

from spellchan import Corrector

ENGLISH = (
    "The kyng wolde not haue vs goe vnto the citie, for he sayd that euery man shoulde loue hys neighbour, "
    "and that thou must giue thy {} to hym that hath none, and neuer aske for it againe."
)
FRENCH = (
    "Il y auoit vne femme qui viuoit auec son mary dans vn village, et elle ne vouloit iamais estre "
    "sans luy, parce qu'il sçauoit tousiours trouuer les {} qui luy estoient necessaires."
)


@pytest.fixture(scope="module")
def prose(fixtures):
    return (fixtures / "prose.txt").read_text("utf-8")


@pytest.fixture(scope="module")
def french_scanner():
    return Corrector.load("fr", channel="ocr")


@pytest.mark.parametrize("seen", ["house", "houſe", "houfe", "bouse"])
def test_old_english_stays_and_its_misreadings_go(scanner, seen):
    text = ENGLISH.format(seen)
    assert scanner.adapt([text]).correct(text) == ENGLISH.format("house")


@pytest.mark.parametrize("seen", ["choses", "choſes", "chofes"])
def test_old_french_stays_and_its_misreadings_go(french_scanner, seen):
    text = FRENCH.format(seen)
    assert french_scanner.adapt([text]).correct(text) == FRENCH.format("choses")


def test_an_old_passage_needs_no_adaptation(scanner):
    assert scanner.correct(ENGLISH.format("houfe")) == ENGLISH.format("house")


def test_a_misreading_is_no_old_form_of_an_abbreviation(scanner):
    assert scanner.correct(ENGLISH.format("house").replace("the citie", "tbe citie")) == ENGLISH.format("house")


def test_one_such_form_in_a_modern_text_is_a_misreading(scanner):
    assert scanner.correct("Tbe work was done vnder tlie bridge.") == "The work was done under the bridge."


def test_an_orthography_that_no_model_lists_is_learned_and_saved(scanner, prose, tmp_path):
    printed = re.sub(r"\bwh", "quh", prose * 4 + "Whose wheel is white, and whether the whole wheat is whose. " * 3)
    assert scanner.correct(printed) != printed
    scanner.adapt([printed]).save_channel(tmp_path / "channel.json")
    assert json.loads((tmp_path / "channel.json").read_bytes())["spellings"]
    reused = Corrector.load(channel=tmp_path / "channel.json")
    assert reused.correct(printed) == printed
    assert reused.correct("They said tbat the quhite rnan was there.") == "They said that the quhite man was there."
