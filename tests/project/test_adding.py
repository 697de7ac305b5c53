import os
import random
import re
import tomllib
from pathlib import Path

import pytest

from spellchan.project.adding import add_to_project
from spellchan.project.factory import CheckerFactory
from spellchan.project.settings import SettingsFinder
from spellchan.project.toml_editing import with_entry


def add(word):
    path = add_to_project(word, SettingsFinder().of_folder(os.getcwd()), Path.cwd(), "en")
    assert CheckerFactory().corrector(SettingsFinder().of_folder(os.getcwd())).knows(word)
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


GAPS = ["", " ", "\n", "\n  ", " # a, b]\n", '\n  # "gone",\n  ', "\n\n", "\n  # one\n  # two\n"]
ITEMS = ['"a"', "'b]#'", '"""c\nd"""', '"e\\"]"', "'''f''''"]
OTHERS = [
    "# [tool.spellchan]\n",
    "# About x\n[tool.x]\nwords = ['y']  # theirs\nlang = 1\n",
    '[y]\ntext = """\n[tool.spellchan]\nwords = []\n"""\nn = nan\n',
    "[[z.spellchan]]\nexclude = [[1], {words = []}]\n",
]


def any_settings(rng):
    items = rng.sample(ITEMS, rng.randint(0, 3))
    inside = ",".join(rng.choice(GAPS) + item + rng.choice(GAPS) for item in items) + rng.choice(["", ","]) * bool(
        items
    )
    words = rng.choice(["words", '"words"']) + f" = [{inside}{rng.choice(GAPS)}]"
    pairs = rng.sample([words, 'lang="en"', "min-confidence = 0.9", 'exclude = [\n"a", # b\n]'], rng.randint(0, 3))
    lines = [pair + rng.choice(["", "  # why", "\n", "\n# next"]) + "\n" for pair in pairs]
    ours = rng.choice(
        [
            "[tool.spellchan]\n" + "".join(lines),
            '[ tool . "spellchan" ] # ours\n' + "".join(lines),
            "[tool]\n" + "".join(f"spellchan . {line}" for line in lines or ["words=[]\n"]),
            f"[tool]\nspellchan = {{{', '.join(pairs)}}} # ours\n",
            f"tool.spellchan = {{ {' , '.join(pairs)} }}\n",
        ]
    )
    others = rng.sample(OTHERS, rng.randint(0, 4))
    others = [other for other in others if "[tool.x]" not in other or ours.startswith("[")]
    at = rng.randint(0, len(others)) * ours.startswith("[")
    text = "".join([*others[:at], ours, *others[at:]])
    return text[: len(text) - rng.randint(0, 1)].replace("\n", rng.choice(["\n", "\r\n"]))


@pytest.mark.slow
def test_any_settings_gain_the_word_and_nothing_else():
    rng = random.Random(0)
    for _ in range(1500):
        before, word = any_settings(rng), rng.choice(["zorb", 'z"\\o', "zé🙂"])
        line_end = "\r\n" if "\r" in before else "\n"
        after = with_entry(before, ("tool", "spellchan", "words"), word, line_end)
        meant = tomllib.loads(before, parse_float=str)
        meant["tool"]["spellchan"].setdefault("words", []).append(word)
        assert after and tomllib.loads(after, parse_float=str) == meant, before
        assert re.findall("# [^\r\n]*", after) == re.findall("# [^\r\n]*", before)
        assert f"# About x{line_end}[tool.x]" in after or "# About x" not in before


@pytest.mark.parametrize(
    ("before", "after"),
    [
        ('words = [\n  "a"  # one\n  # "b"\n]', 'words = [\n  "a",  # one\n  # "b"\n  "zorb",\n]'),
        ("words = []  # none", 'words = ["zorb"]  # none'),
        ('lang = "en"\n\n# The end', 'lang = "en"\nwords = [\n    "zorb",\n]\n\n# The end'),
        ("# Nothing yet", '# Nothing yet\nwords = [\n    "zorb",\n]\n'),
        ("\ufeff[tool.spellchan]", '\ufeff[tool.spellchan]\nwords = [\n    "zorb",\n]\n'),
    ],
)
def test_comments_stay_with_what_they_are_about(files, before, after):
    files({"spellchan.toml": before})
    assert add("zorb") == ("spellchan.toml", after)
