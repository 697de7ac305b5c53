"""Shards of a project in other processes give what one process does."""

import gzip
import os
import sys
from functools import partial
from pathlib import Path

import pytest
from shards import die_unless_in, note_process, read

from spellchan.documents import project_check
from spellchan.documents.checker import Checker
from spellchan.system import forking

FILLER = "The meeting was held on Monday, and nobody came to it.\n\n" * 5


@pytest.fixture(params=["forked", "spawned"] if sys.platform == "linux" else ["spawned"])
def outcomes(corrector, files, monkeypatch, request):
    monkeypatch.setattr(project_check, "_MIN_SHARD", 1)
    # pytest has threads, which hold nothing of ours.
    monkeypatch.setattr(forking, "can_fork", lambda: request.param == "forked")
    texts = {"a.md": "You can tarn the job here.", "b.md": "I got a leter. " + FILLER, "c.md": "\0" * 300}
    files(texts := texts | {"d.md": "Run `tarn` to begin, since tarn is our tool. " * 5, "e.md": "We recieve it."})

    def outcomes(jobs, before_reading=id):
        paths = list(map(Path, texts))
        found = project_check.check_project(Checker(corrector), paths, partial(read, before_reading), jobs=jobs)
        return [str(one) if isinstance(one, Exception) else (one.path.name, *one.review[1:]) for one in found]

    return outcomes


def test_the_outcome_is_that_of_one_process(outcomes):
    alone = outcomes(1)
    assert "c.md is binary" in alone[0] and [len(one[2]) for one in alone[1:]] == [0, 1, 0, 1]
    assert outcomes(3, note_process) == alone
    assert len(list(Path().glob("*.pid"))) == 3


def test_the_shard_of_a_process_that_dies_is_done_all_the_same(outcomes):
    assert outcomes(3, partial(die_unless_in, os.getpid())) == outcomes(1)


def test_so_is_one_that_cannot_be_pickled(outcomes):
    assert outcomes(3, lambda path: None) == outcomes(1)


def test_no_module_is_imported_from_the_project(outcomes, files):
    files({f"{name}.py": "open('imported', 'w')" for name in ("signal", "pickle", "spellchan", "sitecustomize")})
    outcomes(3, note_process)
    assert len(list(Path().glob("*.pid"))) == 3 and not Path("imported").exists()


@pytest.mark.slow
def test_files_that_were_checked_elsewhere_are_written(files, run):
    files({f"{name}.md": FILLER * 300 + "We recieve it." for name in "abc"})
    assert run("check", "--write", ".").returncode == 0
    assert {path.read_text() for path in Path().iterdir()} == {FILLER * 300 + "We receive it."}


@pytest.mark.parametrize("jobs", [1, 3])
def test_a_file_that_fills_the_memory_does_not_stop_the_others(outcomes, jobs):
    def fill(path):
        if path.name == "d.md":
            raise MemoryError

    found = outcomes(jobs, fill)
    assert found[1] == "cannot check d.md: there is not enough memory" and found[-1][0] == "e.md"


@pytest.mark.slow
@pytest.mark.skipif(sys.platform != "linux", reason="limits the address space")
@pytest.mark.parametrize("items", [1_200_000, 5_000_000])
def test_nor_does_one_whose_parser_would_abort(files, run, items):
    import resource

    files({"a.md": gzip.compress(b"- a\n" * items), "b.md": "We recieve it."})
    done = run("check", ".", preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_AS, (300 << 20, 300 << 20)))
    assert (done.returncode, done.stderr) == (2, "spellchan: cannot check a.md: there is not enough memory\n")
    assert "recieve" in done.stdout
