"""The files that are checked are those that git itself has or would add."""

import os
import random
import re
import shutil
import subprocess
from pathlib import Path

import pytest

from spellchan.documents.discovery import find_documents
from spellchan.project import git as git_module
from spellchan.project.ignoring import IgnoreRules
from spellchan.project.settings import SettingsFinder

pytestmark = [pytest.mark.posix, pytest.mark.skipif(not shutil.which("git"), reason="needs git")]

NAMES = ["a.md", "B.md", "ab1.txt", "c d.md", "#.md", "!a.md", "é.md", "[a].md", "a-b.md", "*.md"]
TREE = [f"{folder}{name}" for folder in ("", "x/", "x/Y/", "x/Y/x/", "Y/", "z /") for name in NAMES]
STEMS = [*NAMES, *"xXyY**?", "**", "**", "***", "z ", "z\\ ", "*.MD", "a*", "*a*b*", "?.md", "??.md"]
PIECES = [*"ab.1*?[]!^-\\ #", "md", ".*", "\\[", "\\*"]
PIECES += ["[a-c]", "[!a]", "[^B-a]", "[]a]", "[c-a]", "[a-]", "[\\]a]", "[/]"]
PIECES += [f"[[:{name}:]]" for name in ("alpha", "digit", "upper", "lower", "punct", "space", "alnum", "odd")]
PIECES += ["[[:a]", "[![:digit:]#]"]


def git(*arguments):
    command = ["git", "-c", "user.name=a", "-c", "user.email=a@example.invalid", "-c", "protocol.file.allow=always"]
    return subprocess.run([*command, *arguments], check=True, capture_output=True).stdout.decode()


@pytest.fixture(autouse=True)
def repository(files, tmp_path, monkeypatch):
    for name in [name for name in os.environ if name.startswith("GIT_")]:
        monkeypatch.delenv(name)
    monkeypatch.setenv("HOME", str(tmp_path))
    monkeypatch.setenv("XDG_CONFIG_HOME", str(tmp_path / ".config"))
    monkeypatch.setenv("GIT_CONFIG_NOSYSTEM", "1")
    git("init", "-q", "--template=", "top")
    monkeypatch.chdir("top")
    git("config", "core.ignoreCase", "false")  # on macOS it starts as true


def found(folder="."):
    paths = [Path(folder)]
    ignoring = IgnoreRules(SettingsFinder(), paths)
    return {path.relative_to(folder).as_posix() for path in find_documents(paths, str, ignoring.is_passed_over)}


def by_git(folder="."):
    listed = git("-C", folder, "ls-files", "-coz", "--exclude-standard").split("\0")
    return {name for name in listed if name.endswith((".md", ".txt"))}


def rules(rng):
    def name():
        if rng.random() < 0.6:
            return rng.choice(STEMS)
        return rng.choice(["", "*"]) + "".join(rng.choices(PIECES, k=rng.randint(1, 2))) + rng.choice(["*", "*", ".md"])

    def line():
        glob = "/".join(name() for _ in range(rng.choice([1, 1, 2, 3])))
        return rng.choice(["", "", "", "/", "!", "!/"]) + glob + rng.choice(["", "", "", "/", "  ", "\r"])

    lines = [line() for _ in range(rng.randint(0, 3))]
    # Git's versions differ on two stars after letters.
    return "\n".join(line for line in lines if not re.search(r"[^/*!]\*\*", line))


@pytest.mark.slow
@pytest.mark.parametrize("ignores_case", [False, True])
def test_any_rules_in_any_of_their_places(files, ignores_case):
    rng, counts = random.Random(ignores_case), set()
    files(dict.fromkeys(TREE, ""))
    git("--literal-pathspecs", "add", *rng.sample(TREE, 4))
    git("config", "core.ignoreCase", str(ignores_case))
    for _ in range(150):
        places = (".gitignore", "x/.gitignore", "x/Y/.gitignore", ".git/info/exclude", "../.config/git/ignore")
        files(written := {place: rules(rng) for place in places})
        expected = by_git()
        assert found() == expected, written
        counts.add(len(expected))
    assert len(counts) > 20


@pytest.mark.parametrize(
    ("config", "kept"),
    [
        ({}, "bc"),
        ({"../.gitconfig": "[core]\nexcludesFile = ~/mine"}, "ac"),
        (
            {
                "../.gitconfig": '[includeIf "gitdir:top/"]\npath = more',
                "../more": '[Core]\nexcludesfile = "~/mine" ; x',
            },
            "ac",
        ),
        ({"../.gitconfig": "[core]\nexcludesFile = ~/mine", ".git/config": "[core]\nexcludesFile = ours"}, "ab"),
        ({".git/config": "[core]\nexcludesFile = /dev/null"}, "abc"),
        ({".git/config": "[core]\nexcludesFile =\n"}, "abc"),
        ({".git/config": "[core]\nignoreCase\n"}, "c"),
    ],
)
def test_the_configuration_is_read_as_git_reads_it(files, config, kept):
    files({"../.config/git/ignore": "a.md\nB.md", "../mine": "b.md", "ours": "c.md"} | config)
    files(dict.fromkeys(["a.md", "b.md", "c.md"], ""))
    assert found() == by_git() == {f"{name}.md" for name in kept}


def test_worktrees_submodules_and_nested_repositories_have_their_own_rules(files, monkeypatch):
    git("commit", "-q", "--allow-empty", "-m", "first")
    git("worktree", "add", "-q", "../second")
    git("submodule", "add", "-q", os.getcwd(), "module")
    git("init", "-q", "nested")
    files({f"{folder}/{name}.md": "" for folder in (".", "../second", "module", "nested") for name in "abc"})
    files({".git/info/exclude": "a.md", ".git/modules/module/info/exclude": "b.md", "nested/.git/info/exclude": "c.md"})
    files({".gitignore": "module"})
    assert found("../second") == by_git("../second") == {"b.md", "c.md"}
    expected = by_git() | {f"{folder}/{name}" for folder in ("module", "nested") for name in by_git(folder)}
    assert found() == expected and len(expected) == 6
    git("-C", "module", "add", "-f", "b.md")
    monkeypatch.setenv("GIT_DIR", os.path.abspath(".git"))  # as in a hook
    assert found() == expected | {"module/b.md"}


def test_no_program_of_the_repository_is_run(files):
    files({"a.md": "", "b.md": "", "c.md": "", ".gitignore": "[ab].md"})
    git("add", "-f", "a.md")
    for key in ("core.fsmonitor", "core.pager", "pager.ls-files", "pager.config", "core.sshCommand"):
        git("config", key, "touch ran; false")
    assert found() == {"a.md", "c.md"} and not Path("ran").exists()
    git("ls-files")
    assert Path("ran").exists()


def test_without_git_the_files_of_rules_still_hold(files, monkeypatch):
    files(dict.fromkeys(["a.md", "b.md", "c.md"], "") | {".git/info/exclude": "a.md", "../.config/git/ignore": "b.md"})
    monkeypatch.setenv("PATH", "")
    assert found() == {"c.md"}


def test_a_git_that_hangs_is_a_message(files, check, monkeypatch):
    files({"a.md": "", ".git/config": "[include]\npath = pipe"})
    os.mkfifo(".git/pipe")
    monkeypatch.setattr(git_module, "_TIMEOUT_SECONDS", 0.2)
    status, _, message = check()
    assert status == 0 and "git gives no answer" in message
