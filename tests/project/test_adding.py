import os
from pathlib import Path

import pytest

from spellchan.project.adding import add_to_project
from spellchan.project.settings import SettingsFinder


def add(word):
    path = add_to_project(word, SettingsFinder().of_folder(os.getcwd()), Path.cwd(), "en")
    assert SettingsFinder().of_folder(os.getcwd()).corrector().knows(word)
    return path.name, path.read_bytes().decode()


@pytest.mark.parametrize(
    ("before", "after"),
    [
        (
            '[tool.spellchan]  # ours\nwords = ["a"]\n\n[tool.x]\n',
            '[tool.spellchan]  # ours\nwords = ["a", "zorb"]\n\n[tool.x]\n',
        ),
        (
            '[tool.spellchan]\r\nwords = [\r\n  "a",\r\n]\r\n',
            '[tool.spellchan]\r\nwords = [\r\n  "a",\r\n  "zorb",\r\n]\r\n',
        ),
        ("[tool.spellchan]\n\n[x]\n", '[tool.spellchan]\nwords = [\n    "zorb",\n]\n\n[x]\n'),
        ('[tool.spellchan]\nwords = ["zorb"]', '[tool.spellchan]\nwords = ["zorb"]'),
    ],
)
def test_the_settings_keep_their_look(files, before, after):
    files({"pyproject.toml": before})
    assert add("zorb") == ("pyproject.toml", after)


@pytest.mark.parametrize(
    "settings",
    [
        'tool.spellchan.lang = "en"\n',
        '[tool]\nspellchan = {lang = "en"}\n',
        "[tool.a]\n[b]\n[tool.spellchan]\n[c]\n[tool.d]",
    ],
)
def test_the_section_may_be_written_in_any_way(files, settings):
    files({"pyproject.toml": settings})
    assert add("zorb")[0] == "pyproject.toml"


def test_a_project_without_settings_gets_its_own_file(files):
    files({"pyproject.toml": "[project]\n"})
    assert add("zorb") == ("spellchan.toml", 'words = [\n    "zorb",\n]\n')


def test_the_first_plain_list_within_the_project_takes_the_word(files, monkeypatch):
    lists = {"../far.txt": "a\n", "counts.txt": "b 3\nc 4\n", "cspell.json": '{"words": []}', "ours.txt": "# ours\r\nd"}
    files({f"top/{name}": text for name, text in lists.items()} | {"top/spellchan.toml": f"word-files = {list(lists)}"})
    monkeypatch.chdir("top")
    assert add("zorb") == add("zorb") == ("ours.txt", "# ours\r\nd\r\nzorb\r\n")
    assert [Path(name).read_text() for name in lists][:3] == list(lists.values())[:3]
