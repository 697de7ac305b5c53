"""The output formats of `check`. Each is a module here, with a subclass of `Report` that is named after it."""

from collections.abc import Iterator
from importlib import import_module
from typing import NamedTuple

from spellchan.correction.results import Edit
from spellchan.documents.checker import Checker
from spellchan.documents.document import Review
from spellchan.text.lines import Lines
from spellchan.text.splicing import Splice

OUTPUT_FORMATS = ("text", "json", "github", "sarif")


class Report:
    """The base class, which prints nothing."""

    def start_project(self, checker: Checker) -> None:
        """The files that follow are checked by this."""

    def add(self, name: str, review: Review) -> None:
        """A file has been checked."""

    def fail(self, message: str) -> None:
        """Something could not be read or written. Standard error has been told."""

    def close(self) -> None:
        """All the files have been added."""


def report_named(name: str) -> Report:
    report: Report = getattr(import_module(f"{__name__}.{name}"), f"{name.title()}Report")()
    return report


class Region(NamedTuple):
    """Lines and columns count from 1, in code points. The end is the position after the last character."""

    line: int
    column: int
    end_line: int
    end_column: int

    @classmethod
    def of(cls, edit: Edit | Splice, lines: Lines) -> "Region":
        return cls(*(number + 1 for offset in (edit.start, edit.end) for number in lines.position(offset)))


def located_findings(review: Review) -> Iterator[tuple[Edit, Region]]:
    lines = Lines(review.result.text if review.findings else "")
    return ((edit, Region.of(edit, lines)) for edit in review.findings)
