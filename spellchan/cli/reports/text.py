"""One line for each finding. On a terminal, the source line is shown beneath it, in colour."""

import sys
import unicodedata
from collections.abc import Iterator
from functools import cache

import click

from spellchan.cli.reports import Region, Report
from spellchan.cli.terminal import shows_colours, visible, visible_path
from spellchan.correction.results import Edit
from spellchan.documents.document import Location, Review, one_line, summary
from spellchan.text.lines import Lines

_MIN_WIDTH = 40


class TextReport(Report):
    def add(self, name: str, review: Review) -> None:
        if sys.stdout.isatty():
            sys.stdout.writelines(f"{shown}\n" for shown in excerpts(name, review))
            return
        for finding, cause, at in zip(review.findings, review.causes, review.locations(), strict=True):
            edit = cause.edit if "\n" in finding.original else finding  # without the marks that open a line
            print(f"{visible_path(name)}:{visible(f'{at}: {summary(edit)}')}{_own_place(at)}")


def _own_place(at: Location) -> str:
    return f" ({at.label})" if at.line and at.place else ""


def styled(text: str, colour: str | None = None, bold: bool | None = None) -> str:
    return click.style(visible(text), fg=colour, bold=bold) if shows_colours() else visible(text)


def excerpts(name: str, review: Review) -> Iterator[str]:
    """Each finding, and beneath it as much of its line as fits. Where a file has no lines, those of its prose."""
    document = review.document
    lines_of = cache(lambda index: Lines(document.text if index < 0 else document.passages[index].text))
    for finding, (index, cause), at in zip(review.findings, review.causes, review.locations(), strict=True):
        yield _excerpt(name, at, finding, lines_of(-1)) if at.line else _excerpt(name, at, cause, lines_of(index))


def _excerpt(name: str, at: Location, edit: Edit, lines: Lines) -> str:
    from shutil import get_terminal_size

    place = Region.of(edit, lines)
    (start, end), number = lines.span(place.line - 1), str(at.line or "")
    available = max(get_terminal_size().columns, _MIN_WIDTH) - len(f"  {number} | ") - 1
    word = _clipped(lines.text[edit.start : min(edit.end, end)], available // 2)
    after = lines.text[edit.end : min(end, edit.end + available)]
    available_before = available - _width(word) - min(_width(after), available // 4)
    before = _clipped(
        lines.text[max(start, edit.start - available) : edit.start].lstrip(), available_before, from_end=True
    )
    after = _clipped(after, available - _width(before + word))
    return (
        f"{styled(f'{visible_path(name)}:{at}:', bold=True)}"
        f" {styled(one_line(edit.original), 'red')} → {styled(one_line(edit.replacement), 'green')}{_own_place(at)}\n"
        f"{styled(f'  {number} |', 'blue')} {before}{styled(word, 'red', True)}{after}\n"
        f"{styled('  ' + ' ' * len(number) + ' |', 'blue')} {' ' * _width(before)}"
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
