"""Workflow commands, which GitHub Actions shows as annotations."""

import os
from pathlib import Path

from spellchan.cli.reports import Report, located_findings
from spellchan.cli.terminal import visible
from spellchan.documents.document import Review, summary
from spellchan.project.git import is_repository, repository_of
from spellchan.system.folders import upward

_IN_MESSAGE = {"%": "%25", "\r": "%0D", "\n": "%0A"}
_IN_PROPERTY = {**_IN_MESSAGE, ":": "%3A", ",": "%2C"}


class GithubReport(Report):
    def add(self, name: str, review: Review) -> None:
        file = in_checkout(name) if review.findings else name
        for (edit, place), at in zip(located_findings(review), review.locations(), strict=True):
            properties = {"file": file, "line": place.line, "col": place.column, "endLine": place.end_line}
            if place.end_line == place.line:  # GitHub takes no range of columns over several lines
                properties["endColumn"] = place.end_column - 1
            properties = properties if at.line else {"file": file}
            message = f"{at.label}: " * bool(at.place) + summary(edit)
            listed = ",".join(f"{key}={_escaped(str(value), _IN_PROPERTY)}" for key, value in properties.items())
            print(f"::error {listed},title=spellchan::{_escaped(message, _IN_MESSAGE)}")

    def fail(self, message: str) -> None:
        print(f"::error title=spellchan::{_escaped(message, _IN_MESSAGE)}")


def in_checkout(name: str) -> str:
    """GitHub wants the file's real path from the top of its repository, wherever that is and wherever a step runs."""
    path, here = Path(os.path.realpath(name)), Path.cwd()
    tops = [repository_of(here), repository_of(path), here]
    if workspace := os.environ.get("GITHUB_WORKSPACE"):
        # The outermost in the workspace is the checkout, and any within it are submodules.
        place = Path(os.path.realpath(workspace))
        repositories = [Path(above) for above in upward(path) if is_repository(above)]
        tops = [*(top for top in reversed(repositories) if top.is_relative_to(place)), place, *tops]
    top = next((top for top in tops if top and path.is_relative_to(top)), None)
    return (path.relative_to(top) if top else path).as_posix()


def _escaped(text: str, escapes: dict[str, str]) -> str:
    return visible(text.translate(str.maketrans(escapes)))
