"""A line a finding. On a terminal each is shown in its place too, in colour."""

import os
import sys
import unicodedata

import click

from spellchan.cli.reports import Place, Report
from spellchan.cli.terminal import visible, visible_path
from spellchan.correction.results import Edit
from spellchan.documents.document import Review, one_line, summary
from spellchan.text.lines import Lines

_LEAST_WIDTH = 40


class Text(Report):
    def add(self, name: str, review: Review) -> None:
        lines = Lines(review.result.text if review.findings else "")
        for edit in review.findings:
            if sys.stdout.isatty():
                print(excerpt(name, edit, lines))
            else:
                place = Place.of(edit, lines)
                print(f"{visible_path(name)}:{place.line}:{place.column}: {visible(summary(edit))}")


def styled(text: str, colour: str | None = None, bold: bool | None = None) -> str:
    is_plain = os.environ.get("NO_COLOR") or os.environ.get("TERM") == "dumb" or not sys.stdout.isatty()
    return visible(text) if is_plain else click.style(visible(text), fg=colour, bold=bold)


def excerpt(name: str, edit: Edit, lines: Lines) -> str:
    """The finding, and beneath it as much of its line as fits."""
    from shutil import get_terminal_size

    place = Place.of(edit, lines)
    start, end = lines.span(place.line - 1)
    room = max(get_terminal_size().columns, _LEAST_WIDTH) - len(f"  {place.line} | ") - 1
    word = _clipped(lines.text[edit.start : min(edit.end, end)], room // 2)
    after = lines.text[edit.end : min(end, edit.end + room)]
    room_before = room - _width(word) - min(_width(after), room // 4)
    before = _clipped(lines.text[max(start, edit.start - room) : edit.start].lstrip(), room_before, from_end=True)
    after = _clipped(after, room - _width(before + word))
    return (
        f"{styled(f'{visible_path(name)}:{place.line}:{place.column}:', bold=True)}"
        f" {styled(one_line(edit.original), 'red')} → {styled(one_line(edit.replacement), 'green')}\n"
        f"{styled(f'  {place.line} |', 'blue')} {before}{styled(word, 'red', True)}{after}\n"
        f"{styled('  ' + ' ' * len(str(place.line)) + ' |', 'blue')} {' ' * _width(before)}"
        + styled("^" * max(_width(word), 1), "red")
    )


def _clipped(text: str, room: int, from_end: bool = False) -> str:
    text = visible(text.replace("\t", " "))
    if _width(text) <= room:
        return text
    while text and _width(text) >= room:
        text = text[1:] if from_end else text[:-1]
    return f"…{text}" if from_end else f"{text}…"


def _width(text: str) -> int:
    """In a terminal's cells."""
    spacing = (letter for letter in text if unicodedata.category(letter) not in ("Mn", "Me", "Cf"))
    return sum(1 + (unicodedata.east_asian_width(letter) in "WF") for letter in spacing)
