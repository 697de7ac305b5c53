"""Slurs and obscenities are right where they are written, and are never offered."""

import random
from functools import cache

import pytest

from spellchan import Corrector
from spellchan.decoding.extra_words import model_vocabulary
from spellchan.lexicon.blocklist import Blocklist
from spellchan.lexicon.offensive import offensive_patterns
from spellchan.model.folder import shipped_languages
from spellchan.model.model import open_model
from spellchan.search import Index, update_index

FRAMES = {"en": "It was the {} there.", "de": "Das ist die {} da.", "fr": "Voici une {} ici.", "ru": "Это {} там."}


@cache
def blocklist_of(language):
    return model_vocabulary(open_model(language)).blocklist


def is_barred(language, text):
    return blocklist_of(language).matches(text.lower().replace("ё", "е"))


def offers(corrector, text):
    """The text with all its edits, however unlikely, and with each runner-up."""
    result = corrector.with_options(min_confidence=0).check(text)
    others = (text[: edit.start] + one.text + text[edit.end :] for edit in result.edits for one in edit.alternatives)
    return [result.corrected, *others]


def slip(word, rng):
    at = rng.randrange(1, len(word))
    head, tail = word[:at], word[at:]
    return rng.choice(
        [head + tail[1:], head + tail[0] + tail, head[:-1] + tail[0] + head[-1] + tail[1:], f"{head} {tail}"]
    )


@pytest.mark.slow
@pytest.mark.parametrize("channel", ["keyboard", "ocr"])
@pytest.mark.parametrize("language", FRAMES)
def test_no_slip_is_offered_a_listed_word(language, channel):
    corrector, rng = Corrector.load(language, channel=channel), random.Random(0)
    listed = [word for word in open_model(language).lexicon.words if len(word) > 3 and is_barred(language, word)]
    slips = [typed for word in listed for typed in (slip(word, rng), slip(word, rng)) if not is_barred(language, typed)]
    assert len(slips) > 10
    for typed in rng.sample(slips, min(len(slips), 120)):
        offered = offers(corrector, FRAMES[language].format(typed)) + [one.text for one in corrector.suggest(typed, 8)]
        assert [text for text in offered if is_barred(language, text)] == [], typed


@pytest.mark.parametrize(
    ("language", "text", "stem"),
    [
        ("en", "Run the BTCH job.", "bitch"),
        ("en", "The btch's job is done.", "bitch"),
        ("en", "He gave a blow jbo.", "blow job"),
        ("en", "He gave a blow\r\njbo.", "job"),
        ("en", "What a pileofshit it is.", " shit"),
        ("en", "What a bit\u0441h it is.", "bitch"),
        ("de", "Das ist ein Riesenarshloch.", "arschloch"),
        ("de", "Die Schwachteln sind leer.", "schwucht"),
        ("de", "Der Dreckjdue kam.", "jude"),
        ("fr", "Il a coupé ce sale arbe du jardin.", "arabe"),
        ("fr", "Voici lenclué du village.", "encul"),
        ("ru", "ну ты и cerf ghbdtn", "сука"),
        ("zh", "你这个傻笔真是的。", "傻逼"),
        ("zh", "卬度俄三，别说了。", "印度阿三"),
    ],
)
def test_nor_is_any_form_or_phrase_of_one(language, text, stem):
    assert [offered for offered in offers(Corrector.load(language), text) if stem in offered.lower()] == []


@pytest.mark.parametrize(
    ("language", "typed", "meant"),
    [
        ("en", "Run the btch job tonight.", "Run the batch job tonight."),
        ("en", "The server is pusy today.", "The server is busy today."),
        ("fr", "Il mange une pte de fruits.", "Il mange une pâte de fruits."),
        ("ru", "У нас родился ебенок вчера.", "У нас родился ребенок вчера."),
    ],
)
def test_the_next_best_word_wins(language, typed, meant):
    assert Corrector.load(language).correct(typed) == meant


@pytest.mark.parametrize(
    ("language", "text"),
    [
        ("en", "You fuckign idiot, what a shitshow this bitch is."),
        ("en", "He is such a hworemonger."),
        ("de", "Dieses Arschloch und sein Scheißwetter."),
        ("fr", "Quel connard, ce batard."),
        ("ru", "Он опять всё проебал, мудила."),
        ("zh", "你这个傻逼真他妈的烦。"),
    ],
)
def test_what_is_written_stays(language, text):
    assert Corrector.load(language).correct(text) == text


def test_such_a_word_is_its_own_first_suggestion(corrector):
    assert corrector.suggest("bitch")[0].text == "bitch"
    assert corrector.knows("shitshow")


INNOCENT = {
    "en": "Scunthorpe snigger cocktail assess shiitake classic dickens Nigeria spice niggle raccoon document retardant",
    "de": "Vormarsch Nachbarschaft Barsch Tischlampe Sandwichs Honiggeruch Ass Grafiker Broschüren Muschel Vögeln",
    "fr": "calcul culte concon dispute députés chien chiot pissenlit pique-nique unique baiser salopette chianti",
    "ru": "страхуй психуя рубля употреблять хлеба учеба олеговна сучья мандарин эпизод херувим ссылка срочно жидкость",
    "zh": "我妈的手机 其他的 印度支那 逼近 体操你会吗 人口交流 今日你来 引发骚乱",
}


@pytest.mark.parametrize("language", INNOCENT)
def test_no_innocent_word_is_barred_for_its_letters(language):
    assert [word for word in INNOCENT[language].split() if is_barred(language, word)] == []


@pytest.mark.parametrize("language", shipped_languages())
def test_each_shipped_language_has_a_list_as_its_lexicon_spells(language):
    patterns = list(offensive_patterns(language))
    assert len(patterns) > 100
    assert [one for one in patterns if one != one.lower() or set(one) & set("ё*{},_") or not one.strip("! ")] == []


def test_an_exception_covers_only_what_starts_in_it():
    blocklist = Blocklist(["bad", " no go ", "!badge"], open_model("en").lexicon)
    assert [blocklist.matches(text) for text in ("badge", "badgebad", "no-go", "no goal")] == [False, True, True, False]
    assert blocklist.matches("go", before="oh no ") and not blocklist.matches("now", before="no go ")


def test_a_users_own_words_allow_one(corrector):
    assert corrector.with_words(["bitch"]).correct("You are a btch.") == "You are a bitch."
    assert corrector.with_options(words=["bch\tbitch"]).correct("A bch.") == "A bitch."
    assert Corrector.load("fr", words=["enculé"]).correct("Voici lenculé.") == "Voici l'enculé."


def test_a_collection_does_not_allow_one(corrector):
    pages = ["The bitch barked at the shitshow, and the dog ran.\n"] * 60
    adapted = corrector.with_options(channel="ocr").adapt(pages)
    assert not any(is_barred("en", text) for text in offers(adapted, "The bitcb barked at the shitsbow."))


def test_a_stored_model_gets_the_list_of_its_language(fixtures):
    assert model_vocabulary(open_model(fixtures / "model-v1")).is_blocked("bitch")


@pytest.mark.parametrize(
    ("language", "lines", "query", "meant"),
    [
        ("en", ["the bitch barked"] * 9 + ["the batch ran"], "btch", "batch"),
        ("en", ["a blow job"] * 9, "blow jbo", None),
        ("fr", ["le nègre"] * 9, "megre", None),
        ("zh", ["你这个傻逼"] * 9, "傻笔", None),
    ],
)
def test_did_you_mean_has_none(tmp_path, language, lines, query, meant):
    (tmp_path / "a.txt").write_text("\n".join(lines), "utf-8")
    update_index(tmp_path / "index.db", tmp_path / "a.txt", lang_or_path=language, lines=True)
    with Index(tmp_path / "index.db") as index:
        assert index.search(query).did_you_mean == meant
