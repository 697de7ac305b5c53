"""The rules that a list of misreadings gives, and the count of errors that the lattice holds."""

import pytest

from scripts.compare.lattice_recall import errors_of, table
from scripts.recipes.english_ocr import misreading_rates
from spellchan.model.model import open_model
from spellchan.scanned.pipeline import scan_tokenizer
from spellchan.scanned.word_counts import CollectionCounts

WORDS = ["horse", "chair", "other", "mother", "which", "where", "those", "then"]


@pytest.fixture(scope="module")
def text(fixtures):
    counts = CollectionCounts()
    counts.count(scan_tokenizer(open_model("en")), (fixtures / "prose.txt").read_text("utf-8"))
    return counts


def test_a_commoner_misreading_gets_the_higher_rate(text):
    rows = [(word.replace("h", seen), word, count) for word in WORDS for seen, count in (("b", 400), ("k", 4))]
    rates = misreading_rates(rows, text)
    assert rates["h", "b"] == pytest.approx(10 * rates["h", "k"])


def test_the_long_s_and_old_contractions_give_no_rule(text):
    long_s = [(word.replace("s", "f"), word, 99) for word in ("horse", "those", "house", "said", "some")]
    contracted = [(word[:-2] + "'d", word, 99) for word in ("loved", "moved", "lived", "saved", "proved")]
    assert misreading_rates(long_s + contracted, text) == {}


def test_recall_is_counted_by_kind_on_the_even_rows():
    rows = [
        ("It was tbe end of the day.", "It was the end of the day."),
        ("This row is lield out.", "This row is held out."),
        ("The chil dren left in 1876 for the qzxjvk.", "The children left in 1878 for the station."),
    ]
    errors = list(errors_of(open_model("en"), rows))
    assert [(error.kind, error.is_in_lattice, error.is_mended) for error in errors] == [
        ("non-word, 1 or 2 edits", True, True),
        ("spaces", True, True),
        ("number", False, False),
        ("non-word, 3 or more edits", False, False),
    ]
    assert list(table(errors))[-1] == "| all | 4 | 50% | 50% |"
