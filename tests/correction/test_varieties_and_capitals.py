import json
import pickle

import pytest

from spellchan import Corrector, OptionError
from spellchan.documents import check_text

BRITISH = "The colour of my neighbour's grey-green centre was analysed, and the defence travelled."
AMERICAN = "The color of my neighbor's gray-green center was analyzed, and the defense traveled."


@pytest.fixture(scope="module")
def british():
    return Corrector.load("en-GB")


@pytest.mark.parametrize(("name", "wanted"), [("en-GB", BRITISH), ("en_us", AMERICAN)])
def test_a_variety_corrects_the_others_spellings(corrector, name, wanted):
    held = pickle.loads(pickle.dumps(Corrector.load(name))).with_words(["zorblax"])
    assert [held.correct(text) for text in (BRITISH, AMERICAN)] == [wanted, wanted]
    assert [corrector.correct(text) for text in (BRITISH, AMERICAN)] == [BRITISH, AMERICAN]
    assert (held.language, held.fingerprint != corrector.with_words(["zorblax"]).fingerprint) == ("en", True)


@pytest.mark.parametrize(
    "text",
    [
        "We organize it and they organise it.",
        "Check the program, the tire and the meter.",
        "The Labor Party met at Pearl Harbor. Center Parcs is near. Ask Dr. Gray about it.",
        'She said "my favorite color" and ‘my neighbor’s honor’.',
        "Set `color`, text_color or https://example.org/color.",
    ],
)
def test_what_stays_in_british(british, text):
    assert british.correct(text) == text


def test_a_sentences_first_word_a_typo_and_a_suggestion(british):
    assert (
        british.correct("Color is nice. It's the boys' favorite colr.")
        == "Colour is nice. It's the boys' favourite colour."
    )
    assert british.suggest("color")[0].text == "colour"
    assert british.with_words(["color"]).correct("A nice color.") == "A nice color."


@pytest.mark.parametrize(
    ("syntax", "quoted"),
    [
        ("markdown", "> A nice\ncolor.\n\n"),
        ("text", "> A nice color.\n\n"),
        ("html", "<blockquote>A nice color.</blockquote>"),
        ("latex", "\\begin{quote}A nice color.\\end{quote} ``A color'' "),
        ("asciidoc", "____\nA nice color.\n____\n\n"),
    ],
)
def test_a_quotation_in_markup_stays(british, syntax, quoted):
    assert check_text(british, quoted + "My color.", syntax=syntax).corrected == quoted + "My colour."


def test_a_variety_in_the_settings_and_on_the_command_line(files, check):
    files({"spellchan.toml": 'lang = "en-GB"', "a.md": "The color and the flavour."})
    assert check()[1] == ["a.md:1:5: color → colour"]
    assert check("--lang=en-US", "--output-format=sarif")[1][0].count('"ruleId": "variant"') == 1
    assert check("--lang=en")[1] == []


@pytest.fixture(scope="module")
def capitals(corrector):
    return corrector.with_options(also="capitals", words=["ZorBlax", "iWidget", "Go", "nato"])


@pytest.mark.parametrize(
    "text",
    [
        "We met in Paris on Monday, and I put it on GitHub.",
        "I think that I'm right, and so do you and I.",
        "We saw London's museum.",
        "We use ZorBlax and iWidget.",
    ],
)
def test_capitals_are_restored(corrector, capitals, text):
    lower = text[0] + text[1:].lower()
    assert capitals.correct(lower) == text
    assert {edit.kind for edit in capitals.check(lower).edits} == {"capital"}
    assert all(edit.kind != "capital" for edit in corrector.check(lower).edits)


@pytest.mark.parametrize(
    "text",
    [
        "They march to polish the china, as they may.",
        "See item (i), i.e. this one.",
        "Take row i and column j, for i in the list where i is small, or if i equals two.",
        "Open github.com or `paris`.",
        "We go to nato in PARIS. IWidget is there.",
    ],
)
def test_what_keeps_its_case(capitals, text):
    assert capitals.correct(text) == text


def test_a_corrected_name_gets_its_capitals_too(capitals):
    assert capitals.correct("We flew to londn.") == "We flew to London."


def test_chinese_has_no_capitals():
    with pytest.raises(OptionError, match="an alphabet"):
        Corrector.load("zh", also="capitals")


def test_unknown_words_have_places_and_the_likeliest_typo_comes_first(files, check):
    files({"a.md": "We met Xqzkwv.\n\nXqzkwv wrote a leter to Xqzkwv."})
    flags = ("--unknown", "--min-confidence=1")
    assert check(*flags)[1] == ["Xqzkwv\t3", "leter\t1"]
    assert list(map(json.loads, check(*flags, "--json")[1])) == [
        {"word": "leter", "count": 1, "path": "a.md", "line": 3, "column": 16},
        {"word": "Xqzkwv", "count": 3, "path": "a.md", "line": 1, "column": 8},
    ]


def test_unknown_words_on_a_terminal(files, check, monkeypatch):
    files({"a.md": "We met Xqzkwv. I got a leter."})
    monkeypatch.setattr("sys.stdout.isatty", lambda: True)
    assert check("--unknown", "--min-confidence=1")[1] == ["a.md:1:24: leter (1)", "a.md:1:8: Xqzkwv (1)"]
