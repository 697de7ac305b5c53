"""Bring an index up to date with files, in one transaction. The files are only read."""

import hashlib
import json
import os
import sqlite3
from collections import Counter
from collections.abc import Iterable, Sequence
from contextlib import closing
from dataclasses import dataclass, field
from pathlib import Path

from spellchan.documents.containers import open_source
from spellchan.documents.discovery import find_files
from spellchan.documents.encoding.reading import file_chunks
from spellchan.documents.source import ReadOptions
from spellchan.errors import InputError, OptionError
from spellchan.model.folder import shipped_languages
from spellchan.model.model import Model, open_model
from spellchan.search import store
from spellchan.search.terms import terms
from spellchan.search.units import IndexedDocument, documents

AnyPath = str | os.PathLike[str]

_BLANK_BYTES = 4096  # of a database without tables


@dataclass
class Changes:
    """Counts of files. `failures` has a message for each file that could not be read, whose old entry is kept.

    `notices` report anything else that was not read.
    """

    added: int = 0
    updated: int = 0
    removed: int = 0
    unchanged: int = 0
    failures: list[str] = field(default_factory=list)
    notices: list[str] = field(default_factory=list)


def update_index(
    out: AnyPath,
    paths: AnyPath | Iterable[AnyPath],
    *,
    lang_or_path: AnyPath | None = None,
    lines: bool = False,
    field: str | None = None,
    encoding: str | None = None,
    syntax: str | None = None,
) -> Changes:
    """Add or refresh the files and folders in `paths`, and drop the files that no longer exist.

    `lang_or_path` defaults to the model that the index was made with, or else to English.
    """
    out, is_new = Path(out), not os.path.lexists(out)
    given = [Path(path) for path in ([paths] if isinstance(paths, str | os.PathLike) else paths)]
    if out.resolve() in (path.resolve() for path in given):
        raise OptionError(f"{out} is an input, and inputs are never overwritten; choose another name for the index")
    try:
        with store.translated_errors(out), closing(store.connect(out, create=True)) as database:
            database.execute("PRAGMA cache_size = -65536")  # readers are not blocked until the changes outgrow this
            if is_new:
                database.execute("PRAGMA auto_vacuum = FULL")  # the file shrinks with the collection
            with store.transaction(database, write=True):
                store.prepare(database, out, create=True)
                store.check_integrity(database, out)
                with store.detecting_damage(out):
                    model = _model(database, out, lang_or_path)
                writer = _IndexWriter(
                    database, model, lines, ReadOptions(model.settings["language"], field, encoding, syntax)
                )
                return writer.update(given, out)
    except BaseException:
        if is_new and out.is_file() and out.stat().st_size <= _BLANK_BYTES and not Path(f"{out}-journal").exists():
            out.unlink()
        raise


def _model(database: sqlite3.Connection, out: Path, requested: AnyPath | None) -> Model:
    settings = store.read_settings(database)
    source = requested or os.fsdecode(settings.get("model", "en"))
    model = open_model(source)
    language = model.settings["language"]
    if settings.get("language", language) != language:
        raise OptionError(f"{out} is an index for {settings['language']}, not {language}; name another file")
    name = os.fsencode(source if source in shipped_languages() else model.folder)
    database.executemany("INSERT OR REPLACE INTO settings VALUES (?, ?)", (("language", language), ("model", name)))
    return model


class _IndexWriter:
    def __init__(self, database: sqlite3.Connection, model: Model, by_line: bool, read_options: ReadOptions) -> None:
        self._execute, self._database, self._model = database.execute, database, model
        self._by_line, self._read_options = by_line, read_options
        self._counts: Counter[str] = Counter()  # the change in each term's frequency
        self._changes = Changes()
        self._pronunciations = None
        if model.settings.get("script") == "han":
            from spellchan.chinese.pipeline import pronunciations_of

            self._pronunciations = pronunciations_of(model)

    def update(self, paths: Sequence[Path], out: Path) -> Changes:
        with store.detecting_damage(out):
            stored = {
                Path(os.fsdecode(real_path)): file for file, real_path in self._execute("SELECT id, place FROM files")
            }
        gone = [real_path for real_path in stored if not os.path.exists(real_path)]
        # The user may name a deleted file to drop it from the index. Any other missing path is an error.
        present = [path for path in paths if path.exists() or not any(p.is_relative_to(path.resolve()) for p in gone)]
        files = {file.path.resolve(): file.path for file in find_files(present, self._changes.notices.append)}
        for own in ("", "-journal"):
            files.pop(Path(f"{out.resolve()}{own}"), None)
        if not files and not stored:
            raise InputError("; ".join([f"there are no files in {', '.join(map(str, paths))}", *self._changes.notices]))
        for real_path in gone:
            self._remove(stored.pop(real_path), self._counts)
        self._changes.removed = len(gone)
        for real_path, path in files.items():
            self._try_file(real_path, path, stored.get(real_path))
        self._count_terms()
        return self._changes

    def _try_file(self, real_path: Path, path: Path, file: int | None) -> None:
        counts: Counter[str] = Counter()
        self._execute("SAVEPOINT file")
        try:
            self._refresh(real_path, path, file, counts)
            self._counts.update(counts)
        except InputError as error:
            self._execute("ROLLBACK TO file")
            self._changes.failures.append(str(error))
        self._execute("RELEASE file")

    def _refresh(self, real_path: Path, path: Path, old: int | None, counts: Counter[str]) -> None:
        if not path.is_file():
            raise InputError(f"{path} is not a regular file; save its text to one")
        digest = hashlib.sha256(ascii((self._by_line, *self._read_options.choices)).encode())
        for chunk in file_chunks(path):
            digest.update(chunk)
        row = (os.fsencode(path), digest.digest())
        if self._execute("UPDATE files SET path = ? WHERE digest = ? AND id = ?", (*row, old)).rowcount:
            self._changes.unchanged += 1
            return
        if old:
            self._remove(old, counts)
        file = self._execute("INSERT INTO files VALUES (NULL, ?, ?, ?)", (os.fsencode(real_path), *row)).lastrowid
        source = open_source(path, self._read_options)
        for document in documents(source, self._by_line):
            self._add(file, document, counts)
        self._changes.notices += [f"{path} {note}" for note in source.notes]
        self._changes.updated += bool(old)
        self._changes.added += not old

    def _add(self, file: int | None, document: IndexedDocument, counts: Counter[str]) -> None:
        text, lines, page = document
        if not (found := terms(text, self._model.lexicon.words)):
            return
        counts.update(found)
        sounds = grams = ""
        if self._pronunciations:
            from spellchan.search.chinese import grams_of, sounds_of

            sounds, grams = " ".join(sounds_of(found, self._pronunciations)), " ".join(grams_of(found))
        line_numbers = None if lines == list(range(lines[0], lines[0] + len(lines))) else json.dumps(lines)
        row = self._execute(
            "INSERT INTO documents VALUES (NULL, ?, ?, ?, ?, ?)", (file, lines[0], line_numbers, text, page)
        ).lastrowid
        insert = "INSERT INTO postings (rowid, terms, sounds, grams) VALUES (?, ?, ?, ?)"
        self._execute(insert, (row, " ".join(found), sounds, grams))

    def _remove(self, file: int, counts: Counter[str]) -> None:
        of_file = "FROM postings WHERE rowid IN (SELECT id FROM documents WHERE file = ?)"
        for (found,) in self._execute(f"SELECT terms {of_file}", (file,)):
            counts.subtract(found.split())
        self._execute(f"DELETE {of_file}", (file,))
        self._execute("DELETE FROM documents WHERE file = ?", (file,))
        self._execute("DELETE FROM files WHERE id = ?", (file,))

    def _count_terms(self) -> None:
        changed = sorted(row for row in self._counts.items() if row[1])
        add = "INSERT INTO vocabulary VALUES (?, ?) ON CONFLICT (term) DO UPDATE SET count = count + excluded.count"
        self._database.executemany(add, changed)
        rarer = ((term,) for term, change in changed if change < 0)
        self._database.executemany("DELETE FROM vocabulary WHERE term = ? AND count <= 0", rarer)
