"""The rules of --dehyphenate, and where they do not apply."""

import pytest
from cleaning import cleaned
from layouts import alto, page


def dehyphenated(folder, text, name="scan.txt", *flags):
    return cleaned(folder, name, text, "--dehyphenate", *flags)


@pytest.mark.parametrize(
    ("broken", "whole"),
    [
        ("hand-\nprinted", "hand-printed"),
        ("US-\nbased", "US-based"),
        ("non-\nprofit", "nonprofit"),
        ("IMPOR-\nTANT", "IMPORTANT"),
        *((f"impor{hyphen}\ntant", "important") for hyphen in "-‐‑¬⸗\xad"),
    ],
)
def test_the_second_half_moves_up(tmp_path, broken, whole):
    assert dehyphenated(tmp_path, f"They were {broken} books.") == f"They were {whole}\nbooks."


@pytest.mark.parametrize(
    ("elsewhere", "whole"),
    [("handprinted", "handprinted"), ("handprinted, hand-printed, hand-printed", "hand-printed")],
)
def test_the_texts_usual_spelling_outranks_the_lexicon(tmp_path, elsewhere, whole):
    text = f"They were hand-\nprinted books, all {elsewhere}."
    assert dehyphenated(tmp_path, text, "scan.txt", "--min-confidence=1").split()[2] == whole


@pytest.mark.parametrize("broken", ["anti-\nAmerican", "Anglo-\nSaxon"])
def test_a_capital_after_a_small_letter_stays_on_its_line(tmp_path, broken):
    text = f"They were {broken} books."
    assert dehyphenated(tmp_path, text) == text


def test_nothing_is_joined_without_the_option(tmp_path):
    assert cleaned(tmp_path, "scan.txt", "Of tbe impor-\ntant books.") == "Of the impor-\ntant books."


def test_code_in_plain_text_is_not_joined(tmp_path):
    text = "The impor-\ntant part:\n\n```\nx = impor-\ntant + 1\n```\n"
    assert dehyphenated(tmp_path, text) == text.replace("impor-\ntant ", "important\n", 1)


@pytest.mark.parametrize(
    ("name", "template"),
    [
        ("a.md", "{}\n\n```\n{}\n```\n"),
        ("a.html", "<p>{}</p><pre>{}</pre>"),
        ("a.html", "<p>{}</p><p lang=de>{}</p>"),
        ("a.tex", "{}\n\\begin{{verbatim}}\n{}\n\\end{{verbatim}}\n"),
        ("a.rst", "{}::\n\n {}\n"),
    ],
)
def test_only_the_prose_of_a_document_is_joined(tmp_path, name, template):
    prose, other = "The impor-\ntant part", "x = impor-\n tant x"
    assert dehyphenated(tmp_path, template.format(prose, other), name) == template.format("The important\npart", other)


@pytest.mark.parametrize("make", [alto, page])
def test_a_layout_keeps_its_hyphens_with_a_notice(tmp_path, capfd, make):
    source = make("They went through the coun-\ntry by train.")
    assert dehyphenated(tmp_path, source) == source
    assert "--dehyphenate cannot" in capfd.readouterr().err


def test_a_word_is_joined_within_a_record_but_not_across_two(tmp_path):
    text = '{"text": "The impor-\\ntant part of the govern-"}\n{"text": "ment is here."}\n'
    joined = text.replace("impor-\\ntant ", "important\\n")
    assert dehyphenated(tmp_path, text, "a.jsonl", "--field=text") == joined


@pytest.mark.parametrize("address", ["https://www.north-\nwest.org", "mary-\nann@example.org", "doi:10.1000/abc-\ndef"])
def test_an_address_is_not_joined(tmp_path, address):
    assert dehyphenated(tmp_path, f"See {address} for the rest.\n") == f"See {address} for the rest.\n"


def test_a_half_may_end_in_a_combining_accent(tmp_path):
    assert dehyphenated(tmp_path, "Send a re\u0301-\nsume\u0301 to us.\n") == "Send a re\u0301sume\u0301\nto us.\n"
