"""What a Hunspell dictionary says besides its words: ICONV, OCONV, IGNORE and NOSUGGEST."""

import random
import shutil

import pytest
from languages import rejected_by_hunspell

from spellchan import Corrector
from spellchan.search import Index, update_index
from spellchan.training.options import TrainingOptions, TrainingProgress
from spellchan.training.train import train

pytestmark = pytest.mark.slow

COMMON = (
    "de het een en van in op met voor niet huis boom water straat kind boek groot klein wij zij kaș bij mijn rotzak"
)
AFFIXES = """SET UTF-8
ICONV 3
ICONV ’ '
ICONV ij ĳ
ICONV ş ș
OCONV 1
OCONV ĳ ij
IGNORE \u0331
NOSUGGEST N
COMPOUNDFLAG C
SFX S Y 2
SFX S 0 en [^f]
SFX S ĳf ĳven ĳf
PFX P Y 1
PFX P ĳ verĳ ĳ
"""
STEMS = "schĳf/S ĳzel/P be\u0331rg/S tuin/C deur/C lamp/C klote/NC rotzak/NS sukkèl/NS"
RIGHT = "schijf schĳf schijven verijzel kaş kaș berg bergen be\u0331rgen bo\u0331om rotzaken klotetuin tuindeur"
WRONG = "schijfen schif verzel brg"


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder, rng, said = tmp_path_factory.mktemp("nl"), random.Random(0), []
    stems = [*COMMON.replace("ij", "ĳ").split()[:-1], *STEMS.split(), "a" * 5000]
    (folder / "nl.dic").write_text("\n".join([str(len(stems)), *stems]), "utf-8")
    (folder / "nl.aff").write_text(AFFIXES + f"SFX L Y 1\nSFX L 0 {'b' * 5000} .\n", "utf-8")
    lines = (" ".join(rng.choices([*COMMON.split(), "wa\u0331ter"], k=9)) + ".\n" for _ in range(300))
    (folder / "corpus.txt").write_text("".join(lines), "utf-8")
    options = TrainingOptions([folder / "corpus.txt"], folder / "model", "nl", dictionary=folder / "nl.dic")
    train(options, TrainingProgress(warn=said.append))
    (folder / "warnings.txt").write_text("\n".join(said), "utf-8")
    return folder


@pytest.fixture(scope="module")
def nl(folder):
    return Corrector.load(folder / "model")


def test_every_spelling_that_the_tables_allow_is_known(nl):
    assert [word for word in (RIGHT + " " + WRONG).split() if not nl.knows(word)] == WRONG.split()
    assert nl.check(RIGHT).edits == ()


@pytest.mark.skipif(not shutil.which("hunspell"), reason="needs hunspell")
def test_hunspell_agrees(folder):
    words = [word for word in (RIGHT + " " + WRONG).split() if "\u0331" not in word]  # its tokenizer parts those
    assert rejected_by_hunspell(folder / "nl.dic", words) == set(WRONG.split())


def test_a_correction_is_spelled_as_the_corpus_is(nl):
    assert nl.correct("mĳn schĳvne en het wa\u0331tre") == "mĳn schijven en het water"


@pytest.mark.parametrize("channel", ["keyboard", "ocr"])
@pytest.mark.parametrize("typed", ["rotzk", "rotzah", "rotzakn", "rot zak", "klotetiun", "tuinkolte", "sukkle"])
def test_what_is_marked_nosuggest_is_not_offered_however_common(nl, typed, channel):
    corrector = nl.with_options(channel=channel, min_confidence=0)
    edits = corrector.check(f"wij en een {typed} in het huis").edits
    offered = [edit.replacement for edit in edits] + [one.text for edit in edits for one in edit.alternatives]
    offered += [one.text for one in corrector.suggest(typed)]
    assert [text for text in offered if any(stem in text for stem in ("rotzak", "klote", "sukkèl"))] == []


def test_other_compounds_are_offered_and_so_are_a_users_words(nl):
    assert nl.suggest("tuinduer")[0].text == "tuindeur"
    assert nl.with_words(["rotzak"]).suggest("rotzk")[0].text == "rotzak"


def test_an_adapted_model_and_its_search_keep_the_marks(folder, tmp_path):
    train(TrainingOptions([folder / "corpus.txt"], tmp_path / "adapted", base=folder / "model"))
    assert "rotzak" not in [one.text for one in Corrector.load(tmp_path / "adapted").suggest("rotzk")]
    update_index(tmp_path / "index.db", folder / "corpus.txt", lang_or_path=tmp_path / "adapted", lines=True)
    with Index(tmp_path / "index.db") as index:
        assert [index.search(query).did_you_mean for query in ("rotzk", "strat")] == [None, "straat"]


def test_entries_too_long_to_be_words_are_left_out_with_a_warning(folder):
    assert "left out 2 of its entries" in (folder / "warnings.txt").read_text("utf-8")
