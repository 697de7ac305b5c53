import inspect
import pickle
import random
import sys
from pathlib import Path

import pytest

from spellchan import Corrector, InputError, ModelError, OptionError, correct
from spellchan.cli import main
from spellchan.correction.engine import Engine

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


@pytest.mark.slow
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


@pytest.mark.slow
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


def test_it_is_a_corrector_that_redefines_next_to_nothing(auto):
    assert isinstance(auto, Corrector) and isinstance(auto.with_words(["a"]).with_options(informal=True), type(auto))
    assert {name for name in vars(type(auto)) if name in vars(Corrector) and name[0] != "_"} == {"check", "explain"}


@pytest.mark.slow
def test_every_member_works(auto, tmp_path):
    german, text = Corrector.load("de"), WRITTEN["de"]
    assert (auto.language, auto.deep, auto.min_confidence) == ("auto", False, Corrector.load().min_confidence)
    assert repr(auto) == "<Corrector 'auto' of en, de, fr, ru, zh>"
    assert auto.knows("Funktion") and auto.knows("letter") and not auto.knows("qzxwvk")
    assert auto.check(text) == german.check(text) and list(auto.check_many([text])) == [german.check(text)]
    assert auto.explain(text) == german.explain(text)
    assert auto.check(text, protect=iter([(6, 14)]), word_confidences=iter([])).corrected == text
    assert auto.stretches(text, marked=[(0, 5, "fr")]) == [(0, len(text), "de"), (0, 5, "fr")]
    assert not auto.check(text, marked=[(6, 14, "es")]).edits and not auto.explain(text, marked=[(6, 14, "es")])
    assert auto.survey(text).of("de").word_count == german.survey(text).word_count
    assert auto.misspell(text, 0.5, random.Random(1)) == german.misspell(text, 0.5, random.Random(1)) != text
    assert auto.with_model("fr").languages == ["fr", "en", "de", "ru", "zh"]
    assert auto.fingerprint == Corrector.load("auto").fingerprint != auto.with_options(min_confidence=1).fingerprint
    auto.learn([(text.replace("m", "rn"), text)]).save_channel(tmp_path / "channel.json")
    assert Corrector.load("de", channel=tmp_path / "channel.json").language == "de"
    for method in (auto.check, auto.correct, auto.explain, auto.knows, auto.suggest):
        with pytest.raises(InputError, match="decode bytes"):
            method(b"text")


def test_a_channel_may_be_given_before_the_model_that_it_was_learned_for(fixtures):
    channel, model = fixtures / "clean-interrupted/out/.spellchan/channel.json", fixtures / "model-v2"
    auto = Corrector.load("auto", channel=channel).with_model(model)
    assert auto.check(SPANISH) == Corrector.load(model, channel=channel).check(SPANISH)


def test_options_are_checked_before_any_text(auto, tmp_path, monkeypatch):
    with pytest.raises(OptionError, match="unknown keyboard"):
        Corrector.load("auto", keyboard="colemak")
    with pytest.raises(OptionError, match="unknown keyboard"):
        auto.with_options(keyboard="colemak")
    monkeypatch.setitem(sys.modules, "spellchan.rescoring.scorers.masked", None)
    for deep in (True, tmp_path):
        with pytest.raises(OptionError, match="deep extra"):
            Corrector.load("auto", deep=deep)


def test_a_keyboard_layout_applies_to_the_languages_that_have_one():
    auto, english, chinese = (
        Corrector.load("auto", keyboard="dvorak"),
        "I got a lwtter today.",
        "我们今天下午去公圆玩。",
    )
    assert auto.check(english) == Corrector.load(keyboard="dvorak").check(english) != Corrector.load().check(english)
    assert auto.check(chinese) == Corrector.load("zh").check(chinese)


@pytest.mark.parametrize(
    ("keyboard", "language", "text"),
    [("jcuken", "en", "I got a lwtter today."), ("dvorak", "ru", "Вчера я получил письмл от старого друга.")],
)
def test_a_layout_of_another_alphabet_leaves_a_language_its_own(keyboard, language, text):
    own, forced = Corrector.load(language), Corrector.load(language, keyboard=keyboard)
    assert Corrector.load("auto", keyboard=keyboard).check(text) == own.check(text) != forced.check(text)


@pytest.mark.parametrize("name", ["check", "explain"])
def test_auto_shows_the_keywords_of_any_corrector(auto, corrector, name):
    keywords, usual = (inspect.signature(getattr(one, name)).parameters for one in (auto, corrector))
    assert list(keywords) == [*usual, "marked"]


def test_a_threshold_or_a_word_does_not_index_the_word_list_again(monkeypatch):
    auto, indexed, make = Corrector.load("auto", words=["Zorblax"]), [], Engine.__init__
    auto.correct(WRITTEN["en"])
    monkeypatch.setattr(
        Engine, "__init__", lambda self, *given: make(self, *given) or indexed.append(self.config.words)
    )
    assert auto.with_options(min_confidence=1).correct(WRITTEN["en"]) == WRITTEN["en"]
    assert auto.with_words(["leter"]).correct(WRITTEN["en"]) == WRITTEN["en"]
    assert indexed == [("leter",)]
