import pickle

import pytest

from spellchan import Corrector
from spellchan.cli import main
from spellchan.lexicon.phonetic import SOUND_KEYS
from spellchan.model.model import open_model
from spellchan.training.adapt.parent import ParentModel


@pytest.fixture(scope="module")
def russian():
    return Corrector.load("ru")


@pytest.mark.parametrize(
    ("wrong", "right"),
    [
        ("стадо свией бросилось в море", "стадо свиней бросилось в море"),
        ("Я купил малако и хлеб.", "Я купил молоко и хлеб."),
        ("Это очень интересная кнмга.", "Это очень интересная книга."),  # a neighbouring key
        ("Мне нравиться этот город.", "Мне нравится этот город."),
        ("Я кому то звонил.", "Я кому-то звонил."),
        ("Я комуто звонил.", "Я кому-то звонил."),
        ("я ваще незнаю", "я вообще не знаю"),
        ("он говорил ооочень долго", "он говорил очень долго"),
        ("ПРИВЕТ, КАК ДИЛА?", "ПРИВЕТ, КАК ДЕЛА?"),
        ("Пётр купил ёлочьные игрушки.", "Пётр купил ёлочные игрушки."),
        ("Петр купил елочьные игрушки.", "Петр купил елочные игрушки."),
        ("я ничё не понял", "я ничего не понял"),
        ("Мы шли берёзовыми перилесками.", "Мы шли берёзовыми перелесками."),  # a rare form
    ],
)
def test_corrects(russian, wrong, right):
    assert russian.correct(wrong) == right


@pytest.mark.parametrize(
    "text",
    [
        "Ещё ёж шёл, а еще еж шел.",
        "Мы любовались зазеленевшими перелесками и переливающимися росинками.",
        "Дом-то у них сине-оранжевый.",
        "Старинный за́мок открыт, see https://пример.рф/превет.",
        "Об этом писал Че Гевара.",
    ],
)
def test_leaves_alone(russian, text):
    assert russian.correct(text) == text


def test_rare_forms_are_known_and_suggested(russian):
    assert russian.knows("зазеленевшими")
    assert not russian.check("зазеленевшими перелесками").unknown
    assert russian.suggest("зазиленевшими")[0].text == "зазеленевшими"
    assert russian.suggest("ёлка")[0].text == "ёлка"


def test_a_users_word_outranks_the_colloquial_list(russian):
    own = pickle.loads(pickle.dumps(russian.with_options(words=["ваще"])))
    assert own.correct("я ваще не знаю") == "я ваще не знаю"


@pytest.mark.parametrize(("one", "other"), [("учиться", "учицца"), ("счастье", "щастье"), ("дуб", "дуп")])
def test_words_pronounced_alike_share_a_sound_key(one, other):
    key = SOUND_KEYS["russian"]
    assert key(one) == key(other) != key("дом")


@pytest.mark.parametrize("encoding", ["utf-8", "cp1251", "koi8-r"])
def test_clean_corrects_look_alike_letters(tmp_path, encoding):
    page = "Правительство {} решение о строительстве новой школы в {}, и все были довольны.\n"
    (tmp_path / "page.txt").write_bytes(page.format("прнняло", "гopоде").encode(encoding))
    assert main(["clean", "--lang", "ru", str(tmp_path / "page.txt"), "--out", str(tmp_path / "out")]) == 0
    assert (tmp_path / "out/page.txt").read_bytes().decode(encoding) == page.format("приняло", "городе")


@pytest.mark.slow
def test_an_adapted_model_keeps_the_classes_of_rare_forms(run, tmp_path):
    (tmp_path / "corpus.txt").write_text("Мы долго шли по дороге, и вечером увидели старый дом у реки.\n" * 20, "utf-8")
    assert run("train", tmp_path / "corpus.txt", "--base", "ru", "--out", tmp_path / "model").returncode == 0
    shipped, adapted = (ParentModel(open_model(model)).form_entries() for model in ("ru", tmp_path / "model"))
    assert [kind.token for kind in adapted] == [kind.token for kind in shipped]
    assert len({kind.token for kind in shipped}) > 10
