import os
from pathlib import Path

import pytest

from spellchan.project.globs import Patterns

GOT = "I got a leter today."


def names(lines):
    return [line.partition(":")[0] for line in lines]


def test_what_git_ignores_is_checked_only_if_named(files, check, monkeypatch):
    files(dict.fromkeys(["a.md", "build/b.md", "docs/c.md", "docs/draft.md", "docs/keep.txt", "docs/d.txt"], GOT))
    files({".gitignore": "\ufeffbuild/\r\n*.txt\r\n[\r\n", "docs/.gitignore": "/draft.md\n!keep.txt\n"})
    assert names(check()[1]) == ["a.md", "docs/c.md", "docs/keep.txt"]
    assert names(check("build", "docs/draft.md")[1]) == ["build/b.md", "docs/draft.md"]
    monkeypatch.chdir("docs")
    assert names(check()[1]) == ["c.md", "keep.txt"]


def test_rules_from_above_a_repository_do_not_reach_into_it(files, check):
    files({".gitignore": "*.md", "repo/.git/info/exclude": "b.md", "repo/a.md": GOT, "repo/b.md": GOT})
    assert names(check("repo")[1]) == ["repo/a.md"]


def test_an_excluded_file_stays_so_when_named(files, check):
    """As pre-commit and the shell name them."""
    files({"top/spellchan.toml": 'exclude = ["./vendor", "*.txt", "!keep.txt", "docs/old/**"]'})
    files({f"top/{name}": GOT for name in ("vendor/a.md", "in/vendor/b.md", "c.txt", "keep.txt", "docs/old/in/d.md")})
    files({"top/vendor/spellchan.toml": ""})
    assert names(check("top")[1]) == ["top/in/vendor/b.md", "top/keep.txt"]
    status, lines, message = check("--write", "top/vendor/a.md", "top/docs/old/in")
    assert (status, lines) == (0, []) and "a.md is excluded by" in message


def test_what_is_no_prose_is_not_written(files, check):
    kept = ["requirements-dev.txt", "requirements/base.txt", "CMakeLists.txt", "node_modules/a/README.md", "words.txt"]
    files(dict.fromkeys(kept, "recieve\treceive\n") | {"spellchan.toml": 'word-files = ["words.txt"]', "a.md": GOT})
    assert names(check("--write")[1]) == ["a.md"]
    assert {Path(name).read_text() for name in kept} == {"recieve\treceive\n"}


@pytest.mark.parametrize(
    ("glob", "path"),
    [
        ("*a" * 60 + "*[c]*", "a" * 250),
        ("**/a/" * 60 + "[b]", "a/" * 150 + "c"),
        ("**/*a*a*/" * 30 + "[b]", "aaaaaaaa/" * 150 + "c"),
        ("[" * 100_000, "a"),
        ("[[:" * 100_000, "a"),
        ("?" + " " * 200_000 + "?", "a"),
    ],
    ids=range(6),
)
def test_no_pattern_backtracks(glob, path):
    """Each would take minutes or years."""
    assert Patterns([glob]).verdict(path, False) is None


def test_exclude_counts_characters(files, check):
    files({"spellchan.toml": 'exclude = ["caf[éè].md", "na?ve.md"]', "café.md": GOT, "naïve.md": GOT, "a.md": GOT})
    assert names(check()[1]) == ["a.md"]


@pytest.mark.parametrize(
    "make",
    [lambda name: os.mkfifo(name), lambda name: os.symlink("/dev/zero", name), lambda name: os.symlink("r", name)],
)
@pytest.mark.posix
def test_an_ignore_file_that_git_would_not_read_is_named(files, check, make):
    files({"a.md": GOT, "r": "*.md"})
    make(".gitignore")
    status, lines, message = check()
    assert (status, names(lines)) == (1, ["a.md"]) and ".gitignore were not read" in message
