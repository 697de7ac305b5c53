"""Add words to a project's list, or to a user's own."""

import re
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

import click

from spellchan.documents.rewriting import TextFile
from spellchan.documents.word_lists import declared_encoding, listed_words
from spellchan.errors import InputError, OptionError
from spellchan.project.settings import OWN_FILE, Settings, own_table, read_settings
from spellchan.text.lines import LINE_END

_WORD = re.compile(r"\w[^\s,#/]*")


def is_addable(word: str) -> bool:
    return bool(_WORD.fullmatch(word))


def user_list() -> Path:
    """It serves the editors alone, so that `check` gives everybody the same answer."""
    return Path(click.get_app_dir("spellchan"), "words.txt")


def add_to_project(word: str, settings: Settings, root: Path, language: str) -> Path:
    """Returns the file that has it now: the first word file that takes it, or else the settings, made in `root`."""
    for path in settings.word_files:
        if settings.path and path.resolve().is_relative_to(settings.path.parent.resolve()):
            with suppress(InputError):
                add_to_list([word], path, language)
                return path
    _add_to_settings(word, path := settings.path or root / OWN_FILE)
    return path


def add_to_list(words: Sequence[str], path: Path, language: str) -> None:
    """Refuses a list in whose form a bare word would be misread, or would change how the others are read."""
    file = _opened(path, language, declared_encoding(path))
    before = listed_words(path, LINE_END.split(file.text))
    new = [word for word in dict.fromkeys(words) if word not in before]
    line_end = _line_end(file.text)
    text = file.text + line_end * bool(new and file.text[-1:].strip("\r\n")) + "".join(word + line_end for word in new)
    if not file.can_hold(text) or listed_words(path, LINE_END.split(text)) != before + new:
        raise InputError(f"cannot add {', '.join(new)} to {path}: it is no plain list of words in UTF-8")
    file.save(file.text, text)


def _add_to_settings(word: str, path: Path) -> None:
    """tomlkit keeps the comments and the layout."""
    import tomlkit

    file = _opened(path, "en", None)
    if (settings := read_settings(path)) is None:
        raise OptionError(f"{path} has no [tool.spellchan] any more")
    if word in settings.words:
        return
    document = tomlkit.parse(file.text.replace("\r\n", "\n") if _line_end(file.text) == "\r\n" else file.text)
    table = own_table(document, path)
    if "words" not in table:
        table["words"] = tomlkit.array().multiline(True)
    table["words"].append(word)
    if not file.can_hold(word):
        raise InputError(f"cannot add {word} to {path}; convert it to UTF-8 first")
    file.save(file.text, tomlkit.dumps(document).replace("\n", _line_end(file.text)))


def _opened(path: Path, language: str, encoding: str | None) -> TextFile:
    try:
        if not path.exists():
            path.parent.mkdir(parents=True, exist_ok=True)
            path.touch()
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror}") from None
    return TextFile(path, language, encoding)


def _line_end(text: str) -> str:
    return "\r\n" if 2 * text.count("\r\n") > text.count("\n") else "\n"
