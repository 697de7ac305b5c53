import json
import shutil
from pathlib import Path

import pytest
from cleaning import undo
from layouts import alto, hocr, page, tsv

from spellchan.documents.document import Document

NOISY = "It was in tbe house of the govern ment in the rnorning,\nand the men walked along the j road to the town."
MENDED = "It was in the house of the government in the morning,\nand the men walked along the road to the town."


def log():
    return [json.loads(line) for line in Path("out/spellchan-edits.jsonl").read_text().splitlines()]


def decide(**choices):
    """For each original, False or another word."""
    records = [record for record in log() if record["original"].strip().replace(" ", "_") in choices]
    chosen = (choices[record["original"].strip().replace(" ", "_")] for record in records)
    verdicts = ({"accept": one} if isinstance(one, bool) else {"replacement": one} for one in chosen)
    save(*(record | verdict for record, verdict in zip(records, verdicts, strict=True)))
    return "--decisions=decisions.jsonl"


def save(*records):
    Path("decisions.jsonl").write_text("".join(json.dumps(record) + "\n" for record in records))


def output(name="a"):
    return Path("out", name).read_text()


@pytest.mark.parametrize("make", [str, hocr, alto, page, tsv])
def test_rejected_and_replaced_edits_in_each_format(files, clean_in, make):
    files({"in/a": make(NOISY)})
    clean_in()
    assert clean_in(decide(govern_ment=False, rnorning="<mourning>", j="long"))[0] == 0
    wanted = MENDED.replace("government", "govern ment").replace("morning", "<mourning>").replace("road", "long road")
    assert Document.of(output()).passages[0].text == wanted
    assert undo(output(), log()) == make(NOISY)
    assert [edit["kind"] for edit in log()] == ["non-word", "forced", "forced"]


def test_only_the_files_concerned_are_redone(files, clean_in):
    files({f"in/{name}": NOISY for name in "abc"})
    clean_in()
    save(*(record | {"accept": record["file"] != "b"} for record in log()))
    assert "Cleaned 1 file in" in clean_in("--decisions=decisions.jsonl")[1]
    assert [output(name) for name in "abc"] == [MENDED, NOISY, MENDED]
    assert "Cleaned 0 files" in clean_in("--decisions=decisions.jsonl")[1]
    assert not list(Path("out").glob("*~"))


def test_later_runs_keep_the_decisions_whatever_they_would_propose(files, clean_in):
    files({"in/a": NOISY})
    clean_in()
    clean_in(decide(tbe=False, rnorning="evening", govern_ment=True))
    Path("out/a").unlink()
    clean_in()
    assert output() == MENDED.replace("the", "tbe", 1).replace("morning", "evening")
    clean_in("--min-confidence=1")
    assert output() == NOISY.replace("rnorning", "evening").replace("govern ment", "government")


def test_a_later_decision_replaces_an_earlier_one(files, clean_in):
    files({"in/a": NOISY})
    clean_in()
    first = log()[0]
    clean_in(decide(tbe=False))
    save(first | {"accept": True})
    clean_in("--decisions=decisions.jsonl")
    assert output() == MENDED


def test_several_files_of_decisions(files, clean_in):
    files({"in/a": NOISY})
    clean_in()
    decide(tbe=False)
    Path("decisions.jsonl").rename("first.jsonl")
    clean_in("--decisions=first.jsonl", decide(rnorning=False))
    assert "tbe" in output() and "rnorning" in output()


def test_a_decision_follows_its_text_when_the_input_changes(files, clean_in):
    files({"in/a": NOISY})
    clean_in()
    clean_in(decide(tbe=False, j=False))
    files({"in/a": "It was in tbe garden.\n" + NOISY.replace("along the j", "down the")})
    _, message = clean_in()
    assert output().startswith("It was in the garden.\nIt was in tbe house")
    assert "no longer has the text of 1 of its decisions, such as that on 'j'" in message


def test_a_typed_word_keeps_its_line_break(files, clean_in):
    files({"in/a": hocr("It was the business of the govcrn-\nrnent to build the road.")})
    clean_in()
    save(log()[0] | {"replacement": "governess"})
    clean_in("--decisions=decisions.jsonl")
    assert "govern-\ness to" in Document.of(output()).passages[0].text


def test_a_join_of_hyphenated_halves_can_be_rejected(files, clean_in):
    files({"in/a": (text := "It is of impor-\ntance to us all.")})
    clean_in("--dehyphenate")
    save(log()[0] | {"accept": False})
    clean_in("--dehyphenate", "--decisions=decisions.jsonl")
    assert output() == text


@pytest.mark.slow
def test_decisions_reach_their_own_block_and_record(files, clean_in):
    files({"in/a.jsonl": '{"text": "It was in tbe house."}\n' * 4000})
    clean_in("--field=text")
    save(*(record | {"accept": False} for record in log() if record["line"] % 1000 == 0))
    clean_in("--field=text", "--jobs=2", "--decisions=decisions.jsonl")
    assert [row for row, line in enumerate(output("a.jsonl").splitlines(), 1) if "tbe" in line] == [
        1000,
        2000,
        3000,
        4000,
    ]


@pytest.mark.parametrize(
    ("name", "content", "word", "flags"),
    [("a.csv", "id,text\n1,Tbe house was old.\n", "=cmd()", ["--field=text"]), ("a", "Café in tbe house.", "дом", [])],
)
def test_a_word_that_the_file_cannot_hold_is_reported(files, clean_in, name, content, word, flags):
    files({f"in/{name}": content.encode("cp1252")})
    clean_in(*flags)
    save(log()[0] | {"replacement": word})
    assert "is left unmade: the file cannot hold it" in clean_in(*flags, "--decisions=decisions.jsonl")[1]
    assert Path("out", name).read_bytes() == content.encode("cp1252")


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"accept": "no"}, '"accept" must be true or false'),
        ({"position": None}, '"position" must be a whole number'),
        ({"box": [1, 2]}, '"box" must be four numbers'),
        ({"confidence": float("nan")}, '"confidence" must be from 0 to 1'),
        ({"replacement": "a\nb"}, "may not add a line end"),
        ({"replacement": "\0"}, "control character"),
    ],
)
def test_one_bad_line_refuses_all_decisions(files, clean_in, change, cause):
    files({"in/a": NOISY})
    clean_in()
    save(log()[0] | {"accept": False}, log()[1] | change)
    status, message = clean_in("--decisions=decisions.jsonl")
    assert (status, "decisions.jsonl, line 2: " in message, cause in message) == (2, True, True)
    assert "Cleaned 0 files" in clean_in()[1]


def test_decisions_that_have_been_through_a_data_frame(files, clean_in):
    files({"in/a": NOISY})
    clean_in()
    save(log()[0] | {"accept": False, "page": None, "line": 1.0, "before": "shortened"}, log()[1] | {"accept": None})
    clean_in("--decisions=decisions.jsonl")
    assert output() == MENDED.replace("the", "tbe", 1)


def test_decisions_on_an_unknown_file_are_a_failure(files, clean_in):
    files({"in/a": NOISY})
    clean_in()
    save(log()[0] | {"file": "../b", "accept": False})
    status, message = clean_in("--decisions=decisions.jsonl")
    assert (status, "there are decisions on ../b" in message) == (1, True)


def test_a_released_log_serves_as_decisions(files, clean_in, fixtures):
    shutil.copytree(fixtures / "clean-v1", ".", dirs_exist_ok=True)
    records = [record | {"accept": False} for record in log() if record["file"] == "a.txt"]
    Path("decisions.jsonl").write_bytes("\r\n\r\n".join(map(json.dumps, records)).encode("utf-16"))
    assert clean_in("scans", "--decisions=decisions.jsonl")[0] == 0
    assert not any(record["file"] == "a.txt" for record in log())


def test_the_checkpoints_decisions_and_counts_are_read(files, clean_in, fixtures):
    shutil.copytree(fixtures / "clean-reviewed", ".", dirs_exist_ok=True)
    clean_in("--quality=quality.csv")
    assert output("a.txt") == "It was in tbe house in the evening.\n"
