"""The docs' examples run, and print what the docs say."""

import ast
import os
import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import spellchan
from spellchan import cli

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
NOTES = "We flew from Munich.\n\nAlanis Morissette sang in Toronto.\n\nTchaikovsky wrote Swan Lake.\n"


def blocks(kind):
    return [
        pytest.param(block, id=f"{page.name}-{number}")
        for page in PAGES
        for number, block in enumerate(re.findall(rf"^```{kind}\n(.*?)^```", page.read_text("utf-8"), re.S | re.M))
    ]


@pytest.fixture(autouse=True)
def readers_folder(tmp_path, monkeypatch):
    """Has the files that the examples speak of."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PATH", f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}")
    shutil.copy(ROOT / "README.md", tmp_path)
    shutil.copytree(ROOT / "docs", "docs")
    Path("notes.txt").write_text(NOTES)
    Path("draft.txt").write_text("A leter.")
    cli.main(["index", "notes.txt", "--lines", "--out", "letters.db"])


@pytest.mark.parametrize("block", blocks("console"))
def test_a_console_session_prints_what_it_shows(block):
    for command, shown in re.findall(r"^\$ (.*)\n((?:(?!\$ ).*\n)*)", block, re.M):
        done = subprocess.run(command, shell=True, capture_output=True, encoding="utf-8")
        assert (done.stdout, done.stderr) == (shown, "")


@pytest.mark.parametrize("block", blocks("python"))
def test_python_runs_and_gives_what_its_comments_show(block, capsys):
    names, lines = {}, block.splitlines()
    for statement in ast.parse(block).body:
        shown = lines[statement.end_lineno - 1].partition("  # ")[2]
        source = ast.unparse(statement)
        if source.startswith("print(") and shown:
            capsys.readouterr()
            exec(source, names)
            assert capsys.readouterr().out == shown + "\n"
        elif isinstance(statement, ast.Expr) and re.match(r"\[|\w+\(", shown):
            assert repr(eval(source, names)) == shown.replace('"', "'")
        else:
            exec(source, names)


@pytest.mark.parametrize("block", [block for block in blocks("sh") if re.search("(?m)^spellchan ", block.values[0])])
def test_a_command_has_the_options_that_it_is_shown_with(block):
    for line in re.findall(r"(?:^|&& )spellchan (.*?)(?= [<>#&]|$)", block.replace("\\\n", ""), re.M):
        name, *arguments = shlex.split(line)
        assert cli.spellchan.get_command(None, name).make_context(name, arguments).params


def test_the_settings_that_are_shown_are_read(files, check):
    (settings,) = re.findall(r"```toml\n(.*?)```", (ROOT / "docs/repositories.md").read_text("utf-8"), re.S)
    files(
        {
            "in/pyproject.toml": settings,
            "in/docs/words.txt": "",
            "in/a.md": "Zorblax has wifi.",
            "in/CHANGELOG.md": "teh",
        }
    )
    assert check("in")[1] == ["in/a.md:1:13: wifi → Wi-Fi"]


def test_the_russian_table_shows_true_corrections():
    examples = re.findall(
        r"(?:\| |; )([^|;`]+?)(?:, with[^→]*)? → ([^|;]+?)(?= \||;)", (ROOT / "docs/russian.md").read_text("utf-8")
    )
    assert len(examples) >= 9
    assert [(wrong, spellchan.correct(wrong, "ru")) for wrong, _ in examples] == examples


@pytest.mark.parametrize(("heading", "language"), [("German", "de"), ("French", "fr")])
def test_the_german_and_french_tables_show_true_corrections(heading, language):
    section = (ROOT / "docs/languages.md").read_text("utf-8").split(f"\n## {heading}\n")[1].split("\n## ")[0]
    examples = re.findall("`([^`]+)` → `([^`]+)`", section)
    assert len(examples) >= 5
    assert [(wrong, spellchan.correct(wrong, language)) for wrong, _ in examples] == examples
