"""A project's settings: `spellchan.toml`, or `[tool.spellchan]` in pyproject.toml. A file has the nearest above it."""

import os
import re
import reprlib
from pathlib import Path
from typing import NamedTuple

from spellchan.correction.options import checked_also
from spellchan.documents.encoding.reading import read_text
from spellchan.errors import InputError, OptionError
from spellchan.model.folder import AUTO, shipped_languages, split_variety
from spellchan.system.folders import downward

OWN_FILE, SHARED_FILE = "spellchan.toml", "pyproject.toml"

_LISTS = ("words", "word-files", "exclude")
_KEYS = ("lang", *_LISTS, "min-confidence", "also", "code")
_MAX_CHARACTERS = 10_000_000
# tomllib's time and memory grow with the square of a key's parts.
_LONG_KEY = r"""(?:\.[ \t]*+(?:[\w-]++|"(?:[^"\\\n]|\\.)*+"|'[^'\n]*+')[ \t]*+){100}"""


class ProjectSettings(NamedTuple):
    """Without a `path`, these are the defaults. `model` is a shipped language or a folder."""

    path: Path | None = None
    model: str | Path = "en"
    words: tuple[str, ...] = ()
    word_files: tuple[Path, ...] = ()
    exclude: tuple[str, ...] = ()
    min_confidence: float | None = None
    is_section: bool = False  # whether they are under [tool.spellchan]
    also: tuple[str, ...] = ()
    code: bool = False


NO_SETTINGS = ProjectSettings()


def language_choices() -> list[str]:
    """What may be given as a language, besides a model's folder."""
    return [*shipped_languages(), AUTO]


class SettingsFinder:
    """Finds the settings of files and folders, and looks in each folder only once."""

    def __init__(self) -> None:
        self._found: dict[str, ProjectSettings] = {}

    def of_file(self, path: str | Path) -> ProjectSettings:
        return self.of_folder(os.path.dirname(os.path.abspath(path)))

    def of_folder(self, folder: str) -> ProjectSettings:
        """`folder` is absolute."""
        if folder not in self._found:
            folders = downward(folder, self._settings_in)
            self._found |= dict.fromkeys(folders, self._found.get(folders[0], NO_SETTINGS))
        return self._found[folder]

    def _settings_in(self, folder: str) -> ProjectSettings | None:
        if folder not in self._found:
            own, shared = (os.path.join(folder, name) for name in (OWN_FILE, SHARED_FILE))
            file = own if os.path.lexists(own) else shared if os.path.exists(shared) else None
            if file and (settings := read_settings(Path(file))):
                self._found[folder] = settings
        return self._found.get(folder)


def read_settings(path: Path) -> ProjectSettings | None:
    """None for a pyproject.toml without [tool.spellchan]."""
    refuse_special_file(path)
    text = read_text(path, limit=_MAX_CHARACTERS)
    if path.name == SHARED_FILE and "spellchan" not in text:
        return None
    if text.count(".") >= 100 and re.search(_LONG_KEY, text):
        raise OptionError(f"{path} has a key of over 100 parts")
    import tomllib

    try:
        document = tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        raise OptionError(f"{path} is not valid TOML: {error}") from None
    tool = document.get("tool")
    section = tool.get("spellchan") if isinstance(tool, dict) else None
    # The section may also have been copied into spellchan.toml as it stood.
    is_section = path.name == SHARED_FILE or (section is not None and len(document) == 1)
    if (table := section if is_section else document) is None:
        return None
    if not isinstance(table, dict):
        raise OptionError(f"{path}: tool.spellchan must be a table; write [tool.spellchan]")
    for key, value in table.items():
        if message := _error_in(key, value):
            raise OptionError(f"{path}: {message}")
    words, files, exclude = (tuple(table.get(key, ())) for key in _LISTS)
    word_files = tuple(Path(os.path.normpath(path.parent / os.path.expanduser(file))) for file in files)
    model = _model(path, table.get("lang", "en"))
    also = checked_also(table.get("also"))
    return ProjectSettings(
        path, model, words, word_files, exclude, table.get("min-confidence"), is_section, also, table.get("code", False)
    )


def refuse_special_file(path: Path) -> None:
    """Reading a FIFO or a device may never end."""
    if os.path.exists(path) and not os.path.isfile(path):
        raise InputError(f"cannot read {path}: it is no regular file")


def _error_in(key: str, value: object) -> str | None:
    if key not in _KEYS:
        from difflib import get_close_matches

        near = get_close_matches(key.lower(), _KEYS, 1, 0.5)
        hint = f"did you mean {near[0]!r}?" if near else f"the keys are {', '.join(_KEYS)}"
        return f"unknown key {_shown(key)}; {hint}"
    if key == "lang":
        is_name = isinstance(value, str) and value and "\0" not in value
        return None if is_name else f'lang must be a string, such as "en", not {_shown(value)}'
    if key == "code":
        return None if isinstance(value, bool) else f"code must be true or false, not {_shown(value)}"
    if key == "also":
        try:
            checked_also(value)
        except OptionError as error:
            return str(error)
        return None
    if key == "min-confidence":
        is_probability = isinstance(value, int | float) and not isinstance(value, bool) and 0 <= value <= 1
        return None if is_probability else f"min-confidence must be a number from 0 to 1, not {_shown(value)}"
    if not isinstance(value, list) or not all(isinstance(entry, str) and "\0" not in entry for entry in value):
        return f'{key} must be a list of strings: write {key} = ["one", "two"]'
    if key == "words" and (entry := next((entry for entry in value if entry.strip().count("\t") > 1), None)):
        return f"{entry!r} in words has more than one tab: write a word, or wrong<TAB>right"
    return None


def _shown(value: object) -> str:
    try:
        return reprlib.repr(value)
    except ValueError:
        return "a number of thousands of digits"


def _model(path: Path, lang: str) -> str | Path:
    if split_variety(lang)[0] in language_choices():
        return lang
    if not os.path.isdir(folder := path.parent / os.path.expanduser(lang)):
        raise OptionError(f"{path}: lang is {lang!r}; give {', '.join(shipped_languages())}, auto or a model's folder")
    return folder
