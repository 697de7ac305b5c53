import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from spellchan.documents.code.languages import LANGUAGES, is_vendored
from spellchan.documents.formats import DOCUMENT_SUFFIXES

pytestmark = pytest.mark.slow

ROOT = Path(__file__).parents[2]
PRE_COMMIT = shutil.which("pre-commit", path=f"{os.environ.get('REAL_TOOLS', os.devnull)}/bin")


def test_the_hook_takes_the_files_that_a_folder_stands_for():
    taken = re.search(r"files: '(.*)'", (ROOT / ".pre-commit-hooks.yaml").read_text())[1]
    assert [suffix for suffix in DOCUMENT_SUFFIXES | {".py"} if not re.search(taken, f"a{suffix}")] == [".py"]


def test_the_second_hook_takes_the_source_files_of_a_folder():
    taken, left = re.findall(r"(?:files|exclude): '(.*)'", (ROOT / ".pre-commit-hooks.yaml").read_text())[2:4]
    assert all(re.search(taken, f"a{suffix}") for language in LANGUAGES for suffix in language.suffixes.split())
    for name in (
        "a.py",
        "vendor/a.go",
        "src/third_party/a.c",
        "a.min.js",
        "a_pb2.py",
        "pnpm-lock.yaml",
        "vendors/a.go",
    ):
        assert bool(re.search(left, name)) == is_vendored(name)


@pytest.mark.skipif(not PRE_COMMIT, reason="needs pre-commit in REAL_TOOLS; it compiles the package anew")
def test_the_real_pre_commit_stops_a_commit_and_then_mends_it(files, tmp_path, monkeypatch):
    def git(*arguments):
        identity = ["-c", "user.name=a", "-c", "user.email=a@example.org"]
        return subprocess.run(["git", *identity, *arguments], capture_output=True, text=True)

    def commit(arguments, name="spellchan", message="Add notes", more=""):
        hook = f"repos:\n- repo: {ROOT}\n  rev: {revision}\n  hooks:\n  - id: {name}\n    args: {arguments}\n"
        files({".pre-commit-config.yaml": hook + more})
        git("add", ".")
        return git("commit", "-m", message)

    monkeypatch.setenv("PRE_COMMIT_HOME", str(tmp_path / ".git/hook-cache"))
    revision = git("-C", ROOT, "rev-parse", "HEAD").stdout.strip()
    git("init")
    files({"old.md": "Run `tarn` to begin, since tarn is our tool. " * 5 + "We recieve it."})
    assert commit([]).returncode == 0
    subprocess.run([PRE_COMMIT, "install"], check=True)
    files(
        {"a.md": "I got a leter.\n", "term.md": "You can tarn the job here.", "spellchan.toml": 'exclude = ["vendor"]'}
    )
    files(dict.fromkeys(["vendor/b.md", "c.py", "requirements.txt"], "recieve"))
    with monkeypatch.context() as installed:  # the hook runs the command on PATH, and compiles nothing
        installed.setenv("PATH", f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}")
        assert "leter → letter" in commit([], more="    language: system\n").stderr
        assert not list(Path(".git/hook-cache").glob("*/py_env*"))
    stopped = commit([])
    assert (stopped.returncode, re.findall(".*→.*", stopped.stderr)) == (1, ["a.md:1:9: leter → letter"])
    assert commit(["--write"]).returncode == 1  # so that the change can be looked at
    assert Path("a.md").read_text() == "I got a letter.\n"
    assert commit([]).returncode == 0
    files({"d.py": "x = 1  # I got a leter.\n"})
    assert re.findall(".*→.*", commit([], "spellchan-code").stderr) == ["d.py:1:18: leter → letter"]
    subprocess.run([PRE_COMMIT, "install", "--hook-type", "commit-msg"], check=True)
    assert commit([], "spellchan-commit-msg", "Add a leter").returncode == 1
    assert commit([], "spellchan-commit-msg").returncode == 0
