import difflib
import re
import sys
from bisect import bisect_right
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import click

from spellchan.cli.options import PATH, corrector_options, encoding_option, json_option, print_json, syntax_option
from spellchan.cli.streams import input_pieces
from spellchan.cli.terminal import USER_ERROR, complain, patch_name, visible
from spellchan.correction.results import Edit
from spellchan.corrector import Corrector
from spellchan.documents.checking import Document, Review, check_project
from spellchan.documents.encoding import read_text
from spellchan.documents.finding import find_documents
from spellchan.errors import InputError

_FOUND_EDITS = 1


@click.command()
@click.argument("paths", metavar="FILE...", nargs=-1, required=True, type=PATH)
@click.option("--diff", is_flag=True, help="Print the edits as a unified diff.")
@json_option
@syntax_option
@click.option("--markdown", "is_markdown", is_flag=True, help="The same as --syntax markdown.")
@encoding_option
@corrector_options()
def check(corrector: Corrector, paths: tuple[Path, ...], diff: bool, as_json: bool, **asked: Any) -> int:
    """List the edits that files need; exit 1 if there are any.

    A folder stands for the documents in it, and - for standard input. The words that the files use throughout are
    taken as meant, so give all of a project's. No file is changed.
    """
    if diff and as_json:
        raise click.UsageError("Give --diff or --json, not both.")
    if asked["is_markdown"] and asked["syntax"] not in (None, "markdown"):
        raise click.UsageError("Give --markdown or --syntax, not both.")
    language, syntax = corrector.language, "markdown" if asked["is_markdown"] else asked["syntax"]
    status = 0

    def read(path: Path) -> Document:
        if str(path) == "-":
            return Document.of("".join(input_pieces(language, asked["encoding"])), syntax=syntax)
        return Document.of(read_text(path, language, asked["encoding"]), str(path), syntax)

    def fail(error: InputError) -> None:
        nonlocal status
        status = complain(str(error))

    documents = list(find_documents(paths, complain))
    for path, document, review in check_project(corrector, documents, read, fail):
        for notice in document.notices(corrector):
            complain(f"{path} {notice}")
        (_print_diff if diff else _print_json if as_json else _print_findings)(str(path), review)
        status = max(status, _FOUND_EDITS if review.findings else 0)
    return status if documents else USER_ERROR


def _places(text: str, edits: Sequence[Edit]) -> Iterator[tuple[int, int]]:
    """The line and column of each edit, from 1."""
    starts = [0, *(found.end() for found in re.finditer(r"\r\n?|\n", text))] if edits else []
    for edit in edits:
        line = bisect_right(starts, edit.start)
        yield line, edit.start - starts[line - 1] + 1


def _print_findings(name: str, review: Review) -> None:
    for edit, (line, column) in zip(review.findings, _places(review.result.text, review.findings), strict=True):
        change = f"{' '.join(edit.original.split())} → {' '.join(edit.replacement.split())}"
        print(visible(f"{name}:{line}:{column}: {change}"))


def _print_json(name: str, review: Review) -> None:
    result = review.result
    plain = result.to_dict()
    edits = [
        edit | {"line": line, "column": column}
        for edit, (line, column) in zip(plain["edits"], _places(result.text, result.edits), strict=True)
    ]
    print_json({"path": name, "edits": edits, "unknown": plain["unknown"]})


def _print_diff(name: str, review: Review) -> None:
    result, name = review.result, patch_name(name)
    before, after = (re.findall(r"[^\n]*\n|[^\n]+", text) for text in (result.text, result.corrected))
    for line in difflib.unified_diff(before, after, name, name):
        sys.stdout.write(line if line.endswith("\n") else f"{line}\n\\ No newline at end of file\n")
