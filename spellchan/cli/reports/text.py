"""One line for each finding. On a terminal, the source line is shown beneath it, in colour."""

import os
import sys
import unicodedata

import click

from spellchan.cli.reports import Region, Report, page_places
from spellchan.cli.terminal import visible, visible_path
from spellchan.correction.results import Edit
from spellchan.documents.document import Review, one_line, summary
from spellchan.text.lines import Lines

_MIN_WIDTH = 40


class TextReport(Report):
    def add(self, name: str, review: Review) -> None:
        lines = Lines(review.result.text if review.findings else "")
        for edit, on_page in zip(review.findings, page_places(review), strict=True):
            if on_page:
                print(f"{visible_path(name)}: {on_page}: {visible(summary(edit))}")
            elif sys.stdout.isatty():
                print(excerpt(name, edit, lines))
            else:
                place = Region.of(edit, lines)
                print(f"{visible_path(name)}:{place.line}:{place.column}: {visible(summary(edit))}")


def styled(text: str, colour: str | None = None, bold: bool | None = None) -> str:
    is_plain = os.environ.get("NO_COLOR") or os.environ.get("TERM") == "dumb" or not sys.stdout.isatty()
    return visible(text) if is_plain else click.style(visible(text), fg=colour, bold=bold)


def excerpt(name: str, edit: Edit, lines: Lines) -> str:
    """The finding, and beneath it as much of its line as fits."""
    from shutil import get_terminal_size

    place = Region.of(edit, lines)
    start, end = lines.span(place.line - 1)
    available = max(get_terminal_size().columns, _MIN_WIDTH) - len(f"  {place.line} | ") - 1
    word = _clipped(lines.text[edit.start : min(edit.end, end)], available // 2)
    after = lines.text[edit.end : min(end, edit.end + available)]
    available_before = available - _width(word) - min(_width(after), available // 4)
    before = _clipped(
        lines.text[max(start, edit.start - available) : edit.start].lstrip(), available_before, from_end=True
    )
    after = _clipped(after, available - _width(before + word))
    return (
        f"{styled(f'{visible_path(name)}:{place.line}:{place.column}:', bold=True)}"
        f" {styled(one_line(edit.original), 'red')} → {styled(one_line(edit.replacement), 'green')}\n"
        f"{styled(f'  {place.line} |', 'blue')} {before}{styled(word, 'red', True)}{after}\n"
        f"{styled('  ' + ' ' * len(str(place.line)) + ' |', 'blue')} {' ' * _width(before)}"
        + styled("^" * max(_width(word), 1), "red")
    )


def _clipped(text: str, available: int, from_end: bool = False) -> str:
    text = visible(text.replace("\t", " "))
    if _width(text) <= available:
        return text
    while text and _width(text) >= available:
        text = text[1:] if from_end else text[:-1]
    return f"…{text}" if from_end else f"{text}…"


def _width(text: str) -> int:
    """The width in a terminal's columns."""
    spacing = (letter for letter in text if unicodedata.category(letter) not in ("Mn", "Me", "Cf"))
    return sum(1 + (unicodedata.east_asian_width(letter) in "WF") for letter in spacing)
