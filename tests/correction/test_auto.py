import pickle
from pathlib import Path

import pytest

from spellchan import Corrector, ModelError, correct
from spellchan.cli import main

WRITTEN = {
    "en": "I got a leter from my bank, and I have not opened it yet.",
    "de": "Diese Funktoin gibt einen Wert zurück, wenn die Datei geöffnet ist.",
    "fr": "Il faut lire l'exmple suivant avant de commencer le travail.",
    "ru": "Стадо свией бросилось в море, и никто его больше не видел.",
}
SPANISH = "El nino compra un camion en la tienda de la esquina, porque hoy es su cumpleaños."


@pytest.fixture(scope="module")
def auto():
    return Corrector.load("auto")


def test_each_paragraph_is_corrected_as_its_own_model_would(auto):
    expected = [correct(text, code) for code, text in WRITTEN.items()]
    assert not set(expected) & set(WRITTEN.values())
    assert auto.correct("\r\n\r\n".join([*WRITTEN.values(), SPANISH])) == "\r\n\r\n".join([*expected, SPANISH])


def test_a_short_paragraph_goes_with_its_text(auto):
    assert auto.correct(f"Die Funktoin\n\n{WRITTEN['de']}").startswith("Die Funktion\n")
    assert auto.correct(f"Das ist ein Fehlr im Text.\n\n{WRITTEN['en']}").startswith("Das ist ein Fehler")


def test_a_lone_word_gets_the_suggestions_of_the_nearest_language(auto):
    assert [auto.suggest(word)[0].text for word in ("Fehlr", "rapidment", "leter")] == [
        "Fehler",
        "rapidement",
        "letter",
    ]


@pytest.mark.parametrize("text", ["", " \n", "42", "\ud800", "`leter`"])
def test_a_text_with_no_language_stays(auto, text):
    assert auto.correct(text) == text


def test_a_language_without_a_model_is_left_alone_and_named(files, check, capsys):
    files({"a.md": f"{WRITTEN['de']}\n\n{SPANISH}\n", "b.md": WRITTEN["fr"]})
    _, lines, messages = check("--lang", "auto")
    assert [line.partition(" ")[2] for line in lines] == ["Funktoin → Funktion", "exmple → exemple"]
    assert "a.md has text in es, for which there is no model" in messages and "b.md" not in messages
    main(["correct", "--lang", "auto", "--lines", f"{WRITTEN['en']}\n{SPANISH}\n{SPANISH}"])
    printed = capsys.readouterr()
    assert printed.out.splitlines()[1] == SPANISH and printed.err.count("in es") == 1


def test_markup_outranks_detection(files, check):
    marked = f'<p>{WRITTEN["en"]} <span lang="de">die Funktoin</span></p><p lang="lb">{WRITTEN["de"]}</p>'
    files({"a.html": marked, "spellchan.toml": 'lang = "auto"'})
    _, lines, messages = check()
    assert [line.partition(" ")[2] for line in lines] == ["leter → letter", "Funktoin → Funktion"]
    assert "in lb" in messages


def test_a_trained_model_joins_the_choice(fixtures, capsys):
    main(["correct", "--lang", "auto", "--model", str(fixtures / "model-v2"), f"{SPANISH}\n\n{WRITTEN['en']}"])
    printed = capsys.readouterr()
    assert "niño compra un camión" in printed.out and "letter" in printed.out and not printed.err


def test_a_projects_terms_are_learned_in_each_language(files, check):
    files(
        {
            "one/a.md": WRITTEN["de"],
            **{f"all/{n}.md": f"Der Aufruf `funktoin()` hilft. {WRITTEN['de']}" for n in range(4)},
        }
    )
    assert check("one", "--lang", "auto")[0] == 1
    assert check("all", "--lang", "auto")[0] == 0


def test_options_and_words_reach_every_language_and_survive_pickling(auto):
    own = pickle.loads(pickle.dumps(auto.with_words(["Funktoin"]).with_options(min_confidence=0.5)))
    assert own.correct(WRITTEN["de"]) == WRITTEN["de"]
    assert list(own.correct_many([WRITTEN["fr"]] * 2, jobs=2)) == [correct(WRITTEN["fr"], "fr")] * 2
    assert [one.edit.replacement for one in own.explain(WRITTEN["en"])] == ["letter"]


def test_scans_of_several_languages_are_cleaned_together(files, capsys):
    german, english = (
        "Die Verfammlung nnd der Bundesrat sind heute einig.\n",
        "Tlie end of the story is not known to us.\n",
    )
    files({"in/de.txt": german, "in/en.txt": english, "in/es.txt": SPANISH})
    assert main(["clean", "in", "--lang", "auto", "--out", "out", "--save-channel", "channel.json"]) == 0
    cleaned = {path.stem: path.read_text("utf-8") for path in Path("out").rglob("*.txt")}
    assert cleaned["de"].startswith("Die Versammlung und") and cleaned["en"].startswith("The end")
    assert cleaned["es"] == SPANISH and "es.txt has text in es" in capsys.readouterr().err
    assert Corrector.load("de", channel="channel.json").language == "de"


def test_a_command_that_needs_one_language_says_so(files, capsys):
    files({"a.txt": "Some text."})
    assert main(["index", "a.txt", "--lang", "auto", "--out", "a.db"]) == 2
    assert "needs one language" in capsys.readouterr().err
    with pytest.raises(ModelError, match="needs one language"):
        Corrector.load("auto").with_model("auto")
