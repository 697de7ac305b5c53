"""Nothing is skipped or misread in silence, and nothing that is said can steer the terminal."""

import json
import os
import subprocess
from pathlib import Path

import pytest

from spellchan.cli import main

SCAN = "Tbe letter was sent.\n"
READERS = [["check"], ["clean", "--out=out"], ["index", "--out=index.db"]]


@pytest.fixture
def said(tmp_path, monkeypatch, capfd):
    monkeypatch.chdir(tmp_path)
    os.mkdir("docs")

    def run(*arguments):
        status = main(arguments)
        return status, *capfd.readouterr()

    return run


@pytest.mark.slow
@pytest.mark.parametrize("command", READERS)
@pytest.mark.posix
def test_a_link_to_a_folder_is_named_unless_that_is_read_anyway(said, command):
    for folder in ("elsewhere", "docs/v2"):
        os.mkdir(folder)
        Path(folder, "a.txt").write_text(SCAN)
    os.symlink("../elsewhere", "docs/linked")
    os.symlink("v2", "docs/latest")
    complaints = said(*command, "docs")[2]
    assert "linked is a link" in complaints
    assert "latest" not in complaints


@pytest.mark.posix
def test_check_fails_if_it_read_nothing(said):
    Path("docs/notes.unknown").write_text(SCAN)
    status, _, complaint = said("check", "docs")
    assert (status, "holds no document" in complaint) == (2, True)
    os.symlink("gone.md", "docs/dangling.md")
    assert "dangling.md" in said("check", "docs")[2]


@pytest.mark.slow
@pytest.mark.parametrize("command", [["check", "a.txt"], ["clean", "a.txt", "--out=out"], ["correct"]])
@pytest.mark.parametrize(
    ("text", "is_foreign"),
    [
        ("Спасибо за письмо.", True),
        ("今天天汽很好。", True),
        ("Nous avons reçu votre lettre et nous vous répondrons dans les prochains jours.", True),
        ("teh recieve", False),
        ("Run `спасибо за письмо` to see it.", False),
    ],
)
def test_another_language_is_noticed(said, command, text, is_foreign):
    Path("a.txt").write_text(text, "utf-8")
    assert ("does not read as en" in said(*command, *[text] * (len(command) == 1))[2]) == is_foreign


@pytest.mark.slow
@pytest.mark.parametrize("content", [SCAN, "\0\1\2"])
@pytest.mark.parametrize("command", [*READERS, ["check", "--json"], ["check", "--diff"]])
@pytest.mark.posix
def test_a_files_name_cannot_steer_the_terminal(said, command, content):
    Path("docs/\x1b]0;x\x07\x9b2J\u202epage.txt").write_text(content)
    text = "".join(said(*command, "docs")[1:] + said("search", "index.db", "letter")[1:])
    assert "page.txt" in text or (command[0], content) == ("clean", SCAN)
    assert not set("\x1b\x07\x9b\u202e") & set(text)


@pytest.mark.posix
def test_such_a_name_is_still_whole_in_json_and_in_a_patch(said):
    path = Path("docs/\x1b\x9b.txt")
    path.write_text("I got a leter.\n")
    assert json.loads(said("check", "docs", "--json")[1])["path"] == str(path)
    subprocess.run(["patch", "-p0"], input=said("check", "docs", "--diff")[1], text=True, check=True)
    assert path.read_text() == "I got a letter.\n"


@pytest.mark.parametrize("header", ["\nnoisy\tgold\n", '"Source"\t"Target"\n', "ocr_text\tground truth\n", ""])
def test_evaluate_does_not_score_a_header(said, header):
    Path("set.tsv").write_text(f"{header}I got a leter.\tI got a letter.\n")
    assert json.loads(said("evaluate", "set.tsv", "--json")[1])["errors"] == 1


@pytest.mark.slow
@pytest.mark.parametrize(
    "header",
    [
        "Values\t\nnoisy\tgold\n",
        "Essays\tEssays\nnoisy\tgold\n",
        "Input\tOutput\nnoisy\tgold\n",
        "Noisy\tGold\n(text)\t(text)\n",
        "Spring term\n\t\nChecked twice\t\n\nnoisy\tgold\n",
    ],
)
def test_evaluate_scores_no_row_of_a_longer_header(said, header):
    def figures(*given):
        return json.loads(said("evaluate", *given, "--json")[1]) | {"words_per_second": 0}

    Path("bare.tsv").write_text(row := "I got a leter.\tI got a letter.\n")
    Path("set.tsv").write_text(header + row)
    cells = [line.partition("\t") for line in (header + row).splitlines()]
    Path("noisy.txt").write_text("".join(f"{noisy}\n" for noisy, _, _ in cells))
    Path("gold.txt").write_text("".join(f"{gold}\n" for _, _, gold in cells))
    assert figures("set.tsv") == figures("noisy.txt", "gold.txt") == figures("bare.tsv")


def test_the_lower_row_of_a_header_gives_the_order_of_the_columns(said):
    Path("set.tsv").write_text("Values\t\ngold\tnoisy\nI got a letter.\tI got a leter.\n")
    assert json.loads(said("evaluate", "set.tsv", "--json")[1])["correction"]["f1"] == 100


def test_a_row_above_the_header_that_may_be_an_example_is_named(said):
    Path("set.tsv").write_text("Pupil\tTeacher\nnoisy\tgold\nI got a leter.\tI got a letter.\n")
    status, _, complaint = said("evaluate", "set.tsv")
    assert status and "set.tsv, line 1" in complaint and "header on line 2" in complaint


def test_a_damaged_index_answers_rightly_or_says_so(said):
    Path("docs/a.txt").write_text(SCAN)
    said("index", "docs", "--out=whole.db")
    whole, outcomes = Path("whole.db").read_bytes(), set()
    for place in (page + offset for page in range(0, len(whole), 4096) for offset in (0, 3, 8)):
        Path("damaged.db").write_bytes(whole[:place] + b"\0\0" + whole[place + 2 :])
        status, hits, complaint = said("search", "damaged.db", "letter")
        assert "a.txt" in hits or (status == 2 and "damaged.db" in complaint)
        outcomes.add(status)
    assert 2 in outcomes


def test_a_header_with_the_right_text_first_is_heeded(said):
    Path("set.tsv").write_text("Gold\tnoisy_text\nI got a letter.\tI got a leter.\n")
    Path("gold.txt").write_text("gold\nI got a letter.\n")
    Path("noisy.txt").write_text("noisy\nI got a leter.\n")
    for given in (["set.tsv"], ["gold.txt", "noisy.txt"], ["set.tsv", "--output=gold.txt"]):
        assert json.loads(said("evaluate", *given, "--json")[1])["correction"]["f1"] == 100
    Path("words.tsv").write_text("right\twrong\nWi-Fi\twifi\n")
    assert said("correct", "--words=words.tsv", "Use the wifi.")[1] == "Use the Wi-Fi.\n"
