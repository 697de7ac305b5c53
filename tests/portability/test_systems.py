"""What other systems need, as far as it can be tried anywhere."""

import os
import shutil
import subprocess
import sys
from pathlib import Path, PureWindowsPath

import click
import pytest
from languages import spanish

from spellchan import Corrector, ModelError
from spellchan.cli.wildcards import expanded
from spellchan.correction import parallel
from spellchan.search.store import file_uri

pytestmark = pytest.mark.slow


def test_a_share_is_given_to_sqlite_without_a_host():
    assert file_uri(PureWindowsPath(r"\\server\share\a b.db")) == "file:////server/share/a%20b.db"
    assert file_uri(PureWindowsPath(r"C:\a.db")) == "file:///C:/a.db"


def test_a_pool_has_at_most_61_workers(monkeypatch):
    class Pool(list):
        def __init__(self, jobs, **_):
            self.append(jobs)

        def shutdown(self, **_):
            pass

    monkeypatch.setattr(parallel, "ProcessPoolExecutor", Pool)
    monkeypatch.setattr(sys, "platform", "win32")
    with parallel.process_pool(128) as pool:
        assert pool == [61]


WATCHING = """
import os, sys
def refuse(event, arguments):
    if event in ("os.rename", "os.remove", "shutil.rmtree") and os.path.isabs(arguments[0]):
        with open("/proc/self/maps") as maps:
            if os.path.realpath(arguments[0]) in maps.read():
                os._exit(5)
sys.addaudithook(refuse)
from spellchan.cli import main
sys.exit(main())
"""


@pytest.mark.skipif(sys.platform != "linux", reason="reads the process's maps")
def test_train_neither_deletes_nor_renames_a_file_that_is_mapped(tmp_path):
    (tmp_path / "a.txt").write_text(spanish(300), "utf-8")
    for start in ("--lang=es", "--base=model", "--lang=./model"):
        subprocess.run(
            [sys.executable, "-c", WATCHING, "train", "a.txt", start, "--out=model"], cwd=tmp_path, check=True
        )


def test_clean_works_with_spawned_workers(tmp_path, fixtures):
    (tmp_path / "a.txt").write_text("Tlie end.\n\n" + (fixtures / "prose.txt").read_text() * 30)
    code = "import multiprocessing as m, spellchan.cli as c; m.set_start_method('spawn'); exit(c.main())"
    subprocess.run([sys.executable, "-c", code, "clean", "a.txt", "--out=out", "--jobs=2"], cwd=tmp_path, check=True)
    assert (tmp_path / "out/a.txt").read_text().startswith("The end.")


@pytest.mark.parametrize(
    ("pattern", "names"),
    [
        ("*.md", ["a.md", "b [1].md"]),
        ("?.*", ["a.md", "c.txt"]),
        ("b [1].*", ["b [1].md"]),
        ("**/*.md", ["a.md", "b [1].md", "in/d.md"]),
        ("missing [a].md", ["missing [a].md"]),
        ("-", ["-"]),
    ],
)
@pytest.mark.parametrize("is_absolute", [False, True])
def test_wildcards_are_expanded_as_a_shell_would(files, tmp_path, pattern, names, is_absolute):
    files(dict.fromkeys(["a.md", "b [1].md", "c.txt", ".hidden.md", "in/d.md"], ""))
    root = str(tmp_path) if is_absolute else ""
    assert list(map(Path, expanded(os.path.join(root, pattern)))) == [Path(root, name) for name in names]


def test_a_wildcard_that_matches_nothing_is_an_error(files):
    with pytest.raises(click.UsageError, match=r"No file matches \*\.md"):
        expanded("*.md")


@pytest.mark.skipif(sys.platform != "win32", reason="elsewhere the shell expands wildcards")
def test_only_files_are_expanded(files, run):
    files({"a.txt": "We recieve it.", "b.txt": "Tlie end."})
    assert "a.txt:1:4" in run("check", "*.txt").stdout
    assert run("clean", "?.txt", "--out=out").returncode == 0 and Path("out/b.txt").read_text() == "The end."
    assert run("index", "*.txt", "--out=a.db").returncode == 0
    assert run("correct", "*.txt").stdout == "*.txt\n"


def test_a_big_endian_machine_is_refused(fixtures, tmp_path, monkeypatch):
    folder = shutil.copytree(fixtures / "model-v4", tmp_path / "model")
    monkeypatch.setattr(sys, "byteorder", "big")
    with pytest.raises(ModelError, match="big-endian"):
        Corrector.load(folder)


@pytest.mark.skipif(sys.platform != "win32", reason="elsewhere an open file can be replaced")
def test_a_file_that_another_program_has_open_does_not_stop_the_others(files, run):
    import _winapi

    files({"in/a.txt": "We recieve it.", "in/b.txt": "We recieve it."})
    assert run("clean", "in", "--out=out").returncode == 0
    sharing = 1  # others may only read, as Word has it
    handles = [
        _winapi.CreateFile(name, _winapi.GENERIC_READ, sharing, 0, _winapi.OPEN_EXISTING, 0, 0)
        for name in ("in/a.txt", "out/a.txt")
    ]
    done = run("check", "--write", "in")
    assert done.returncode == 2 and "cannot write in\\a.txt" in done.stderr
    assert [path.read_text() for path in sorted(Path("in").iterdir())] == ["We recieve it.", "We receive it."]
    _winapi.CloseHandle(handles[0])
    files({"in/a.txt": "Tlie end.", "in/b.txt": "Tlie end."})
    done = run("clean", "in", "--out=out")
    assert done.returncode == 1 and "cannot write out\\a.txt" in done.stderr
    assert Path("out/b.txt").read_text() == "The end."
    _winapi.CloseHandle(handles[1])


@pytest.mark.skipif(sys.platform == "linux", reason="there names that differ in case are different files")
def test_an_exclusion_holds_in_any_case(files, check):
    files({"spellchan.toml": 'exclude = ["/docs"]', "docs/a.md": "We recieve it."})
    assert "is excluded" in check("--write", "DOCS/a.md")[2] and Path("docs/a.md").read_text() == "We recieve it."


def test_files_are_checked_in_the_same_order_everywhere(files, check):
    files(dict.fromkeys(["beta.md", "_g.md", "Zeta.md"], "We recieve it."))
    assert [line.partition(".")[0] for line in check()[1]] == ["Zeta", "_g", "beta"]
