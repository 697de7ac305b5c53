"""Halves of words, other languages and pictures are not errors, and edits never run into each other."""

from itertools import pairwise

import pytest
from cleaning import cleaned
from hypothesis import given
from hypothesis import strategies as st

OPENING = "It was a matter of great "


@pytest.mark.parametrize("channel", ["keyboard", "ocr"])
@pytest.mark.parametrize(
    "broken",
    [
        "impor-\n\n12\n\ntance to",
        "impor-\nxii\ntance to",
        "impor-\n\f14 THE HISTORY OF KENT\n\ntance to",
        "impor¬\r\n- 9 -\r\ntance to",
        "impor-\nTales of",
        "impor-     and he said so\ntance to us.    Then",
        "Zorbl-\naxton to",
    ],
)
def test_halves_that_do_not_meet_stay(corrector, channel, broken):
    text = f"{OPENING}{broken} tbe town."
    assert corrector.with_options(channel=channel).correct(text) == text.replace("tbe", "the")


@pytest.mark.parametrize(("noisy", "mended"), [("impor-\ntancc", "impor-\ntance"), ("well-\nknovvn", "well-\nknown")])
def test_halves_that_meet_are_mended(scanner, noisy, mended):
    assert scanner.correct(OPENING + noisy) == OPENING + mended


@pytest.mark.parametrize("rest", ["\nTales of the coast", "\nxii\ntance"])
def test_dehyphenate_joins_no_heading_or_page_number(tmp_path, rest):
    text = f"{OPENING}impor-{rest}"
    assert cleaned(tmp_path, "scan.txt", text, "--dehyphenate") == text


@pytest.mark.parametrize("channel", ["keyboard", "ocr"])
@pytest.mark.parametrize(
    "line",
    [
        "Je ne sais pas.",
        "Merci pour votre lettre.",
        "Hier ist mein Haus.",
        "Vielen Dank und bis bald",
        "Muchas gracias por todo.",
        "Adresse du responsable",
        "Exemple complet",
        "Centre de ressources",
        "Bitte Adresse prüfen.",
        "Besondere Rechte",
    ],
)
def test_a_short_line_in_another_language_stays(corrector, channel, line):
    text = f"She read tbe letter twice and wrote one line:\n{line}\nThen she went home."
    assert corrector.with_options(channel=channel).correct(text) == text.replace("tbe", "the")


@pytest.mark.slow
@pytest.mark.parametrize("line", ["The com😀mittee met.", "We love the😀house.", "The 𝐜ommittee met.", "I love❤️ you."])
def test_a_picture_is_not_a_misread_letter(scanner, line):
    text = f"{line}\nTbe letter was sent."
    assert scanner.adapt([text]).correct(text) == text.replace("Tbe", "The")
    assert scanner.learn([(line, "The committee met.")]).correct(line) == line


PIECES = [
    *["trarn", "whlch", "tbem", "Othing", "Any", "the", "the", "j", "l", "govern", "ment", "b}", "{he", "oneof"],
    *"。!.,'(-|😀 ",
    " ",
    " ",
    "\n",
    "-\n",
]


@pytest.mark.slow
@given(st.lists(st.sampled_from(PIECES), max_size=14).map("".join), st.sampled_from(["keyboard", "ocr"]))
def test_edits_never_overlap(corrector, scanner, text, channel):
    eager = (scanner if channel == "ocr" else corrector).with_options(min_confidence=0.05)
    edits = eager.check(f"Tbe letter was sent. We waited for the trarn。Othing was {text}").edits
    assert all(one.end <= other.start for one, other in pairwise(edits))


@pytest.mark.parametrize("channel", ["keyboard", "ocr"])
def test_added_words_work_as_if_all_had_been_given_at_once(corrector, channel):
    first, second = ["Zorblax", "teh bank\tthe broker", "thx"], ["leter", "Quuxel", "alot\tlots", "gonna"]
    base = corrector.with_options(channel=channel, informal=True, words=first)
    layered, whole = base.with_words(second[:1]).with_words(second[1:]), base.with_options(words=first + second)
    text = "A leter to Zorblaxx and Quuxcl from teh bank, thx alot, u gonna see."
    assert layered.correct(text) == whole.correct(text) != base.correct(text)
    assert layered.fingerprint == whole.fingerprint
    assert (
        layered._engine.components.decoder.vocabulary.extras[1] is base._engine.components.decoder.vocabulary.extras[0]
    )
