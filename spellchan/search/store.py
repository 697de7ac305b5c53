"""The index on disk: one SQLite file, whose header gives the format's version.

`postings` is an FTS5 table with a row for each document, holding its terms and, for Chinese, their syllables and
bigrams, all separated by spaces. The text is already tokenised, so FTS5's simplest tokeniser is enough.
"""

import re
import sqlite3
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path, PurePath

from spellchan.errors import InputError

FORMAT_VERSION = 2

_APPLICATION = int.from_bytes(b"spch")
_TIMEOUT_SECONDS = 30
_LARGEST_CHECKED = 16 << 20  # bytes
_SCHEMA = (
    f"PRAGMA application_id = {_APPLICATION}",
    "CREATE TABLE settings (name TEXT PRIMARY KEY, value NOT NULL) WITHOUT ROWID",
    # `place` is the absolute path, and `path` the path as it was given. `digest` covers content and options.
    "CREATE TABLE files (id INTEGER PRIMARY KEY, place BLOB UNIQUE NOT NULL, path BLOB NOT NULL, digest BLOB NOT NULL)",
    # `lines` is a JSON list of the file's line for each line of `text`; null if they just count up from `line`.
    "CREATE TABLE documents (id INTEGER PRIMARY KEY, file INTEGER NOT NULL, line INTEGER, lines TEXT, text TEXT)",
    "CREATE INDEX documents_of_file ON documents (file)",
    "CREATE TABLE vocabulary (term TEXT PRIMARY KEY, count INTEGER NOT NULL) WITHOUT ROWID",
    "CREATE VIRTUAL TABLE postings USING fts5(terms, sounds, grams, tokenize = 'ascii')",
)
_FROM_VERSION_1 = (
    "ALTER TABLE documents ADD COLUMN page INTEGER",  # null unless it is a page of a PDF, whose lines count from 1
    f"PRAGMA user_version = {FORMAT_VERSION}",
)


def connect(path: Path, *, create: bool = False) -> sqlite3.Connection:
    if not path.is_file() and (path.exists() or not create):
        raise InputError(f"{path} is not an index file; make one with spellchan index PATH --out FILE")
    if path.is_file() and path.stat().st_size == 1:  # SQLite takes such a file for empty, and would write over it
        raise InputError(f"{path} is not a spellchan index; name another file")
    # Even a reader opens the file for writing where it can, to roll back the journal of a writer that was killed.
    address = f"{file_uri(path.resolve())}?mode={'rwc' if create else 'rw'}"
    return sqlite3.connect(address, timeout=_TIMEOUT_SECONDS, isolation_level=None, check_same_thread=False, uri=True)


def file_uri(path: PurePath) -> str:
    """SQLite refuses a URI with a host, so a Windows share's server goes into the path: file:////server/share."""
    return re.sub("^file://(?!/)", "file:////", path.as_uri())


def prepare(database: sqlite3.Connection, path: Path, *, create: bool = False) -> None:
    """Check that the file is an index of a known version.

    With `create`, make an empty database into one, and bring an old one up to date. A reader leaves it as it is.
    """
    application, version = (_pragma(database, name) for name in ("application_id", "user_version"))
    if create and not application and not database.execute("SELECT 1 FROM sqlite_master").fetchone():
        for statement in (*_SCHEMA, *_FROM_VERSION_1):
            database.execute(statement)
    elif application != _APPLICATION:
        raise InputError(f"{path} is not a spellchan index; name another file")
    elif version > FORMAT_VERSION:
        raise InputError(f"{path} is an index of format {version}, newer than this release reads; upgrade spellchan")
    elif create and version == 1:
        for statement in _FROM_VERSION_1:
            database.execute(statement)


def read_settings(database: sqlite3.Connection) -> dict[str, str]:
    return dict(database.execute("SELECT name, value FROM settings"))


@contextmanager
def transaction(database: sqlite3.Connection, *, write: bool = False) -> Iterator[None]:
    database.execute("BEGIN IMMEDIATE" if write else "BEGIN")
    try:
        yield
        database.commit()
    finally:
        database.rollback()


@contextmanager
def translated_errors(path: Path) -> Iterator[None]:
    """Turn SQLite's errors into InputErrors that name the remedy."""
    try:
        yield
    except sqlite3.DatabaseError as error:
        name = getattr(error, "sqlite_errorname", "")
        if name == "SQLITE_NOTADB":
            raise InputError(f"{path} is not a spellchan index; name another file") from None
        if name.startswith("SQLITE_BUSY"):
            raise InputError(f"{path} is in use by another process; try again when that has finished") from None
        if name.startswith("SQLITE_CORRUPT"):
            raise _damaged(path) from None
        raise InputError(f"cannot use the index {path}: {error}") from None
    except UnicodeDecodeError:  # SQLite's own message quotes a damaged schema
        raise _damaged(path) from None


@contextmanager
def detecting_damage(path: Path) -> Iterator[None]:
    """Report inconsistent rows as a damaged index. SQLite reads a damaged page as whatever rows it seems to hold."""
    try:
        yield
    except (LookupError, TypeError, ValueError, AttributeError, MemoryError) as error:
        raise _damaged(path) from error


def check_integrity(database: sqlite3.Connection, path: Path) -> None:
    """Damage can also just hide rows. Finding that takes a pass over the file, so only a small one is checked."""
    is_small = _pragma(database, "page_count") * _pragma(database, "page_size") <= _LARGEST_CHECKED
    if is_small and database.execute("PRAGMA quick_check(1)").fetchall() != [("ok",)]:
        raise _damaged(path)


def _damaged(path: Path) -> InputError:
    return InputError(f"{path} is damaged; delete it and index the documents again")


def _pragma(database: sqlite3.Connection, name: str) -> int:
    return int(database.execute(f"PRAGMA {name}").fetchone()[0])
