"""The `spellchan` command. Each subcommand is a module here, imported only when it is run."""

import atexit
import gc
import importlib
import io
import os
import sys
from collections.abc import Sequence
from typing import NoReturn

import click

from spellchan.cli.terminal import USER_ERROR, complain
from spellchan.errors import SpellchanError
from spellchan.system.pipes import is_broken_pipe

COMMANDS = (
    "correct",
    "check",
    "suggest",
    "clean",
    "evaluate",
    "train",
    "serve",
    "lsp",
    "lookup",
    "index",
    "search",
)

_INTERRUPTED = 130
_PIPE_CLOSED = 141
_OBJECTS_BETWEEN_COLLECTIONS = 100_000


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in COMMANDS:
            return None
        command: click.Command = getattr(importlib.import_module(f"spellchan.cli.{cmd_name}"), cmd_name)
        return command


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110})
@click.version_option(package_name="spellchan", message="%(prog)s %(version)s")
def spellchan() -> None:
    """Correct spelling in context, and leave correct text alone."""


def launch() -> NoReturn:
    """Run `main` and end the process.

    Garbage collection is made rare, and the interpreter's teardown is skipped: they would take a sixth of a short run.
    """
    status: list[int] = []

    def leave() -> None:
        if status:
            os._exit(status[0])

    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    atexit.register(leave)  # first, so that it runs last
    status.append(main())
    sys.exit(status[0])


def main(arguments: Sequence[str] | None = None) -> int:
    return run_command(spellchan, "spellchan", arguments)


def run_command(command: click.Command, name: str, arguments: Sequence[str] | None) -> int:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="surrogateescape", newline="")
    given = [_as_utf8(argument) for argument in sys.argv[1:]] if arguments is None else list(arguments)
    try:
        try:
            with command.make_context(name, given) as context:
                status = command.invoke(context)
        finally:
            sys.stdout.flush()
    except click.exceptions.Exit as done:
        return done.exit_code
    except click.exceptions.NoArgsIsHelpError as error:
        click.echo(error.format_message(), err=True)
        return USER_ERROR
    except click.UsageError as error:
        return complain(f"{error.format_message()} See {error.ctx.command_path if error.ctx else name} --help.")
    except SpellchanError as error:
        return complain(str(error))
    except MemoryError as error:
        error.with_traceback(None)  # its frames keep alive what has filled the memory
        return complain("there is not enough memory to go on")
    except KeyboardInterrupt:
        return _INTERRUPTED
    except OSError as error:
        # Python flushes standard output once more as it exits, and would complain again.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        if is_broken_pipe(error):
            return _PIPE_CLOSED
        return complain(f"{error.filename or 'cannot go on'}: {error.strerror or error}")
    return int(status or 0)


def _as_utf8(argument: str) -> str:
    """Under an ASCII locale Python hands over UTF-8 arguments undecoded. A file's name has to stay as it came."""
    if argument.isascii() or os.path.lexists(argument):
        return argument
    return argument.encode("utf-8", "surrogateescape").decode("utf-8", "surrogateescape")
