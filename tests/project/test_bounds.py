"""Somebody else's repository cannot make us read or write what is not its own, nor hang or crash."""

import io
import os
import subprocess
import threading
from pathlib import Path

import pytest

from spellchan.cli import main
from spellchan.system import pipes

GOT = "I got a leter today.\n"


@pytest.fixture(autouse=True)
def project(files, monkeypatch):
    files({"private.md": GOT, "top/.git/config": GOT, "top/.env": GOT, "top/run.py": GOT, "top/docs/ok.md": "Fine."})
    monkeypatch.chdir("top")


def untouched():
    return {Path(name).read_text() for name in ("../private.md", ".git/config", ".env", "run.py")} == {GOT}


@pytest.mark.parametrize("target", ["../../private.md", "../.git/config", "../.env"])
@pytest.mark.parametrize("mode", ["--diff", "--write", "--interactive", "--unknown"])
@pytest.mark.posix
def test_a_link_to_what_may_be_secret_is_not_read(check, monkeypatch, target, mode):
    os.symlink(target, "docs/step")
    os.symlink("step", "docs/a.md")
    monkeypatch.setattr("sys.stdin", io.StringIO("y\n"))
    status, lines, message = check(mode)
    assert (lines, status) == ([], 2 * (mode in ("--write", "--interactive")))
    assert "docs/a.md is a link" in message and untouched()


@pytest.mark.posix
def test_the_working_folder_is_no_part_of_the_project(check, monkeypatch):
    os.symlink("../private.md", "a.md")
    monkeypatch.chdir("..")
    assert check("--write", "top")[:2] == (2, []) and Path("private.md").read_text() == GOT


def test_nor_is_a_home_folder_that_is_a_repository(files, check, monkeypatch):
    files({"notes.md": GOT})
    os.symlink("../notes.md", "docs/a.md")
    monkeypatch.setenv("HOME", os.getcwd())
    assert check("docs")[:2] == (0, [])


@pytest.mark.posix
def test_a_link_within_the_project_is_followed_and_named_if_it_leaves_the_folder(files, check):
    files({".github/README.md": GOT})
    os.symlink("../.github/README.md", "docs/a.md")
    status, _, message = check("--write", "docs")
    assert status == 0 and "a.md is a link to" in message and "letter" in Path("docs/a.md").read_text()


@pytest.mark.posix
def test_a_link_does_not_make_prose_of_a_program(check):
    os.symlink("run.py", "a.md")
    assert check("--write")[0] == 2 and untouched()


@pytest.mark.slow
@pytest.mark.parametrize("command", [["clean", "--out=../out"], ["index", "--out=../index.db"]])
@pytest.mark.posix
def test_other_commands_name_the_links_that_they_follow(capsys, command):
    os.symlink("../../private.md", "docs/a.md")
    assert main([*command, "docs"]) == 0 and "private.md, which is read" in capsys.readouterr().err


@pytest.mark.parametrize("name", ["a.md", "up/private.md"])
@pytest.mark.posix
def test_a_named_path_that_leads_out_is_announced(check, name):
    os.symlink("../private.md", "a.md")
    os.symlink("..", "up")
    assert f"{name} leads out of the project" in check(name)[2]


@pytest.mark.parametrize("name", [".git/config", "a.md", "inner/a.md", "meta/a.md"])
@pytest.mark.parametrize("mode", ["--write", "--interactive"])
@pytest.mark.posix
def test_gits_own_files_are_never_written(files, check, monkeypatch, name, mode):
    files({".git/a.md": GOT, "meta/a.md": GOT, "meta/HEAD": "", "meta/objects/x": "", "meta/refs/x": ""})
    os.symlink(".git/config", "a.md")
    os.symlink(".git", "inner")
    monkeypatch.setattr("sys.stdin", io.StringIO("y\n"))
    status, _, message = check(mode, "--syntax=text", name)
    assert (status, Path(name).read_text()) == (2, GOT) and "git's own files" in message


@pytest.mark.parametrize("listed", [".git/config", "../private.md", "link.txt", "up/private.md"])
@pytest.mark.posix
def test_a_word_goes_to_no_list_that_is_not_the_projects(files, check, monkeypatch, listed):
    files({"a.md": "We recieve it.", "spellchan.toml": f'word-files = ["{listed}"]\n'})
    os.symlink(".git/config", "link.txt")
    os.symlink("..", "up")
    monkeypatch.setattr("sys.stdin", io.StringIO("a\n"))
    check("--interactive", "a.md")
    assert untouched() and "recieve" in Path("spellchan.toml").read_text()


@pytest.mark.parametrize("target", ["../theirs.toml", ".git/theirs.toml", "../absent.toml"])
@pytest.mark.posix
def test_nor_to_settings_that_lead_out(files, check, monkeypatch, target):
    files({"a.md": GOT, "../theirs.toml": "", ".git/theirs.toml": ""})
    os.symlink(target, "spellchan.toml")
    monkeypatch.setattr("sys.stdin", io.StringIO("a\nq\n"))
    assert "spellchan.toml" in check("--interactive", "a.md")[2]
    assert not Path(target).exists() or not Path(target).read_text()


@pytest.mark.parametrize(
    "make", [lambda name: os.mkfifo(name), lambda name: os.symlink("/dev/zero", name)], ids=["fifo", "device"]
)
@pytest.mark.parametrize(
    ("name", "named"),
    [("a.md", "."), ("a.md", "a.md"), ("words", "."), ("docs/spellchan.toml", "."), ("docs/pyproject.toml", ".")],
)
@pytest.mark.posix
def test_what_is_no_regular_file_is_an_error(files, check, monkeypatch, make, name, named):
    monkeypatch.setattr(pipes, "_TIMEOUT_SECONDS", 0.1)
    files({"spellchan.toml": 'word-files = ["words"]' * (name == "words")})
    make(name)
    status, _, message = check(named)
    assert status == 2 and name in message and ("no regular file" in message or "nothing writes" in message)


@pytest.mark.posix
def test_a_named_pipe_with_a_writer_is_read(check):
    os.mkfifo("a.md")
    threading.Thread(target=Path("a.md").write_text, args=[GOT], daemon=True).start()
    assert check("a.md")[:2] == (1, ["a.md:1:9: leter → letter"])


@pytest.mark.slow
@pytest.mark.posix
def test_deep_folders_are_an_error_but_a_file_in_them_can_be_named(files, check):
    subprocess.run(["mkdir", "-p", deep := "a/" * 1100], check=True)
    try:
        files({"b.md": GOT, f"{deep}c.md": GOT})
        status, lines, message = check()
        assert (status, len(lines)) == (2, 1) and "folders over 200 deep" in message
        assert check("--write", f"{deep}c.md")[0] == 0
    finally:
        subprocess.run(["rm", "-rf", "a"], check=True)


@pytest.mark.parametrize(
    "settings",
    [
        'lang = "~a\\u0000b"',
        f'lang = "{"a" * 5000}"',
        'lang = "loop"',
        'word-files = ["loop"]',
        f'word-files = ["{"a" * 5000}.dic"]',
        'word-files = [""]',
        "min-confidence = " + "9" * 5000,
        "min-confidence = 0x" + "f" * 5000,
        "min-confidence = nan",
        "lang" + ".a" * 100_000 + " = 1",
        "words = " + "[" * 5000,
        "tool = 1",
    ],
    ids=range(12),
)
def test_odd_settings_are_one_line(files, check, settings):
    files({"spellchan.toml": settings})
    os.symlink("loop", "loop")
    status, _, message = check()
    assert (status, message.count("\n")) == (2, 1) and "spellchan.toml" in message
