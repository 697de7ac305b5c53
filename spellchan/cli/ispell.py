"""The `spellchan-ispell` command, which takes the options that editors give to Ispell, Aspell and Hunspell."""

import os
import re
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import click

from spellchan.cli import run_command, spellchan
from spellchan.cli.options import PATH
from spellchan.cli.streams import LONGEST_LINE
from spellchan.cli.terminal import complain, visible
from spellchan.cli.wildcards import Files
from spellchan.documents.checker import Checker
from spellchan.documents.encoding.code_pages import likeliest_code_page
from spellchan.documents.encoding.reading import TextDecoder, checked_encoding, file_chunks
from spellchan.editors.ispell import IspellSession
from spellchan.errors import InputError, OptionError, SpellchanError
from spellchan.language.codes import language_code
from spellchan.model.folder import shipped_languages
from spellchan.project.adding import user_list
from spellchan.project.factory import CheckerFactory
from spellchan.project.settings import ProjectSettings, SettingsFinder, language_choices

# Ispell's names for its dictionaries, where they differ from the languages' names in English.
_NAMES = dict.fromkeys(("american", "british", "canadian", "australian"), "en")
_NAMES |= dict.fromkeys(("deutsch", "ngerman", "ogerman", "swiss"), "de") | {"francais": "fr", "français": "fr"}
_VARIETY = re.compile(r"(?i)(?P<US>en[-_]us|american)|(?P<GB>en[-_](?:gb|uk)|british)")
_IGNORED_FLAGS = ("-B", "-C", "-m", "-P", "-S", "-b", "-x", "-n", "-M", "-N")
_IGNORED_OPTIONS = ("-T", "-w", "-W", "-L")


@click.command(context_settings=spellchan.context_settings)
@click.argument("files", metavar="[FILE]...", nargs=-1, type=PATH, cls=Files)
@click.option("-a", "is_pipe", is_flag=True, help="Answer each line of standard input, as ispell -a does.")
@click.option("-l", "is_list", is_flag=True, help="List the misspelled words of the files, or of standard input.")
@click.option("-v", "--version", "verbosity", count=True, help="Print the version; -vv does too.")
@click.option("-d", "dictionary", metavar="NAME", help="A language, such as en_US or russian, or a model's folder.")
@click.option("-p", "personal", type=PATH, metavar="FILE", help="Your word list. [default: the editors' own]")
@click.option("-i", "--encoding", metavar="NAME", help="Encoding of the input and the answers. [default: detected]")
@click.option("-t", "syntax", flag_value="latex", help="The input is TeX.")
@click.option("-H", "syntax", flag_value="html", help="The input is HTML.")
@click.option(*_IGNORED_FLAGS, is_flag=True, hidden=True, expose_value=False)
@click.option(*_IGNORED_OPTIONS, hidden=True, expose_value=False)
def ispell(files: tuple[Path, ...], is_pipe: bool, is_list: bool, verbosity: int, **options: Any) -> None:
    """Stand in for Ispell in an editor, and judge each word by its line. With only FILE, ask about each edit."""
    if verbosity:
        return print(_banner())
    if is_pipe == bool(is_list or files):
        raise click.UsageError("Give either -a, or -l with any files, or files to go through.")
    settings, personal = SettingsFinder().of_folder(os.getcwd()), options["personal"] or user_list()
    factory, encoding = (
        CheckerFactory(_model(options["dictionary"])),
        options["encoding"] and checked_encoding(options["encoding"]),
    )
    checker = factory.checker(settings, personal, syntax=options["syntax"], encoding=encoding)
    session, language = IspellSession(checker, personal), checker.language
    if is_pipe:
        return _serve_pipe(session, language, encoding)
    if not is_list:
        return _fix_interactively(files, checker, settings, personal)
    for path in files or [None]:
        decoder = TextDecoder(str(path or "standard input"), language, encoding)
        text = "".join(decoder.stream(file_chunks(path) if path else iter(lambda: sys.stdin.buffer.read(1 << 16), b"")))
        _write(
            [visible(word) for word in session.misspelled(text, str(path or ""))],
            decoder.encoding if not path else None,
        )


def main(arguments: Sequence[str] | None = None) -> int:
    return run_command(ispell, "spellchan-ispell", arguments)


def _banner() -> str:
    """Emacs requires the version number of an Ispell that it knows."""
    from importlib.metadata import version

    return f"@(#) International Ispell Version 3.2.06 (but really spellchan {version('spellchan')})"


def _model(dictionary: str | None) -> str | None:
    """The language or the folder that -d names. Hunspell takes a list there, of which the first counts."""
    if not dictionary or dictionary == "default":
        return None
    if dictionary not in shipped_languages() and os.path.isdir(dictionary):
        return dictionary
    varieties = [_VARIETY.match(os.path.basename(one)) for one in dictionary.split(",")]
    if varieties[0] and len({found.lastgroup for found in varieties if found}) == 1:
        return f"en-{varieties[0].lastgroup}"
    name = re.split(r"[-_,.+]", os.path.basename(dictionary.split(",")[0]))[0].lower().rstrip("78")
    code = (
        name
        if name in language_choices()
        else _NAMES.get(name) or language_code(name.title() if len(name) > 3 else name)
    )
    if code not in language_choices():
        raise OptionError(f"no dictionary {dictionary!r}: give {', '.join(shipped_languages())} or a model's folder")
    return code


def _fix_interactively(files: Sequence[Path], checker: Checker, settings: ProjectSettings, personal: Path) -> None:
    """Ask about each edit. mutt runs `ispell -x FILE` on the terminal, and then reads the file again."""
    from spellchan.cli.fixing import Fixer
    from spellchan.project.bounds import ProjectBounds

    fixer, left = Fixer(True, ProjectBounds(files), personal), 0
    for path in files:
        review = checker.review(checker.read(path))
        left += len(review.findings) - fixer.fix(path, review, settings, checker)
    fixer.close(left)


def _serve_pipe(session: IspellSession, language: str, encoding: str | None) -> None:
    _write([_banner()], None)
    while data := sys.stdin.buffer.readline(LONGEST_LINE):
        if len(data) == LONGEST_LINE:
            raise InputError(f"a line of the input has over {LONGEST_LINE:,} bytes; break it up")
        line, used = _decoded(data, language, encoding)
        try:
            _write(session.answer(line.rstrip("\r\n")), used)
        except SpellchanError as error:  # a list that cannot be saved is no reason to leave the editor without answers
            complain(str(error))


def _decoded(data: bytes, language: str, encoding: str | None) -> tuple[str, str]:
    """A line and its encoding. By default Emacs uses the legacy code page of the dictionary's language."""
    try:
        return data.decode(encoding or "utf-8"), encoding or "utf-8"
    except UnicodeDecodeError:
        used = encoding or likeliest_code_page(data, language) or "latin-1"
        return data.decode(used, "replace"), used


def _write(lines: list[str], encoding: str | None) -> None:
    sys.stdout.buffer.write("".join(f"{line}\n" for line in lines).encode(encoding or "utf-8", "replace"))
    sys.stdout.buffer.flush()
