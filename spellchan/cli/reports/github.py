"""Workflow commands, which GitHub Actions shows as annotations."""

import os
from pathlib import Path

from spellchan.cli.reports import Report, placed_findings
from spellchan.cli.terminal import visible
from spellchan.documents.checking import Review, summary
from spellchan.project.ignoring import repository_of

_IN_MESSAGE = {"%": "%25", "\r": "%0D", "\n": "%0A"}
_IN_PROPERTY = {**_IN_MESSAGE, ":": "%3A", ",": "%2C"}


class Github(Report):
    def add(self, name: str, review: Review) -> None:
        for edit, place in placed_findings(review):
            properties = {"file": in_checkout(name), "line": place.line, "col": place.column, "endLine": place.end_line}
            if place.end_line == place.line:  # GitHub takes no range of columns over several lines
                properties["endColumn"] = place.end_column - 1
            listed = ",".join(f"{key}={_escaped(str(value), _IN_PROPERTY)}" for key, value in properties.items())
            print(f"::error {listed},title=spellchan::{_escaped(summary(edit), _IN_MESSAGE)}")

    def fail(self, message: str) -> None:
        print(f"::error title=spellchan::{_escaped(message, _IN_MESSAGE)}")


def in_checkout(name: str) -> str:
    """GitHub wants a path from the top of the checkout, wherever a step runs."""
    path, here = Path(os.path.abspath(name)), Path.cwd()
    top = os.environ.get("GITHUB_WORKSPACE") or repository_of(here) or here
    return (path.relative_to(top) if path.is_relative_to(top) else Path(name)).as_posix()


def _escaped(text: str, escapes: dict[str, str]) -> str:
    return visible(text.translate(str.maketrans(escapes)))
