"""A project's settings: `spellchan.toml`, or `[tool.spellchan]` in pyproject.toml. The nearest above a file holds."""

import os
from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple

from spellchan.corrector import Corrector
from spellchan.documents.encoding import read_text
from spellchan.errors import InputError, OptionError
from spellchan.model.folder import AUTO, shipped_languages
from spellchan.model.model import Model, open_model

OWN_FILE, SHARED_FILE = "spellchan.toml", "pyproject.toml"

_LISTS = ("words", "word-files", "exclude")
_KEYS = ("lang", *_LISTS, "min-confidence")
_LONGEST = 10_000_000


class Settings(NamedTuple):
    """Without a `path`, these are the defaults. `model` is a shipped language or a folder."""

    path: Path | None = None
    model: str | Path = "en"
    words: tuple[str, ...] = ()
    word_files: tuple[Path, ...] = ()
    exclude: tuple[str, ...] = ()
    min_confidence: float | None = None

    def corrector(self, model: str | Path | None = None, word_files: Sequence[Path] = (), **options: Any) -> Corrector:
        """The arguments are what was asked for besides, and win. `options` are those of `Corrector.load`."""
        opened, words = held_model(model or self.model), list(self.words)
        for path in (*self.word_files, *word_files):
            from spellchan.documents.word_lists import read_word_list

            try:
                words += read_word_list(path, opened.settings["language"] if opened else AUTO)
            except InputError as error:
                raise InputError(f"{self.path}, word-files: {error}") if path in self.word_files else error from None
        options["words"] = [*words, *options.get("words", ())]
        if options.get("min_confidence") is None:
            options["min_confidence"] = self.min_confidence
        return Corrector.load(model or self.model, **options)


def held_model(source: str | Path) -> Model | None:
    """For as long as this is kept, loading the model does not check its files again."""
    return None if source == AUTO else open_model(source)


class SettingsFinder:
    """Looks in each folder once."""

    def __init__(self) -> None:
        self._found: dict[str, Settings] = {}

    def of_file(self, path: str | Path) -> Settings:
        return self.of_folder(os.path.dirname(os.path.abspath(path)))

    def of_folder(self, folder: str) -> Settings:
        """`folder` is absolute."""
        if folder not in self._found:
            files = (os.path.join(folder, name) for name in (OWN_FILE, SHARED_FILE))
            own = next(filter(None, (read_settings(Path(file)) for file in files if os.path.isfile(file))), None)
            parent = os.path.dirname(folder)
            self._found[folder] = own or (self.of_folder(parent) if parent != folder else Settings())
        return self._found[folder]


def read_settings(path: Path) -> Settings | None:
    """None for a pyproject.toml that says nothing to us."""
    text = read_text(path, limit=_LONGEST)
    if path.name == SHARED_FILE and "spellchan" not in text:
        return None
    import tomllib

    try:
        table = own_table(tomllib.loads(text), path)
    except (tomllib.TOMLDecodeError, RecursionError) as error:
        raise OptionError(f"{path} is not valid TOML: {error}") from None
    if table is None:
        return None
    if not isinstance(table, dict):
        raise OptionError(f"{path}: tool.spellchan must be a table; write [tool.spellchan]")
    for key, value in table.items():
        if fault := _fault(key, value):
            raise OptionError(f"{path}: {fault}")
    words, files, exclude = (tuple(table.get(key, ())) for key in _LISTS)
    word_files = tuple(Path(os.path.normpath(path.parent / os.path.expanduser(file))) for file in files)
    model = _model(path, table.get("lang", "en"))
    return Settings(path, model, words, word_files, exclude, table.get("min-confidence"))


def own_table(document: Any, path: Path) -> Any:
    """Our part of a parsed file. The section may also have been copied into spellchan.toml as it stood."""
    tool = document.get("tool")
    section = tool.get("spellchan") if isinstance(tool, dict) else None
    return section if path.name == SHARED_FILE or (section is not None and len(document) == 1) else document


def _fault(key: str, value: object) -> str | None:
    if key not in _KEYS:
        from difflib import get_close_matches

        near = get_close_matches(key.lower(), _KEYS, 1, 0.5)
        return f"unknown key {key!r}; " + (f"did you mean {near[0]!r}?" if near else f"the keys are {', '.join(_KEYS)}")
    if key == "lang":
        return None if isinstance(value, str) and value else f'lang must be a string, such as "en", not {value!r}'
    if key == "min-confidence":
        is_probability = isinstance(value, int | float) and not isinstance(value, bool) and 0 <= value <= 1
        return None if is_probability else f"min-confidence must be a number from 0 to 1, not {value!r}"
    if not isinstance(value, list) or not all(isinstance(entry, str) and "\0" not in entry for entry in value):
        return f'{key} must be a list of strings: write {key} = ["one", "two"]'
    if key == "words" and (entry := next((entry for entry in value if entry.strip().count("\t") > 1), None)):
        return f"{entry!r} in words has more than one tab: write a word, or wrong<TAB>right"
    return None


def _model(path: Path, lang: str) -> str | Path:
    if lang in (*shipped_languages(), AUTO):
        return lang
    if not os.path.isdir(folder := path.parent / os.path.expanduser(lang)):
        raise OptionError(f"{path}: lang is {lang!r}; give {', '.join(shipped_languages())}, auto or a model's folder")
    return folder
