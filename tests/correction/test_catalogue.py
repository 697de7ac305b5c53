import json
import pickle
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from spellchan import Corrector, InputError
from spellchan.cli import main

TITLES = [
    "Adidas Ultraboost running shoes",
    "Birkenstock Arizona leather sandals",
    "Oak desk lamp with linen shade",
    "Memory foam pillow",
    'Dell 27" monitor',
    "Cotton T-shirt, white",
    "Le Creuset cast iron skillet",
    "Nespresso Vertuo coffee machine",
    "Fjällräven Kånken backpack",
    "Stainless steel water bottle",
    "Wireless noise cancelling headphones",
    "Garden hose 20 m",
    "Wool socks",
]


@pytest.fixture(scope="module")
def usage(corrector):
    return corrector.survey(TITLES)


@pytest.mark.parametrize(
    ("query", "mended"),
    [
        ("addidas", "adidas"),
        ("Birkenstok Sandles", "Birkenstock Sandals"),
        ("oak desk lamb", "oak desk lamp"),
        ("memory form pillow", "memory foam pillow"),
        ("steal bottle", "steel bottle"),
        ('27" moniter', '27" monitor'),
        ("cast irn skilet", "cast iron skillet"),
        ("cotton tshirt", "cotton t-shirt"),
        ("memoryfoam", "memory foam"),
        ("ultra boost", "ultraboost"),
        ("fjallraven kanken", "fjällräven kånken"),
        ("Do you sell addidas?", "Do you sell adidas?"),
        ("adidas umbrela", "adidas umbrella"),
    ],
)
def test_a_query_is_mended(corrector, usage, query, mended):
    assert corrector.correct(query, usage=usage) == corrector.check(query, usage=usage).corrected == mended


@pytest.mark.parametrize(
    "query",
    [
        *("lamb chops", "lamb", "tax form", "white skirt", "desk lamps", "wool sock", "vertuo", "garden hose 30 m"),
        *("shop.com/addidas", "`addidas`", "", "…"),
        pytest.param("garden house", marks=pytest.mark.xfail(reason="the language model lacks the pair")),
    ],
)
def test_a_sound_query_stays(corrector, usage, query):
    assert corrector.correct(query, usage=usage) == query


def test_the_users_own_wishes_hold(corrector, usage):
    assert not corrector.check("addidas shoes", protect=[(0, 7)], usage=usage).edits
    assert corrector.with_words(["addidas"]).correct("addidas shoes", usage=usage) == "addidas shoes"
    assert corrector.with_options(min_confidence=1).correct("water battle", usage=usage) == "water battle"


def test_an_edit_is_explained_and_the_catalogues_words_are_known(corrector, usage):
    (explanation,) = corrector.explain("oak desk lamb", usage=usage)
    assert (explanation.edit.kind, explanation.candidates[0].text) == ("real-word", "lamp")
    assert corrector.check("vertuo qzxwvk", usage=usage).unknown == ("qzxwvk",)


def test_a_catalogues_typos_and_obscenities_are_not_offered(corrector):
    usage = corrector.survey(["Recieve tray", "Receive tray", "Receive box", "Fuck cancer mug"])
    assert corrector.correct("recieve tray", usage=usage) == "receive tray"
    assert "fuck" not in corrector.correct("fuvk cancer mug", usage=usage)


def test_a_surveyed_text_is_no_query(corrector):
    texts = ["A leter came", "It was late. I got a leter form my bank. It was long.\nThe secnd line"]
    parts = [texts[0], "I got a leter form my bank.", "The secnd line"]
    mended = corrector.correct_many(parts, usage=corrector.survey(texts))
    assert list(mended) == ["A letter came", "I got a letter from my bank.", "The second line"]


def test_a_usage_can_be_pickled_and_added_to(corrector, usage):
    copy = pickle.loads(pickle.dumps(usage))
    assert corrector.correct("zorblux addidas", usage=copy).endswith(" adidas")
    copy.add_all(corrector.survey(["Zorblax kettle"]))
    assert corrector.correct("zorblux kettle", usage=copy) == "zorblax kettle"
    assert corrector.correct("zorblux kettle", usage=usage) == "zorblux kettle"


@pytest.mark.slow
def test_with_processes_and_with_any_language(corrector, usage):
    assert list(corrector.correct_many(["addidas"] * 600, jobs=2, usage=usage)) == ["adidas"] * 600
    auto = Corrector.load("auto")
    assert auto.correct("oak desk lamb", usage=auto.survey(TITLES)) == "oak desk lamp"


@pytest.mark.parametrize("other", [TITLES, [], {"adidas": 1}])
def test_a_usage_must_come_from_a_survey(corrector, other):
    with pytest.raises(InputError, match=r"usage must come from corrector\.survey"):
        corrector.check("addidas", usage=other)


PIECES = [
    "oak",
    "desk",
    "lamb",
    "addidas",
    "t",
    "shirt",
    "the the",
    "İ",
    "e\u0301",
    "😀",
    "'",
    "-",
    "\n",
    "x" * 60,
    "9",
]


@given(st.lists(st.sampled_from([*PIECES, " ", " ", " ", "\u00ad"]), max_size=14).map("".join))
def test_the_edits_of_any_query_fit_it(corrector, usage, query):
    done = 0
    for edit in corrector.check(query, usage=usage).edits:
        assert done <= edit.start and query[edit.start : edit.end] == edit.original and 0 <= edit.confidence <= 1
        done = edit.end


@pytest.mark.parametrize(
    ("name", "content", "options"),
    [
        ("shop/titles.txt", "\r\n".join(TITLES).encode("utf-16"), ["shop"]),
        ("shop/a.md", "".join(f"- {title}\n" for title in TITLES), ["shop/a.md"]),
        ("shop/a.csv", "id;title\n1;Oak desk lamp\n2;\n3;Adidas shoes\n", ["shop", "--field=title"]),
        ("a.jsonl", "".join(json.dumps({"t": title}) + "\n" for title in TITLES), ["a.jsonl", "--field=t"]),
    ],
)
def test_the_command(files, capsys, name, content, options):
    files({name: content})
    assert main(["correct", "--lines", "addidas\noak desk lamb", "--learn-from", *options]) == 0
    assert capsys.readouterr() == ("adidas\noak desk lamp\n", "")


@pytest.mark.parametrize(("path", "cause"), [("a.csv", "--field"), ("empty.txt", "has no words to learn from")])
def test_a_catalogue_that_cannot_be_read(files, capsys, path, cause):
    files({"a.csv": "id,title\n1,Oak\n", "empty.txt": ""})
    assert main(["correct", "addidas", "--learn-from", path]) == 2
    assert cause in capsys.readouterr().err


def test_a_long_text_gets_the_projects_words(files, capsys):
    text = "When all of the work is done, the bundl is sent to the bank, and then we can all go home."
    files({"docs/a.md": "Call `make_bundl()` first."})
    main(["correct", text])
    main(["correct", text, "--learn-from", str(Path("docs"))])
    alone, learned = capsys.readouterr().out.splitlines()
    assert (alone != text, learned) == (True, text)
