import gzip
import json
import re
from pathlib import Path

import pytest
from cleaning import clean
from layouts import alto, hocr, page, tsv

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
    assert edit["changes"][1:] == [[found.start(), "tbe", "the"] for found in re.finditer("tbe", source)]


@pytest.mark.parametrize(
    "source",
    [f"{TEXT}\r\n" * 3, hocr(TEXT, characters=True), alto(TEXT), page(TEXT, glyphs=True)],
    ids=["text", "hocr", "alto", "page"],
)
def test_the_documented_recipe_restores_the_input_and_refuses_a_part_of_the_log(tmp_path, source):
    manual, names = (Path(__file__).parents[2] / "docs/review.md").read_text("utf-8"), {}
    exec(re.search(r"^import json.*?(?=^```)", manual, re.S | re.M)[0], names)
    _, log = clean(tmp_path, "scan", source.encode())
    assert names["restore"](tmp_path / "out", "scan") == source
    (tmp_path / "out/spellchan-edits.jsonl").write_text(json.dumps(log[-1]))
    with pytest.raises(ValueError, match="does not match"):
        names["restore"](tmp_path / "out", "scan")


def places(tmp_path, source):
    log = clean(tmp_path, "scan", source.encode())[1]
    return [tuple(edit.get(key) for key in ("page", "page_line", "id", "box")) for edit in log]


def twice(source, start, end):
    first, last = source.index(start), source.rindex(end) + len(end)
    return source[:last] + source[first:]


LINES = "All is well.\nIt was in tbe house of the govern ment."


def test_a_one_line_alto_file_gives_each_edit_its_own_place(tmp_path):
    source = twice(alto(LINES, tbe='ID="w4"'), "<Page", "</Page>")
    own = [(2, "w4", [100, 0, 130, 20]), (2, None, [270, 0, 390, 20])]
    assert places(tmp_path, source) == [(number, *place) for number in (1, 2) for place in own]


@pytest.mark.parametrize(
    ("source", "place"),
    [
        (hocr(LINES), (1, 2, None, [100, 20, 130, 40])),
        (tsv(LINES), (1, 2, None, [100, 20, 130, 40])),
        (page(LINES), (1, 2, "w20_100", [100, 20, 130, 40])),
        (page(LINES, words=False), (1, 2, "l1", [0, 20, 1500, 40])),
        (re.sub('<span class="ocrx_word"[^>]*>(.*?)</span>', r"\1", hocr(LINES)), (1, 2, None, [0, 20, 900, 40])),
        (f"All is well.\n\f{LINES}", (2, None, None, None)),
    ],
    ids=["hocr", "tsv", "page", "page of lines", "hocr of lines", "text"],
)
def test_the_place_in_each_format(tmp_path, source, place):
    assert places(tmp_path, source)[0] == place


@pytest.mark.slow
@pytest.mark.parametrize("make", [hocr, alto, tsv])
def test_pages_are_counted_across_blocks(tmp_path, make):
    source = make(LINES)
    if make is tsv:
        source = tsv(*[LINES] * 400)
    else:
        one = re.search("<div.*</div>|<Page.*</Page>", source, re.S)[0]
        source = source.replace(one, one * 400)
    found = [place[:2] for place in places(tmp_path, source) if place[3][0] == 100]
    assert found == [(number, 2) for number in range(1, 401)]
