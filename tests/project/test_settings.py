import os
import shutil
from pathlib import Path

import pytest

from spellchan.documents import check_files
from spellchan.model.folder import locate

GOT = "I got a leter today."
RUSSIAN = "Я получил писмо от друга."


@pytest.mark.parametrize(
    ("name", "settings"),
    [
        ("spellchan.toml", 'words = ["leter"]'),
        ("spellchan.toml", '[tool.spellchan]\nwords = ["leter"]'),
        ("spellchan.toml", '\ufeff# ours\r\nwords = [\r\n  "leter",\r\n]\r\n'),
        ("spellchan.toml", 'words = ["leter"]'.encode("utf-16")),
        ("spellchan.toml", "min-confidence = 1"),
        ("spellchan.toml", 'word-files = ["lists/ours.txt"]'),
        ("pyproject.toml", '[project]\nname = "a"\n[tool.spellchan]\nwords = ["leter"]'),
    ],
)
def test_settings_are_found_upward_and_their_paths_count_from_them(files, check, monkeypatch, name, settings):
    files({f"top/{name}": settings, "top/lists/ours.txt": "leter\n", "top/docs/in/a.md": GOT, "other/b.md": GOT})
    files({"top/docs/pyproject.toml": '[project]\ndependencies = ["spellchan"]', "top/docs/in/pyproject.toml": "[[["})
    assert check("top/docs", "other") == (1, ["other/b.md:1:9: leter → letter"], "")
    monkeypatch.chdir("top/docs/in")
    assert check("a.md") == (0, [], "")


def test_the_nearest_settings_hold_alone(files, check):
    files({"pyproject.toml": '[tool.spellchan]\nlang = "zh"', "spellchan.toml": 'words = ["leter"]', "a.md": GOT})
    files({"ru/spellchan.toml": 'lang = "ru"', "ru/a.md": RUSSIAN, "en/spellchan.toml": "", "en/a.md": GOT})
    assert check()[1] == ["en/a.md:1:9: leter → letter", "ru/a.md:1:11: писмо → письмо"]


def test_flags_win_and_word_lists_add_up(files, check):
    files({"spellchan.toml": 'lang = "ru"\nmin-confidence = 1\nwords = ["recieve"]', "more.dic": "becuase"})
    files({"a.md": f"{GOT} We recieve it becuase we can."})
    assert check("a.md", "--lang=en")[1] == []
    assert check("a.md", "--lang=en", "--min-confidence=0.5", "--words=more.dic")[1] == ["a.md:1:9: leter → letter"]


@pytest.mark.posix
def test_lang_may_be_a_model_beside_the_settings(files, check):
    files({"top/spellchan.toml": 'lang = "model"', "top/a.md": RUSSIAN})
    os.symlink(locate("ru"), "top/model")
    assert check("top/a.md")[1] == ["top/a.md:1:11: писмо → письмо"]


def test_standard_input_has_the_settings_of_the_working_folder(files, run):
    files({"spellchan.toml": 'words = ["leter"]'})
    assert run("check", "-", stdin=GOT).returncode == 0


@pytest.mark.parametrize(
    ("settings", "cause"),
    [
        ("word_files = []", "unknown key 'word_files'; did you mean 'word-files'?"),
        ("zzz = 1", "unknown key 'zzz'; the keys are lang,"),
        ('words = "leter"', "words must be a list of strings"),
        ("exclude = [1]", "exclude must be a list of strings"),
        ("min-confidence = true", "min-confidence must be a number from 0 to 1"),
        ("min-confidence = 80", "not 80"),
        ('lang = "xx"', "lang is 'xx'"),
        ('word-files = ["gone.txt"]', "word-files: cannot read"),
        ("words = [", "not valid TOML"),
    ],
)
@pytest.mark.parametrize(("name", "head"), [("spellchan.toml", ""), ("pyproject.toml", "[tool.spellchan]\n")])
def test_an_error_is_named_and_nothing_is_written(files, check, name, head, settings, cause):
    files({"a.md": GOT, "z/a.md": GOT, f"z/{name}": head + settings})
    status, lines, message = check("--write")
    assert (status, lines, Path("a.md").read_text()) == (2, [], GOT)
    assert name in message and cause in message and message.count("\n") == 1


def test_nothing_else_reads_the_settings(files, run, corrector):
    files({"spellchan.toml": 'words = ["leter"]\nexclude = ["*.md"]', ".gitignore": "*.md", "a.md": GOT})
    assert [len(result.edits) for _, result in check_files(corrector, ".")] == [1]
    assert run("correct", GOT).stdout == "I got a letter today.\n"


def test_learning_from_the_rest_gives_what_checking_it_all_does(files, check):
    files({"a.md": "You can tarn the job here.", "sub/b.md": "Run `tarn` to begin, since tarn is our tool. " * 5})
    files({"sub/c.md": GOT, "sub/broken.md": b"\0\1\2"})
    assert check("a.md")[0] == 1
    assert check("a.md", "--learn-from", ".") == (0, [], "")
    shutil.move("sub", "ignored")
    files({".gitignore": "ignored/"})
    assert check("a.md", "--learn-from", ".")[0] == 1
