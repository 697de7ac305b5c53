"""Add words to a project's list, or to a user's own."""

import os
import re
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

import click

from spellchan.documents.rewriting import TextFile
from spellchan.documents.word_lists import declared_encoding, listed_words
from spellchan.errors import InputError, OptionError
from spellchan.project.bounds import ProjectBounds
from spellchan.project.settings import OWN_FILE, ProjectSettings, read_settings
from spellchan.text.lines import LINE_END

_WORD = re.compile(r"\w[^\s,#/]*")


def is_addable(word: str) -> bool:
    return bool(_WORD.fullmatch(word))


def user_list() -> Path:
    """The user's own word list. Only the editors read it, so that `check` gives everybody the same answer."""
    return Path(click.get_app_dir("spellchan"), "words.txt")


def add_to_project(word: str, settings: ProjectSettings, root: Path, language: str) -> Path:
    """Add the word to the first word file that accepts it, or else to the settings, and return that file.

    A project without settings gets a file for them in `root`.
    """
    own = settings.path or root / OWN_FILE
    bounds = ProjectBounds([own.parent])
    for path in settings.word_files:
        with suppress(InputError):
            bounds.check_writing(path)
            add_to_list([word], path, language)
            return path
    bounds.check_writing(own, settings)
    _add_to_settings(word, own)
    return own


def add_to_list(words: Sequence[str], path: Path, language: str) -> None:
    """Refuses if, in this list's format, an appended word would be misread or would change how the others are read."""
    file = _opened(path, language, declared_encoding(path))
    before = listed_words(path, LINE_END.split(file.text))
    new = [word for word in dict.fromkeys(words) if word not in before]
    line_end = _line_end(file.text)
    text = file.text + line_end * bool(new and file.text[-1:].strip("\r\n")) + "".join(word + line_end for word in new)
    if not file.can_hold(text) or listed_words(path, LINE_END.split(text)) != before + new:
        raise InputError(f"cannot add {', '.join(new)} to {path}: it is no plain list of words in UTF-8")
    file.save_text(text)


def _add_to_settings(word: str, path: Path) -> None:
    from spellchan.project.toml_editing import with_entry

    file = _opened(path, "en", None)
    if (settings := read_settings(path)) is None:
        raise OptionError(f"{path} has no [tool.spellchan] any more")
    if word in settings.words:
        return
    if not file.can_hold(word):
        raise InputError(f"cannot add {word} to {path}; convert it to UTF-8 first")
    keys = ("tool", "spellchan", "words") if settings.is_section else ("words",)
    if not (text := with_entry(file.text, keys, word, _line_end(file.text))):
        raise InputError(f"cannot find where to add {word} in {path}; add it to words yourself")
    file.save_text(text)


def _opened(path: Path, language: str, encoding: str | None) -> TextFile:
    try:
        if not os.path.lexists(path):  # never create the target of a broken link
            path.parent.mkdir(parents=True, exist_ok=True)
            path.touch()
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror}") from None
    return TextFile(path, language, encoding)


def _line_end(text: str) -> str:
    return "\r\n" if 2 * text.count("\r\n") > text.count("\n") else "\n"
