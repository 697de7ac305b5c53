"""The status and summary of a run, what it redoes and relearns, and what it keeps."""

import json
import os
from pathlib import Path

import pytest

from spellchan import Corrector
from spellchan.batch import overwriting
from spellchan.cli import main

SCAN, CLEANED, OTHER = "It was in tbe house.\n", "It was in the house.\n", "We walked to tbe station.\n"
PAIRS = "in tbe house\tin the house\n" * 5


@pytest.fixture
def clean(files, capfd):
    files({"in/a.txt": SCAN})

    def run(*arguments, status=0, folder="in", adapts=False):
        assert main(["clean", folder, "--out=out", "--adapt" if adapts else "--no-adapt", *arguments]) == status
        return capfd.readouterr().err

    return run


@pytest.fixture
def adaptations(monkeypatch):
    """The sample of each adaptation so far."""
    samples, adapt = [], Corrector.adapt

    def recorded(self, texts, **options):
        samples.append(texts)
        return adapt(self, texts, **options)

    monkeypatch.setattr(Corrector, "adapt", recorded)
    return samples


def read(name):
    return Path(name).read_text("utf-8")


def logged():
    return {edit["file"]: edit["original"] for edit in map(json.loads, read("out/spellchan-edits.jsonl").splitlines())}


def test_the_summary_counts_files_edits_and_words(clean, files):
    clean()
    files({"in/b.txt": OTHER, "in/c.txt": SCAN, "in/d.txt": "\0\1\2"})
    summary = clean(status=1).splitlines()[-1]
    assert summary.startswith("Cleaned 2 files in ")
    assert "2 edits in 10 words. 1 already done. 1 failed." in summary


@pytest.mark.parametrize("target", ["b.txt", "nowhere"], ids=["loop", "broken"])
@pytest.mark.posix
def test_a_link_that_cannot_be_read_gives_status_1(clean, target):
    os.symlink(target, "in/b.txt")
    assert "b.txt" in clean(status=1)
    assert read("out/a.txt") == CLEANED


def test_a_folder_that_cannot_be_read_does_not_stop_the_rest(clean, files, monkeypatch):
    def scandir(path, real=os.scandir):  # since no mode keeps root out
        if str(path).endswith("closed"):
            raise PermissionError(13, "Permission denied", path)
        return real(path)

    files({"in/closed/b.txt": SCAN})
    monkeypatch.setattr(os, "scandir", scandir)
    assert "cannot read the folder" in clean(status=1)
    assert read("out/a.txt") == CLEANED


@pytest.mark.parametrize("option", ["--words", "--pairs", "--channel"])
def test_a_file_that_an_option_reads_is_an_input_too(clean, files, option):
    files({"pairs.tsv": PAIRS, "given": PAIRS})
    if option == "--channel":
        clean("--pairs=pairs.tsv", "--save-channel=given")
    before = read("given")
    assert "never overwritten" in clean(f"{option}=given", "--report=given", status=2)
    assert read("given") == before


@pytest.mark.parametrize(
    "option",
    ["--dehyphenate", "--field=text", "--encoding=latin-1", "--syntax=markdown", "--informal", "--lang=de", "--adapt"],
)
def test_another_option_or_model_redoes_the_files(clean, option):
    clean()
    assert "Cleaned 1 file " in clean(option)
    assert "1 already done" in clean(option, "--jobs=2", "--report=report.html", "--log=log")


def test_a_changed_word_list_redoes_the_files(clean, files):
    for words, expected in (("zorblax", CLEANED), ("tbe", SCAN)):
        files({"words": words})
        clean("--words=words")
        assert read("out/a.txt") == expected


@pytest.mark.slow
def test_what_was_learned_is_reused_while_half_of_the_sample_is_unchanged(clean, files, adaptations):
    files({f"in/{name}.txt": SCAN for name in "bcd"})
    clean(adapts=True)
    files({"in/a.txt": OTHER, "in/b.txt": OTHER})
    assert "2 already done" in clean(adapts=True)
    assert len(adaptations) == 1
    files({"in/c.txt": OTHER})
    clean(adapts=True)
    assert len(adaptations) == 2


@pytest.mark.slow
def test_a_channel_is_saved_as_json_and_used_without_adapting(clean, adaptations):
    clean("--save-channel=channel.json", adapts=True)
    assert json.loads(read("channel.json"))["rules"]
    assert "1 already done" in clean("--channel=channel.json", adapts=True)
    assert len(adaptations) == 1


@pytest.mark.parametrize("option", ["--no-adapt", "--pairs=pairs.tsv"])
def test_these_options_replace_adaptation(clean, files, adaptations, option):
    files({"pairs.tsv": PAIRS})
    clean(option, adapts=True)
    assert (read("out/a.txt"), adaptations) == (CLEANED, [])


def test_other_commands_use_the_same_channel_without_adapting(clean, files, capfd, adaptations):
    files({"in/a.txt": (text := "It was rnuch older than tbe house ofhis father.")})
    clean()
    main(["correct", text, "--channel=ocr"])
    assert capfd.readouterr().out.strip() == read("out/a.txt") != text
    assert not adaptations


@pytest.mark.parametrize("is_edited", [False, True], ids=["same output", "edited output"])
def test_the_log_keeps_the_edits_of_an_earlier_file_of_the_same_name(clean, files, is_edited):
    clean()
    files({"later/a.txt": SCAN.replace("tbe", "tlie")} | ({"out/a.txt": "Edited."} if is_edited else {}))
    assert "kept as a.txt.~1~" in clean(folder="later")
    assert logged() == {"a.txt.~1~": "tbe", "a.txt": "tlie"}


@pytest.mark.posix
def test_a_broken_link_in_the_reports_place_is_kept(clean):
    os.symlink("nowhere", "report.html")
    clean("--report=report.html")
    assert os.readlink("report.html.~1~") == "nowhere"


def test_an_unreadable_file_in_the_reports_place_is_kept(clean, files, monkeypatch):
    files({"report.html": "Mine."})
    digest = overwriting.digest
    monkeypatch.setattr(overwriting, "digest", lambda path: "" if path.name == "report.html" else digest(path))
    clean("--report=report.html")
    assert read("report.html.~1~") == "Mine."


@pytest.mark.parametrize("mine", ["out/box", "out/box/b.txt/notes"])
def test_a_file_for_a_folder_or_a_folder_for_a_file_fails_only_that_output(clean, files, mine):
    files({"in/box/b.txt": SCAN, mine: "Mine."})
    assert "cannot write" in clean(status=1)
    assert (read(mine), read("out/a.txt")) == ("Mine.", CLEANED)
