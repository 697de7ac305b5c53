"""Each kind of damage that the OCR channel corrects without adaptation, and correct text that looks like it."""

import re
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from spellchan import Corrector

REPORTS = (Path(__file__).parent.parent / "fixtures/reports-scans.tsv").read_text("utf-8").splitlines()
STILL_MISSED = ("Well, l... l", "King Charles ll", "Wewenttothemarket")
FAILS = pytest.mark.xfail(strict=True)


@pytest.mark.parametrize("row", [pytest.param(row, marks=[FAILS] * row.startswith(STILL_MISSED)) for row in REPORTS])
def test_reported_scans(scanner, row):
    seen, meant = row.split("\t")
    assert scanner.correct(seen) == meant


@pytest.mark.parametrize(
    ("seen", "meant"),
    [
        ("He took one ofhis chil dren to tlie school.", "He took one of his children to the school."),
        ("He wentto tbe mar ketwith his wife.", "He went to the market with his wife."),
        ("It was tlie f end of tbe day.", "It was the end of the day."),
        ("It was a well- known fact.", "It was a well-known fact."),
        ("The govern— ment was defeated.", "The government was defeated."),
        ("The boy satdown 011 the ground.", "The boy sat down on the ground."),
        ("He said tlmt it was true.", "He said that it was true."),
        ("The prisoner bad been seen in tbe street.", "The prisoner had been seen in the street."),
        ("It was built in i876 and sold in l9O2.", "It was built in 1876 and sold in 1902."),
        ("He was born on the 2lst of May.", "He was born on the 21st of May."),
        ("He com- a plained of tbe noise.", "He complained of the noise."),
        ("The picture was hang- . ing on tbe wall.", "The picture was hanging on the wall."),
        ("He asked Mir. Brown to open tbe door.", "He asked Mr. Brown to open the door."),
        ("He asked MIr. Brown to open tbe door.", "He asked Mr. Brown to open the door."),
        ("It was sold to Acme, lnc. in tbe spring.", "It was sold to Acme, Inc. in the spring."),
        ("A CASE OF PoiSONING", "A CASE OF POISONING"),
        ("THE DOOR WAS CREAKlNG", "THE DOOR WAS CREAKING"),
        ("It is dicult to say.", "It is difficult to say."),
        ("I don t know tbe man.", "I don't know the man."),
        ("It was tbe govern\u00a0ment of the day.", "It was the government of the day."),
        ("Keep a СОРУ of the letter.", "Keep a COPY of the letter."),
        ("It was not poffible to fee the houfe.", "It was not possible to see the house."),
        (
            "And hee ſaid that wee muſt goe to the houſe, and doe as hee hath commaunded.",
            "And hee said that wee must goe to the house, and doe as hee hath commaunded.",
        ),
    ],
)
def test_damage_is_corrected(scanner, seen, meant):
    assert scanner.correct(seen) == meant


@pytest.mark.parametrize(
    "text",
    [
        "And hee said that they doe not knowe the trueth, for it is verie hard to finde.",
        "Both pre- and post-war prices are given.",
        "The effect was weak (r = .32, df = 42, ns).",
        "Intel made the i386 and the i486.",
        "The CAPTCHAs were written in LaTeX.",
        "The sign read СОРУ НЕ БРОСАТЬ in large letters.",
        "The mean IOPs were measured in both eyes.",
    ],
)
def test_what_only_looks_damaged_stays(scanner, text):
    assert scanner.correct(text) == text


@pytest.mark.parametrize(
    ("seen", "kept"),
    [
        ("Tbe rneeting of tlie naïve fiancée was in a café near tbe façade.", "in a café near"),
        ("Tbe funeral of tlie 18monthsold daugbter was lield to-day.", " 18"),
    ],
)
def test_correct_words_and_numbers_survive_the_damage_around_them(scanner, seen, kept):
    assert kept in scanner.adapt([seen]).correct(seen)


def test_a_runner_up_to_a_removal_keeps_the_space():
    (edit,) = Corrector.load("de", channel="ocr", min_confidence=0).check("Du bist n utte!").edits
    assert (edit.original, edit.replacement, edit.alternatives[0].text) == ("n ", "", "in ")


def test_one_stray_capital_does_not_put_a_short_word_in_capitals(scanner):
    assert not scanner.correct("Tbe door was shut and lHe went home.").split()[5].isupper()


def test_a_word_after_a_comma_with_no_space_is_never_dropped(scanner):
    (edit,) = scanner.with_options(min_confidence=0).check("This, however,is far better.").edits
    assert "however" not in [edit.replacement, *(other.text for other in edit.alternatives)]


def test_half_a_word_is_no_speck(scanner):
    assert "pri" in scanner.correct("The pri- d soners were remanded.")


@given(st.integers(112, 10**7), st.sampled_from(["", "th"]))
def test_a_digit_never_becomes_another_digit(scanner, number, ending):
    corrected = scanner.correct(f"Tbe rneeting was held in {number}{ending} of tlie town.")
    assert re.findall(r"\d+", corrected) == [str(number)]
