import gzip
import json
import re
from pathlib import Path

import pytest
from cleaning import clean
from layouts import alto, hocr, page

from spellchan.batch.report import report

TEXT = "It was in tbe house of the govern ment, by tbe road."


def test_a_line_of_the_log_has_the_place_the_edit_and_its_context(tmp_path):
    before = "Café 😀.\r\nYes.\rIt was in "
    _, (edit,) = clean(tmp_path, "a.gz", gzip.compress(f"{before}tbe house.".encode("utf-8-sig")))
    assert 0.5 < edit.pop("confidence") <= 1
    assert edit == {
        "file": "a.gz",
        "line": 3,
        "position": len(before),
        "original": "tbe",
        "replacement": "the",
        "kind": "non-word",
        "before": before,
        "after": " house.",
        "changes": [[len(before), "tbe", "the"]],
    }


def test_changes_have_the_files_escapes(tmp_path):
    _, (edit,) = clean(tmp_path, "a.jsonl", rb'{"text": "It was in t\u0062e house."}', "--field=text")
    assert (edit["original"], edit["changes"]) == ("tbe", [[20, r"t\u0062e", "the"]])


def test_changes_name_each_copy_of_the_text(tmp_path):
    source = page("It was in tbe house.")
    _, (edit,) = clean(tmp_path, "a.xml", source.encode())
    assert edit["changes"] == [[found.start(), "tbe", "the"] for found in re.finditer("tbe", source)]


@pytest.mark.parametrize(
    "source",
    [f"{TEXT}\r\n" * 3, hocr(TEXT, characters=True), alto(TEXT), page(TEXT, glyphs=True)],
    ids=["text", "hocr", "alto", "page"],
)
def test_the_documented_undo_restores_the_input(tmp_path, source):
    manual, names = (Path(__file__).parents[2] / "docs/ocr.md").read_text("utf-8"), {}
    exec(re.search(r"^def undo.*?(?=^```)", manual, re.S | re.M)[0], names)
    output, log = clean(tmp_path, "scan", source.encode())
    assert len(output) < len(source)
    assert names["undo"](output.decode(), log) == source


def test_the_report_has_the_2000_least_confident_edits_and_counts_the_confusions_of_all():
    edit = {"file": "a", "original": "tbe", "replacement": "the", "kind": "non-word", "before": "in ", "after": " end"}
    numbers = [7 * number % 2500 for number in range(2500)]
    html = report((json.dumps(edit | {"line": n, "confidence": n / 2500}).encode() for n in numbers), 1)
    shown = re.findall(r"in <del>tbe</del><ins>the</ins> end<td class=place>a:(\d+)", html)
    assert list(map(int, shown)) == list(range(2000))
    assert "2,500<td><code>b</code> → <code>h</code>" in html
