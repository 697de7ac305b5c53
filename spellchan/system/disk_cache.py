"""A cache of byte strings in an SQLite file, bounded in size and shared by all processes and threads.

A row that is used is written again, so the order of the row ids is that of last use, and the lowest are evicted. Each
call has a connection of its own, which makes threads and forks safe. No failure of the file reaches the caller: it is
reported, and the entries are then simply missing.
"""

import os
import sqlite3
import sys
import zlib
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import closing, contextmanager, suppress
from pathlib import Path

_PATIENCE_SECONDS = 2.0  # for another process's write, which takes milliseconds
_EVICTED_AT_ONCE = 20  # a twentieth of the rows
_SCHEMA = "CREATE TABLE IF NOT EXISTS entries (key BLOB UNIQUE, value BLOB, checksum INTEGER)"
_DAMAGE = (sqlite3.SQLITE_CORRUPT, sqlite3.SQLITE_NOTADB, sqlite3.SQLITE_ERROR)  # the last for a wrong schema


def user_cache_folder() -> Path:
    """Where this system keeps a user's caches."""
    if sys.platform == "win32":
        given, usual = os.environ.get("LOCALAPPDATA", ""), "~/AppData/Local"
    else:
        given = os.environ.get("XDG_CACHE_HOME", "")
        usual = "~/Library/Caches" if sys.platform == "darwin" else "~/.cache"
    return Path(given if os.path.isabs(given) else os.path.expanduser(usual), "spellchan")


class DiskCache:
    def __init__(self, path: Path, max_bytes: int, warn: Callable[[str], object]) -> None:
        """The file may exceed `max_bytes` by one call's entries. `warn` is told of the first failure."""
        self._path, self._max_bytes, self._warn = path, max_bytes, warn
        self._has_failed = False

    def get(self, keys: Iterable[bytes]) -> dict[bytes, bytes]:
        """The entries that are there. SQLite does not notice damage within a value, so each has a checksum."""
        found = {}
        with suppress(_Unusable), self._transaction("DEFERRED") as database:
            for key in keys:
                for value, checksum in database.execute("SELECT value, checksum FROM entries WHERE key = ?", [key]):
                    if isinstance(value, bytes) and zlib.crc32(key + value) == checksum:
                        found[key] = value
        return found

    def put(self, entries: Mapping[bytes, bytes]) -> None:
        """Store the entries as the most recently used."""
        rows = ((key, value, zlib.crc32(key + value)) for key, value in entries.items())
        with suppress(_Unusable), self._transaction("IMMEDIATE") as database:
            database.executemany("INSERT OR REPLACE INTO entries VALUES (?, ?, ?)", rows)
            while _used_bytes(database) > self._max_bytes and _evict(database):
                pass

    @contextmanager
    def _transaction(self, mode: str) -> Iterator[sqlite3.Connection]:
        patience = 0 if self._has_failed else _PATIENCE_SECONDS  # a lock that is never released is waited for once
        try:
            self._path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
            with closing(sqlite3.connect(self._path, timeout=patience, isolation_level=None)) as database:
                database.execute("PRAGMA synchronous = OFF")  # a power cut can only cost the cache
                database.execute(_SCHEMA)
                database.execute(f"BEGIN {mode}")
                yield database
                database.execute("COMMIT")
        except (sqlite3.Error, OSError, UnicodeError) as error:
            self._report(error)
            raise _Unusable from None

    def _report(self, error: Exception) -> None:
        outcome = "going on without it"
        # Damage that garbles SQLite's own message or a column's type gives an error without a code.
        code = getattr(error, "sqlite_errorcode", sqlite3.SQLITE_CORRUPT) & 0xFF
        if not isinstance(error, OSError) and code in _DAMAGE:
            with suppress(OSError):
                self._path.unlink(missing_ok=True)
                outcome = "starting a new one"
        if not self._has_failed:
            self._has_failed = True
            self._warn(f"cannot use the cache {self._path} ({getattr(error, 'strerror', None) or error}); {outcome}")


class _Unusable(Exception):
    """The file failed, and that has been reported."""


def _used_bytes(database: sqlite3.Connection) -> int:
    pragmas = ("page_count", "freelist_count", "page_size")
    pages, free, size = (database.execute(f"PRAGMA {name}").fetchone()[0] for name in pragmas)
    return int((pages - free) * size)


def _evict(database: sqlite3.Connection) -> int:
    """Delete the least recently used rows, and return their number."""
    oldest = f"SELECT rowid FROM entries ORDER BY rowid LIMIT (SELECT count(*) / {_EVICTED_AT_ONCE} + 1 FROM entries)"
    return database.execute(f"DELETE FROM entries WHERE rowid IN ({oldest})").rowcount
