"""Ask about each finding. An answer is one key on a terminal, and one line from a pipe."""

import signal
import sys
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Literal

import click

from spellchan.cli.reports.text import excerpts, styled
from spellchan.cli.terminal import complain, visible
from spellchan.correction.results import Edit
from spellchan.documents.document import PassageEdit, Review, one_line
from spellchan.errors import SpellchanError
from spellchan.project.adding import is_addable


class Prompter:
    def __init__(self) -> None:
        self.is_over = self.was_interrupted = False
        self._added: set[tuple[Path, str]] = set()
        for name in ("SIGHUP", "SIGTERM"):  # a closed window, too, is a way to quit
            if hasattr(signal, name):
                signal.signal(getattr(signal, name), signal.default_int_handler)

    def choose(
        self, name: str, review: Review, root: Path, add_word: Callable[[str], Path]
    ) -> tuple[list[PassageEdit], int]:
        """The edits to make, and how many findings were of words that have been added to the project in `root`.

        Quitting in any way keeps the edits chosen so far.
        """
        chosen, dismissed = [], 0
        try:
            for excerpt, cause in zip(excerpts(name, review), review.causes, strict=True):
                word = root, cause.edit.original.lower()
                if word not in self._added and not self.is_over:
                    print(f"\n{excerpt}")
                    if answer := self._ask(review, cause, add_word):
                        chosen.append(cause._replace(edit=answer))
                    elif answer is False:
                        self._added.add(word)
                dismissed += word in self._added
        except (KeyboardInterrupt, EOFError, OSError) as reason:  # a closed terminal gives an OSError
            self.is_over, self.was_interrupted = True, isinstance(reason, KeyboardInterrupt)
            with suppress(OSError):
                print(flush=True)
        return chosen, dismissed

    def _ask(self, review: Review, cause: PassageEdit, add_word: Callable[[str], Path]) -> Edit | Literal[False] | None:
        """The edit to make; False if the word is right, and None to leave it."""
        edit = cause.edit
        others = {
            str(key): fix.cause.edit
            for key, fix in enumerate(review.document.alternatives(cause, is_encoded=True)[:9], 1)
        }
        if (fix := review.document.preview(cause, is_encoded=True)) and fix.obstacle:
            print(f"This edit cannot be made: {fix.obstacle}")
        can_add = is_addable(edit.original) and edit.kind != "forced"
        offers = [("y", "accept"), ("n", "skip"), *((key, one_line(one.replacement)) for key, one in others.items())]
        offers += [("e", "type another"), *[("a", f"add {edit.original}")] * can_add, ("q", "quit")]
        menu = "  ".join(f"{styled(f'[{key}]', bold=True)} {visible(label)}" for key, label in offers)
        while True:
            key = _key(f"{menu} > ", [key for key, _ in offers])
            if key in ("n", "q"):
                self.is_over = key == "q"
                return None
            if key == "a":
                try:
                    print(visible(f"Added to {add_word(edit.original)}"))
                    return False
                except SpellchanError as error:
                    complain(str(error))
            elif key != "e":
                return others.get(key, edit)
            elif typed := input("Replace with: ").strip():
                own = replace(edit, replacement=typed)
                fix = (
                    review.document.preview(cause._replace(edit=own), is_encoded=True) if typed.isprintable() else None
                )
                if fix and not fix.obstacle:
                    return own
                complain(f"{typed} cannot stand in this markup" + (f": {fix.obstacle}" if fix else ""))


def _key(prompt: str, keys: list[str]) -> str:
    """Enter alone is no answer, so that no stray key changes a file."""
    print(prompt, end="", flush=True)
    while True:
        pressed = (click.getchar() if sys.stdin.isatty() else input()).strip().lower()
        if pressed in keys:
            print(pressed)
            return pressed
        if pressed:
            print(f"\nPress one of {', '.join(keys)} > ", end="", flush=True)
