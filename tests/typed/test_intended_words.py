from pathlib import Path

import pytest

from spellchan import Corrector
from spellchan.lexicon.affixes import Affixes
from spellchan.model.model import open_model

FIXTURES = Path(__file__).parents[1] / "fixtures"
KNOWN_FAILURES = ("howtocookrice", "The court acted sua sponte")


def reports(language):
    """Model-written, after faults that users of other tools report."""
    rows = (FIXTURES / f"reports-{language}.tsv").read_text("utf-8").splitlines()
    fails = pytest.mark.xfail(strict=True)
    return [pytest.param(language, *row.split("\t"), marks=[fails] * row.startswith(KNOWN_FAILURES)) for row in rows]


@pytest.mark.parametrize(("language", "written", "intended"), [*reports("en"), *reports("ru"), *reports("zh")])
def test_what_users_report(language, written, intended):
    assert Corrector.load(language).correct(written) == intended


@pytest.mark.parametrize(
    ("word", "stem", "is_regular"),
    [
        ("callables", "callable", True),
        ("computably", "computable", True),
        ("gzipped", "gzip", True),
        ("reraised", "raised", True),
        ("proxied", "proxy", True),
        ("stoped", "stop", False),
        ("babys", "baby", False),
        ("boxs", "box", False),
        ("hopeing", "hope", False),
    ],
)
def test_only_regular_formations_have_a_stem(word, stem, is_regular):
    assert (stem in dict(Affixes(open_model("en").settings).stems(word))) == is_regular


@pytest.mark.parametrize(
    "text",
    [
        "It was an hour before a unicorn and an honest man came.",
        "Put a in the list, and then a or b.",
        "Yeah, it was, uh, the the biggest one.",
        "Both pre- and postop checks run from docs/instalation and src/adress.",
        "“I warn’t goin’ to p’int at ’em,” he said.",
        "“He hain’t a’ready p’inted, and there warn’t enough for two.”",
        "It was a beau\xad\ntiful and neces\xad\nsary thing.",
        "The _privat_name and __recieve__ attributes stay.",
        "Multivariate analyses showed no difference.",
    ],
)
def test_intended_words_stay(corrector, text):
    assert corrector.correct(text) == text


@pytest.mark.parametrize(
    ("written", "intended", "kind"),
    [
        ("The the box is here.", "The box is here.", "doubled"),
        ("Put it on the\r\nthe table.", "Put it on the\r\ntable.", "doubled"),
        ("We waited for a hour.", "We waited for an hour.", "real-word"),
        ("It is imposs\u200bable\u2060—really.", "It is impossible\u2060—really.", "non-word"),
        ("Enter your p\u0430ssword.", "Enter your password.", "non-word"),
    ],
)
def test_errors_found_by_rule(corrector, written, intended, kind):
    result = corrector.check(written)
    assert (result.corrected, [edit.kind for edit in result.edits]) == (intended, [kind])
    assert [explanation.edit for explanation in corrector.explain(written)] == list(result.edits)


def test_protected_spans_hold_after_invisible_characters(corrector):
    text = "An o\ufb03\xad\xad\xadce leter and a leter with a p\u0430ssword."
    protect = [(text.index("leter"), text.index("leter") + 5), (len(text) - 9, len(text))]
    assert corrector.check(text, protect=protect).corrected == text.replace("a leter", "a letter")


def test_the_users_words_have_plurals_and_possessives(corrector):
    text = "Both widgits and the widgit's lid were sent."
    assert corrector.correct(text) != text
    assert corrector.with_options(words=["widgit"]).correct(text) == text


def test_english_words_in_russian_are_not_the_wrong_layout():
    text = "Нажмите here или next, введите keys и запустите git push."
    assert Corrector.load("ru").correct(text) == text


def test_an_attested_compound_may_take_an_ending(corrector):
    assert corrector.correct("We have some add-ons and some well-knwon ones.") == (
        "We have some add-ons and some well-known ones."
    )
