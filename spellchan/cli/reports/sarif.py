"""One log in SARIF 2.1.0, for code scanning services."""

import os
from importlib.metadata import version
from pathlib import Path
from typing import Any
from urllib.parse import quote

from spellchan.cli.options import print_json
from spellchan.cli.reports import Place, Report, placed_findings
from spellchan.cli.reports.github import in_checkout
from spellchan.documents.checking import Review, summary

_SCHEMA = "https://docs.oasis-open.org/sarif/sarif/v2.1.0/errata01/os/schemas/sarif-schema-2.1.0.json"
_RULES = {
    "non-word": "A misspelled word",
    "real-word": "A word that is not the one meant",
    "split": "Words that are run together",
    "merge": "A word that is broken apart",
    "doubled": "A word that is written twice",
    "stray": "A stray mark",
    "forced": "A word that the project's list replaces",
    "informal": "An informal form",
}


class Sarif(Report):
    def __init__(self) -> None:
        self._results: list[dict[str, Any]] = []
        self._failures: list[dict[str, Any]] = []

    def add(self, name: str, review: Review) -> None:
        artifact = {"uri": _uri(name)}
        can_fix = review.findings and not review.document.has_layout  # whose edits also move boxes
        for edit, place in placed_findings(review):
            region = _region(place) | {"snippet": {"text": edit.original}}
            result = {
                "ruleId": edit.kind,
                "ruleIndex": list(_RULES).index(edit.kind),
                "level": "warning",
                "message": {"text": _literal(summary(edit))},
                "locations": [{"physicalLocation": {"artifactLocation": artifact, "region": region}}],
                "properties": {"confidence": round(edit.confidence, 4)},
            }
            if can_fix:
                replacement = {"deletedRegion": _region(place), "insertedContent": {"text": edit.replacement}}
                result["fixes"] = [{"artifactChanges": [{"artifactLocation": artifact, "replacements": [replacement]}]}]
            self._results.append(result)

    def fail(self, message: str) -> None:
        self._failures.append({"level": "error", "message": {"text": _literal(message)}})

    def close(self) -> None:
        rules = [{"id": kind, "shortDescription": {"text": text}} for kind, text in _RULES.items()]
        run = {
            "tool": {"driver": {"name": "spellchan", "version": version("spellchan"), "rules": rules}},
            "invocations": [{"executionSuccessful": not self._failures, "toolExecutionNotifications": self._failures}],
            "columnKind": "unicodeCodePoints",
            "newlineSequences": ["\r\n", "\n", "\r"],
            "results": self._results,
        }
        print_json({"$schema": _SCHEMA, "version": "2.1.0", "runs": [run]})


def _uri(name: str) -> str:
    path = in_checkout(name)
    return Path(path).as_uri() if os.path.isabs(path) else quote(os.fsencode(path))


def _region(place: Place) -> dict[str, Any]:
    return dict(zip(("startLine", "startColumn", "endLine", "endColumn"), place, strict=True))


def _literal(text: str) -> str:
    """In a message, braces mark an argument and brackets a link."""
    return text.translate(str.maketrans({"{": "{{", "}": "}}", "[": "\\[", "]": "\\]"}))
