"""What a reader could not guess back from the context stays, even in a damaged text."""

from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

REPORTS = (Path(__file__).parent.parent / "fixtures/reports-scans-facts.tsv").read_text("utf-8").splitlines()
STILL_MISSED = ("Damaged boods", "The landlord 5")
FAILS = pytest.mark.xfail(strict=True)
SEEN = "\n\nThe rneeting was lield in tbe rnorning, and tlie cliairman spoke of tbe work."
MEANT = "\n\nThe meeting was held in the morning, and the chairman spoke of the work."


@pytest.mark.parametrize("row", [pytest.param(row, marks=[FAILS] * row.startswith(STILL_MISSED)) for row in REPORTS])
def test_reported_scans(scanner, row):
    seen, meant = row.split("\t")
    assert scanner.correct(seen) == meant


@pytest.mark.parametrize(
    "text",
    [
        "Monday\n1\n3\n$\n40.00\nTuesday\n2\n5\n$\n10.00",
        "QTY 1 SOAP 3 TOTAL .00 CASH 15 CHANGE 0",
        "Page:1 of the report, Ref:5 in the file",
        "It is shown in FIG. 1 and on page 15 of the book.",
        "See claim 1 and rule 0 for the details.",
        "Bolts 1 10 15 0.50\nNuts 11 0 1 0.05\nPins 5 1 1 0.15",
        "Ask for TERMINAL2 or for the clerk at counter4 today.",
        "The terms are these:\n1. The buyer pays.\n2.The seller ships.\nii.will not be opened.",
        "He paid a fine of £4, and£1 costs, or$5 in all.",
        "1The plates are bound in 4to. and the text in 8vo. or 12mo.",
        "They waited 4 or more years for the 1 and the 5 and others.",
        "Name\tAge\tBorn\nAnn Lee\t11\tEly\nTom Lee\t1\tdo",
        "Name Age Born\nAnn Lee 11 Ely\nTom Lee 1 do",
        "Of the 12 cases sent, 1 was broken on the way.",
        "They took the water with 2 t of salt.",
        "Sylvie and Bruno, with the plates. lii, 400 p.",
        "The key of the box is B00K-L1ST-0F10.",
        "He shall not show it to any other Page 1 of 4 person in the firm.",
        "1 TEA- LARGE 4.00",
        "The train left at 1.40 a m. and came in at noon.",
    ],
)
def test_numbers_and_list_markers_stay(scanner, text):
    assert scanner.correct(text + SEEN) == text + MEANT


@given(st.lists(st.lists(st.integers(0, 1200), min_size=1, max_size=5), min_size=2, max_size=6))
def test_a_table_of_numbers_stays(scanner, rows):
    table = "Quantities\n" + "\n".join(" ".join(map(str, row)) for row in rows)
    assert scanner.correct(table + SEEN) == table + MEANT


@pytest.mark.parametrize(
    ("seen", "meant"),
    [
        ("He said that it 15 not the same thing.", "He said that it is not the same thing."),
        ("They sent the b111 to the house.", "They sent the bill to the house."),
        ("He was fined lOs. and the costs.", "He was fined 10s. and the costs."),
    ],
)
def test_digits_and_letters_are_exchanged_in_running_prose(scanner, seen, meant):
    assert scanner.correct(seen + SEEN) == meant + MEANT


@pytest.mark.parametrize(
    ("text", "word"),
    [
        ("The boy sat down 011 the ground.", "011"),
        ("It was built in i876 by the town.", "i876"),
        ("They sent the b111 to the house.", "B111"),
        ("The bank wi|| send a letter.", "wi||"),
    ],
)
def test_the_users_words_protect_numbers_and_signs_too(scanner, text, word):
    assert scanner.correct(text + SEEN) != text + MEANT
    assert scanner.with_options(words=[word]).correct(text + SEEN) == text + MEANT


@pytest.mark.parametrize("name", ["Hockins", "Neesom", "Harrisen", "Tomson", "Willson", "Bennit", "Jacksen"])
def test_a_rare_name_does_not_become_a_commoner_one(scanner, name):
    text = f"The witness said that Mr. {name} had left the house."
    assert scanner.correct(text + SEEN) == text + MEANT


def test_a_name_is_mended_if_the_text_shows_it(scanner):
    text = "Mr. Hoskins was called. " * 3 + "The witness said that Mr. {} had left the house."
    assert scanner.correct(text.format("Hosklns") + SEEN) == text.format("Hoskins") + MEANT


def test_a_famous_name_is_mended(scanner):
    assert scanner.correct("He went to Lendon by the train." + SEEN) == "He went to London by the train." + MEANT


@pytest.mark.parametrize("term", ["chloroethene", "dimethylsilane", "hexyne", "propenal", "but-2-ene", "pent-1-yne"])
def test_a_chemical_is_neither_changed_nor_split(scanner, term):
    text = f"The flask was filled with {term} and then heated."
    assert scanner.correct(text + SEEN) == text + MEANT


@pytest.mark.parametrize("name", ["WsgiToAsgi", "application.py", "row_count", "getUserName", "cDNA", "PDFs", "LaTeX"])
def test_identifiers_and_file_names_stay(scanner, name):
    text = f"You will find that {name} is used for the purpose."
    assert scanner.correct(text + SEEN) == text + MEANT
