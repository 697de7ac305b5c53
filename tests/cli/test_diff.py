import os
import random
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from spellchan.cli import main

NAMES = ["my notes.md", " a.md", 'a"b.md', "a\\b.md", "a\tb.md", "a\nb.md", "é ü.md", "-a.md", "\udcff.md", "##[a].md"]
NAMES += ["a b/c d.md", "a 2020-01-01 00:00:00.md", '"a.md', "::a.md"]
LINES = [
    "We recieve it.",
    "All is well.",
    "",
    "",
    "Put it on the",
    "the table.",
    "::error::x",
    "a\x0cb",
    "-- a",
    "\\ a",
]
PROGRAMS = [["patch", "-p0", "-f", "--fuzz=0"], ["git", "apply", "-p0"]]

pytestmark = pytest.mark.skipif(not all(shutil.which(name) for name, *_ in PROGRAMS), reason="needs patch and git")


@pytest.fixture
def diff(capfdbinary):
    def diff(*paths):
        main(["check", "--diff", *paths])
        return capfdbinary.readouterr().out

    return diff


@pytest.mark.slow
@pytest.mark.skipif(sys.platform != "linux", reason="other systems forbid some of the names")
@pytest.mark.parametrize("program", PROGRAMS, ids=["patch", "git"])
def test_it_applies_whatever_the_names_and_the_lines(files, diff, program):
    rng, texts = random.Random(0), {}
    for name in [*NAMES, *(f"{number}.txt" for number in range(60))]:
        lines = rng.choices(LINES, k=rng.randint(1, 30))
        lines.insert(rng.randint(0, len(lines)), "\nWe recieve it.\n" if name in NAMES else "")
        texts[name] = rng.choice(["", "\ufeff"]) + "\n".join(lines).replace(
            "\n", rng.choice(["\n", "\n", "\r\n", "\r"])
        )
    files(texts)
    main(["check", "--write", "--min-confidence=0.5", "."])
    written = {name: Path(name).read_bytes() for name in texts}
    assert all(b"recieve" not in written[name] for name in NAMES)
    files(texts)
    diff(".")  # to be rid of what was printed
    patch = diff("--min-confidence=0.5", os.getcwd())
    assert not any(line.lstrip().startswith(b"::") for line in patch.split(b"\n"))
    subprocess.run(program, input=patch, check=True)
    assert {name: Path(name).read_bytes() for name in texts} == written


@pytest.mark.parametrize("program", PROGRAMS, ids=["patch", "git"])
def test_it_names_the_file_behind_a_link_and_suspends_workflow_commands(files, diff, program, monkeypatch):
    files({"docs/b.md": "We recieve it.\n\n    ##[error]x\n"})
    os.symlink("docs/b.md", "a.md")
    monkeypatch.setenv("GITHUB_ACTIONS", "true")
    first, *_, last = (patch := diff(".")).splitlines()
    assert last == first.replace(b"::stop-commands", b"") + b"::"
    subprocess.run(program, input=patch, check=True)
    assert Path("a.md").is_symlink() and "receive" in Path("a.md").read_text()


def test_another_encoding_is_reported(files, check):
    files({"a.md": "We recieve it at the café.".encode("cp1252")})
    assert "may not apply" in check("--diff")[2]
