import csv
import json
import random
import shutil
from pathlib import Path
from statistics import correlation

import pytest
from layouts import alto, hocr
from pdfs import document, lines

from spellchan.evaluation.aligning import row_errors

NOISY, MENDED = "It was in tbe house.", "It was in the house."


def table():
    with open("quality.csv", newline="", encoding="utf-8") as file:
        return list(csv.DictReader(file))


def counts():
    return [(row["file"], int(row["page"]), int(row["words"]), int(row["edits"])) for row in table()]


@pytest.mark.slow
def test_the_estimate_follows_the_true_rate_and_the_worst_pages_are_named(files, clean_in, fixtures, scanner):
    gold, rates = (fixtures / "prose.txt").read_text(), [0.1, 0, 0.4, 0.02, 0.2, 0.3, 0.05]
    pages = [scanner.misspell(gold, rate, random.Random(1)) for rate in rates]
    files({"in/book.txt": "\f".join(pages) + "\f"})
    _, message = clean_in("--quality=quality.csv")
    assert list(table()[0]) == ["file", "page", "words", "edits", "error_rate"]
    estimated, true = [float(row["error_rate"]) for row in table()], [row_errors(gold, page) for page in pages]
    assert correlation(estimated, true) > 0.95
    assert estimated[1] < 0.01
    assert "wrong words: book.txt page 3 (" in message


def test_what_a_page_is_in_each_format(files, clean_in):
    records = "".join(json.dumps({"text": text}) + "\n" for text in (NOISY, None, MENDED))
    files({"in/a.txt": f"{MENDED}\f\f{NOISY}\f", "in/b.xml": alto(NOISY, NOISY), "in/c.jsonl": records})
    document(lines(NOISY), "").save("in/d.pdf")
    clean_in("--quality=quality.csv", "--field=text")
    assert counts() == [
        *[("a.txt", 1, 5, 0), ("a.txt", 2, 0, 0), ("a.txt", 3, 5, 1), ("b.xml", 1, 10, 2)],
        *[("c.jsonl", 1, 5, 1), ("c.jsonl", 3, 5, 0), ("d.pdf", 1, 5, 1), ("d.pdf", 2, 0, 0)],
    ]
    assert [row["error_rate"] for row in table() if row["words"] == "0"] == ["", ""]


@pytest.mark.slow
def test_a_page_that_spans_blocks_is_one_row(files, clean_in):
    files({"in/a.txt": f"{MENDED}\n" * 9000 + f"\f{NOISY}"})
    clean_in("--quality=quality.csv")
    assert counts() == [("a.txt", 1, 45000, 0), ("a.txt", 2, 5, 1)]


def test_an_unreadable_page_is_all_wrong_and_one_that_was_not_checked_has_no_estimate(files, clean_in):
    rng = random.Random(1)
    rubble = " ".join("".join(rng.choices("qxzjkwv", k=5)) for _ in range(60))
    files(
        {
            "in/a.txt": rubble,
            "in/b.hocr": hocr("Das ist gut.", on_paragraph='lang="de"'),
            "in/c.txt": "我们今天去北京。",
        }
    )
    clean_in("--quality=quality.csv")
    assert [row["error_rate"] for row in table()] == ["1.0000", "", ""]


def test_a_rerun_needs_no_cleaning_and_the_table_is_no_input(files, clean_in):
    files({"in/=a.txt": NOISY})
    clean_in()
    for _ in range(2):
        status, message = clean_in("--quality=in/quality.csv")
        assert (status, "Cleaned 0 files" in message) == (0, True)
    assert Path("in/quality.csv").read_text().splitlines()[1].startswith("./=a.txt,1,5,1,")


def test_an_output_without_counts_is_redone_only_for_the_table(files, clean_in):
    files({"in/a.txt": NOISY})
    clean_in()
    shutil.move(next(Path("out").rglob("*.pages")), "gone")
    assert "Cleaned 0 files" in clean_in()[1]
    clean_in("--quality=quality.csv")
    assert counts() == [("a.txt", 1, 5, 1)]
