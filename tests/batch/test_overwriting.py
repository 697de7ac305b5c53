"""`clean` never destroys what it did not write."""

import json
import os
import shutil
from pathlib import Path

import pytest
from cleaning import undo

from spellchan.cli import main

SCAN, CLEANED, OTHER = "Tbe letter was sent.\n", "The letter was sent.\n", "We walked to tbe station.\n"
LOG = "out/spellchan-edits.jsonl"


@pytest.fixture
def clean(tmp_path, monkeypatch, capfd):
    monkeypatch.chdir(tmp_path)

    def run(*arguments):
        assert main(["clean", "--out=out", "--no-adapt", *arguments]) == 0
        return capfd.readouterr().err

    return run


def write(name, text):
    Path(name).parent.mkdir(parents=True, exist_ok=True)
    Path(name).write_text(text)


def read(name):
    return Path(name).read_text()


def logged(log=LOG):
    return [json.loads(line)["file"] for line in read(log).splitlines()]


def kept():
    return sorted(path.name for path in Path().rglob("*~"))


@pytest.mark.slow
@pytest.mark.parametrize("name", ["out/a.txt", LOG, "report.html", "channel.json"])
def test_a_file_in_the_way_is_kept_and_named_each_time(clean, name):
    write("scans/a.txt", SCAN)
    for number in (1, 2):
        write(name, f"Mine, {number}.")
        said = clean(
            "scans", "--report=report.html", "--adapt", "--save-channel=channel.json", f"--min-confidence=0.{number}"
        )
        assert f"kept as {Path(name).name}.~{number}~" in said
        assert read(f"{name}.~{number}~") == f"Mine, {number}."
    assert (read("out/a.txt"), len(kept())) == (CLEANED, 2)


@pytest.mark.posix
def test_a_link_in_the_way_is_not_written_through(clean):
    write("scans/a.txt", SCAN)
    write("mine.txt", "Mine.")
    os.mkdir("out")
    os.symlink("../mine.txt", "out/a.txt")
    clean("scans")
    assert (read("mine.txt"), read("out/a.txt"), kept()) == ("Mine.", CLEANED, ["a.txt.~1~"])


@pytest.mark.slow
def test_our_own_work_is_replaced_without_a_copy(clean):
    write("scans/a.txt", SCAN)
    clean("scans", "--report=report.html")
    clean("scans", "--report=report.html", "--min-confidence=1")
    write("scans/a.txt", OTHER)
    clean("scans", "--report=report.html")
    assert (read("out/a.txt"), kept()) == (OTHER.replace("tbe", "the"), [])


def test_an_edited_output_stays_until_it_has_to_be_redone(clean):
    write("scans/a.txt", SCAN)
    clean("scans")
    write("out/a.txt", "Edited.")
    clean("scans")
    assert (read("out/a.txt"), kept()) == ("Edited.", [])
    write("scans/a.txt", OTHER)
    assert "has been edited" in clean("scans")
    assert read("out/a.txt.~1~") == "Edited."


def test_the_log_still_undoes_an_earlier_batch(clean):
    for name, text in {"march/a.txt": SCAN, "march/b.txt": SCAN, "april/a.txt": OTHER}.items():
        write(name, text)
    clean("march")
    assert "earlier batch" in clean("april")
    records = [json.loads(line) for line in read(LOG).splitlines()]
    undone = {record["file"]: undo(read(f"out/{record['file']}"), [record]) for record in records}
    assert undone == {"a.txt.~1~": SCAN, "b.txt": SCAN, "a.txt": OTHER}


@pytest.mark.slow
def test_the_log_has_an_earlier_batch_though_the_run_dies_as_it_moves_a_file(clean, monkeypatch):
    def rename_and_die(path, copy):
        os.rename(path, copy)
        raise KeyboardInterrupt

    write("march/a.txt", SCAN)
    write("april/a.txt", OTHER)
    clean("march")
    with monkeypatch.context() as patch:
        patch.setattr(Path, "rename", rename_and_die)
        assert main(["clean", "april", "--out=out"]) == 130
    clean("april")
    assert logged() == ["a.txt.~1~", "a.txt"]


def test_batches_with_logs_of_their_own_stay_apart(clean):
    for month in ("march", "april"):
        write(f"{month}/{month}.txt", SCAN)
        clean(month, f"--log={month}.log")
    assert (logged("march.log"), logged("april.log")) == (["march.txt"], ["april.txt"])


@pytest.mark.slow
def test_a_file_that_fails_keeps_its_earlier_output_and_log(clean):
    write("scans/a.txt", SCAN)
    clean("scans")
    write("scans/a.txt", "\0\1\2")
    assert main(["clean", "scans", "--out=out"]) == 1
    assert (read("out/a.txt"), logged()) == (CLEANED, ["a.txt"])


@pytest.mark.slow
@pytest.mark.parametrize("text", [SCAN, CLEANED])
def test_its_own_records_are_not_taken_as_input(clean, text):
    write("scans/a.txt", text)
    for _ in range(2):
        clean("scans", "--adapt", "--log=scans/log", "--report=scans/report.html", "--save-channel=scans/channel")
    assert sorted(os.listdir("out")) == [".spellchan", "a.txt"]
    write("out/a.txt.~1~", SCAN)
    clean("scans/a.txt", "--report=out/report.html")
    clean("out", "--out=again")
    assert sorted(os.listdir("again")) == [".spellchan", "a.txt", "spellchan-edits.jsonl"]


def test_a_folder_of_the_first_release_is_resumed(clean, fixtures):
    shutil.copytree(fixtures / "clean-v1", ".", dirs_exist_ok=True)
    write("out/b.txt", "Edited.")
    write("new/c.txt", SCAN)
    clean("new")
    assert (logged(), kept()) == (["a.txt", "b.txt", "c.txt"], [])
    clean("scans", "--min-confidence=1")
    assert (read("out/a.txt"), kept()) == (read("scans/a.txt"), ["b.txt.~1~"])
