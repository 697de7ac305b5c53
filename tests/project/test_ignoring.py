import shutil
import subprocess
import tempfile
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from spellchan.documents.finding import find_documents
from spellchan.project.ignoring import Ignoring
from spellchan.project.settings import SettingsFinder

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


TREE = ["a.md", "b.txt", "x/a.md", "x/c d.md", "x/y/a.md", "x/y/b.txt", "y/x/a.md", "y/#.md"]
STEMS = [
    "a.md",
    "*.md",
    "*",
    "x",
    "y",
    "x/y",
    "x/*",
    "x/**",
    "**/a.md",
    "x/**/a.md",
    "[ab].*",
    "c\\ d.md",
    "\\#.md",
    "?",
]
RULES = st.lists(
    st.tuples(*map(st.sampled_from, (["", "", "!"], ["", "/"], STEMS, ["", "", "/"]))).map("".join), max_size=4
)


@pytest.mark.skipif(not shutil.which("git"), reason="needs git")
@settings(max_examples=120)
@given(RULES, RULES)
def test_the_files_are_those_that_git_would_add(outer, inner):
    with tempfile.TemporaryDirectory() as folder:
        top = Path(folder)
        subprocess.run(["git", "init", "-q", "--template=", top], check=True)
        for name, text in [*((name, "") for name in TREE), (".gitignore", outer), ("x/.gitignore", inner)]:
            (top / name).parent.mkdir(parents=True, exist_ok=True)
            (top / name).write_text("\n".join(text))
        listed = subprocess.check_output(["git", "ls-files", "-oz", "--exclude-per-directory=.gitignore"], cwd=top)
        found = find_documents([top], str, Ignoring(SettingsFinder()).is_passed_over)
        assert {path.relative_to(top).as_posix() for path in found} == set(listed.decode().split("\0")) & set(TREE)
