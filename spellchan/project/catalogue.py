"""Learn from a catalogue, or a project's documents, for texts that are not among them."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from spellchan.correction.arguments import TextWithCode
from spellchan.decoding.usage import Usage
from spellchan.documents.checker import Checker
from spellchan.documents.containers import open_source
from spellchan.documents.discovery import Warn, find_files, is_document
from spellchan.documents.formats import suffix_of
from spellchan.errors import InputError
from spellchan.project.ignoring import IgnoreRules
from spellchan.project.settings import SettingsFinder
from spellchan.text.splicing import blanked

_TABLES = (".csv", ".tsv", ".jsonl", ".parquet")


def learned_usage(checker: Checker, path: Path, field: str | None, warn: Warn) -> Usage:
    """From a file, or from the documents and tables in a folder. `field` names the text of the tables."""
    usage = checker.corrector.survey(_texts(replace(checker, field=field), path, warn))
    if not len(usage.catalogue.index()):
        raise InputError(f"{path} has no words to learn from; give a file of titles, or a folder of documents")
    return usage


def _texts(checker: Checker, top: Path, warn: Warn) -> Iterator[TextWithCode]:
    ignoring = IgnoreRules(SettingsFinder(), [top], warn)

    def is_passed_over(path: Path, is_folder: bool) -> bool:
        is_wanted = is_folder or (path.is_file() and (is_document(path) or suffix_of(path.name) in _TABLES))
        return not is_wanted or ignoring.is_passed_over(path, is_folder)

    for _, path in find_files([top], warn, is_passed_over=is_passed_over):
        try:
            source = open_source(path, checker.read_options)
            for passage in (passage for block in source.blocks() for passage in source.passages(block)):
                yield blanked(passage.text, passage.silenced), passage.protected
        except InputError as error:
            if path == top:
                raise
            warn(f"skipped: {error}")
            continue
        for note in source.notes:
            warn(f"{path} {note}")
