"""One log in SARIF 2.1.0, for code scanning services."""

import os
from importlib.metadata import version
from pathlib import Path
from typing import Any
from urllib.parse import quote

from spellchan.cli.options import print_json
from spellchan.cli.reports import Region, Report, located_findings
from spellchan.cli.reports.fingerprints import line_hashes
from spellchan.cli.reports.github import in_checkout
from spellchan.cli.terminal import complain
from spellchan.documents.document import Review, summary
from spellchan.text.lines import Lines

_SCHEMA = "https://docs.oasis-open.org/sarif/sarif/v2.1.0/errata01/os/schemas/sarif-schema-2.1.0.json"
_RULES = {
    "non-word": ("A misspelled word", "The word is in no dictionary, and is probably a slip for one that is."),
    "real-word": ("A word that is not the one meant", "The word exists, but a similar one fits its sentence better."),
    "split": ("Words that are run together", "A space seems to be missing between two words."),
    "merge": ("A word that is broken apart", "A space seems to have slipped into a word."),
    "doubled": ("A word that is written twice", "The same word comes twice in a row, and once seems to be meant."),
    "stray": ("A stray mark", "A speck on a scanned page seems to have been read as a letter."),
    "forced": ("A word that the project's list replaces", "A word list names another form to be used for this one."),
    "informal": ("An informal form", "The word is short for a form that is written out in formal text."),
    "ending": ("A word with the wrong ending", "Another form of the same word fits its sentence better."),
    "identifier": ("A misspelled name in the code", "A part of the name is a known misspelling."),
    "variant": ("Another country's spelling", "The word is spelled otherwise in the chosen variety of the language."),
    "capital": ("A word without its capitals", "The word is a name, or is otherwise always written with capitals."),
}
_HELP = (
    "Make the edit, or run `spellchan check --interactive`. If the text is right, add the word to `words` in the "
    "project's settings, or put `spellchan: ignore-line` in a comment on its line."
)
_MOST_RESULTS = 25_000  # GitHub rejects a run with more


class SarifReport(Report):
    def __init__(self) -> None:
        self._results: list[dict[str, Any]] = []
        self._failures: list[dict[str, Any]] = []

    def add(self, name: str, review: Review) -> None:
        if not (findings := list(located_findings(review))):
            return
        artifact = {"uri": _uri(name)}
        can_fix = not (review.document.has_layout or review.document.format.is_extracted)
        hashes = dict(line_hashes(review.result.text, {place.line for _, place in findings}))
        lines = Lines(review.result.text)
        for (edit, place), cause, at in zip(findings, review.causes, review.locations(), strict=True):
            # A binary file has no lines, but GitHub needs one.
            region = _region(place) | {"snippet": {"text": edit.original}} if at.line else {"startLine": 1}
            result = {
                "ruleId": edit.kind,
                "ruleIndex": list(_RULES).index(edit.kind),
                "level": "warning",
                "message": {"text": _literal(f"{at.label}: " * bool(at.place) + summary(edit))},
                "locations": [{"physicalLocation": {"artifactLocation": artifact, "region": region}}],
                "partialFingerprints": {"primaryLocationLineHash": hashes[place.line]},
                "properties": {"confidence": round(edit.confidence, 4)},
            }
            if can_fix and (fix := review.document.preview(cause)) and fix.splices:
                replacements = [
                    {"deletedRegion": _region(Region.of(splice, lines)), "insertedContent": {"text": splice.text}}
                    for splice in fix.splices
                ]
                result["fixes"] = [{"artifactChanges": [{"artifactLocation": artifact, "replacements": replacements}]}]
            self._results.append(result)

    def fail(self, message: str) -> None:
        self._failures.append({"level": "error", "message": {"text": _literal(message)}})

    def close(self) -> None:
        rules = [
            {
                "id": kind,
                "shortDescription": {"text": short},
                "fullDescription": {"text": full},
                "help": {"text": _HELP},
            }
            for kind, (short, full) in _RULES.items()
        ]
        results, notices = self._results, list(self._failures)
        if len(results) > _MOST_RESULTS:
            complain(
                notice := f"the log has the {_MOST_RESULTS:,} surest of {len(results):,} edits, as GitHub takes no more"
            )
            notices.append({"level": "warning", "message": {"text": notice}})
            results = sorted(results, key=lambda result: -result["properties"]["confidence"])[:_MOST_RESULTS]
        run = {
            "tool": {"driver": {"name": "spellchan", "version": version("spellchan"), "rules": rules}},
            "invocations": [{"executionSuccessful": not self._failures, "toolExecutionNotifications": notices}],
            "columnKind": "unicodeCodePoints",
            "newlineSequences": ["\r\n", "\n", "\r"],
            "results": results,
        }
        print_json({"$schema": _SCHEMA, "version": "2.1.0", "runs": [run]})


def _uri(name: str) -> str:
    path = in_checkout(name)
    return Path(path).as_uri() if os.path.isabs(path) else quote(os.fsencode(path))


def _region(place: Region) -> dict[str, Any]:
    return dict(zip(("startLine", "startColumn", "endLine", "endColumn"), place, strict=True))


def _literal(text: str) -> str:
    """In a message, braces mark an argument and brackets a link."""
    return text.translate(str.maketrans({"{": "{{", "}": "}}", "[": "\\[", "]": "\\]"}))
