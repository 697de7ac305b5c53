"""Lines that the OCR engine could not read get no edits, and the user is told."""

import random

import pytest

from spellchan.cli import main

SCRAPS = [
    "tbe",
    "OfS",
    "Hl",
    "Z4E",
    "ael",
    "lf",
    "AlS",
    "ofl",
    "rne",
    "BHO",
    "tlie",
    "SSS",
    "xfa",
    "Oll",
    "ol2",
    "HAS]",
    "wlth",
    "7fs",
    "Efe",
    "oI",
    "=H",
    "SAf",
    "aud",
    "eee",
    "Llc",
]
SEEN, MEANT = "The rneeting was held in tbe morning.\n", "The meeting was held in the morning.\n"


def gibberish(lines):
    """What an engine writes for another script. A few of the scraps look like misread words."""
    chance = random.Random(0)
    return "".join(" ".join(chance.choices(SCRAPS, k=7)) + "\n" for _ in range(lines))


def test_only_the_unreadable_lines_are_left_alone(scanner):
    assert scanner.correct(SEEN * 3 + gibberish(20) + SEEN * 3) == MEANT * 3 + gibberish(20) + MEANT * 3


def test_a_short_text_may_be_unreadable_as_a_whole(scanner):
    assert scanner.correct(gibberish(5)) == gibberish(5)


def test_one_bad_line_does_not_make_a_page_unreadable(scanner):
    assert scanner.correct(SEEN + "Tlie cbilclrcn wcre tbere\n" + SEEN) == MEANT + "The children were there\n" + MEANT


@pytest.mark.parametrize("ending", ["\n", "\r\n"])
def test_clean_says_which_lines_were_unreadable(tmp_path, capsys, ending):
    (tmp_path / "page.txt").write_text(SEEN * 3 + gibberish(20) + SEEN * 3, newline=ending)
    assert main(["clean", str(tmp_path / "page.txt"), "--out", str(tmp_path / "out"), "--jobs=1"]) == 0
    assert (tmp_path / "out/page.txt").read_text() == MEANT * 3 + gibberish(20) + MEANT * 3
    assert "could not read, or in another language (line 4 to 23)" in capsys.readouterr().err


def test_nothing_is_learned_from_unreadable_lines(scanner):
    assert not scanner.adapt([MEANT * 30 + gibberish(60)]).knows("xfa")
