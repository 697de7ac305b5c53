"""Whatever happens to its file, the cache gives right entries or none, and says so once."""

import random
import sqlite3
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

import pytest

from spellchan.system import disk_cache
from spellchan.system.disk_cache import DiskCache, user_cache_folder


def entries(numbers):
    return {b"%016d" % number: b"%0100d" % number for number in numbers}


SOME = entries(range(200))


@pytest.fixture
def path(tmp_path):
    return tmp_path / "folder" / "cache"


@pytest.fixture
def said():
    return []


@pytest.fixture
def cache(path, said):
    cache = DiskCache(path, 200_000, said.append)
    cache.put(SOME)
    return cache


def test_it_stays_within_its_bound_and_keeps_what_is_used(cache, path, said):
    used = entries(range(10))
    for start in range(200, 6000, 50):
        cache.put(entries(range(start, start + 50)) | cache.get(used))
    assert cache.get(SOME) == used and len(cache.get(entries(range(5500, 6000)))) == 500
    assert path.stat().st_size < 220_000 and not said


@pytest.mark.parametrize("damage", [lambda data: b"no database" * 50, lambda data: data[:5000]])
def test_a_damaged_file_is_replaced(cache, path, said, damage):
    path.write_bytes(damage(path.read_bytes()))
    assert cache.get(SOME) == {}
    cache.put(SOME)
    assert cache.get(SOME) == SOME and len(said) == 1 and "starting a new one" in said[0]


@pytest.mark.slow
def test_changed_bytes_never_give_a_wrong_entry(cache, path):
    whole, rng = path.read_bytes(), random.Random(0)
    for _ in range(100):
        data = bytearray(whole)
        for at in (rng.randrange(len(data)), rng.randrange(120), rng.randrange(3900, 4096))[: rng.randint(1, 3)]:
            data[at] = rng.randrange(256)
        path.write_bytes(data)
        assert cache.get(SOME).items() <= SOME.items()
        cache.put(SOME)


def test_a_locked_file_is_passed_over_and_kept(cache, path, said, monkeypatch):
    monkeypatch.setattr(disk_cache, "_PATIENCE_SECONDS", 0.01)
    with closing(sqlite3.connect(path, isolation_level=None)) as other:
        other.execute("BEGIN EXCLUSIVE")
        cache.put(entries([999]))
        assert cache.get(SOME) == {}
    assert cache.get(SOME) == SOME and len(said) == 1 and "locked" in said[0]


@pytest.mark.parametrize(("pragma", "cause"), [("query_only = ON", "readonly"), ("max_page_count = 1", "full")])
def test_a_read_only_or_full_file_is_still_read(cache, said, monkeypatch, pragma, cause):
    def connect(*given, connect=sqlite3.connect, **options):
        database = connect(*given, **options)
        database.execute(f"PRAGMA {pragma}")
        return database

    monkeypatch.setattr(sqlite3, "connect", connect)
    cache.put(entries(range(200, 400)))
    assert cache.get(entries(range(400))) == SOME and len(said) == 1 and cause in said[0]


def test_a_folder_that_cannot_be_made_is_reported_once(path, said):
    path.parent.write_text("a file")
    cache = DiskCache(path, 200_000, said.append)
    cache.put(SOME)
    assert cache.get(SOME) == {} and len(said) == 1 and path.parent.read_text() == "a file"


@pytest.mark.slow
def test_processes_and_threads_share_it(path, said):
    code = (
        "import pathlib, sys; from spellchan.system.disk_cache import DiskCache\n"
        "cache = DiskCache(pathlib.Path(sys.argv[1]), 200_000, sys.exit)\n"
        "for n in range(int(sys.argv[2]), 60, 2): cache.put({b'%016d' % n: b'%0100d' % n})"
    )
    others = [subprocess.Popen([sys.executable, "-c", code, path, start]) for start in "01"]
    cache = DiskCache(path, 200_000, said.append)
    with ThreadPoolExecutor(3) as pool:
        list(pool.map(lambda number: cache.put(entries([number]) | cache.get(SOME)), range(60, 200)))
    assert [other.wait() for other in others] == [0, 0] and cache.get(SOME) == SOME and not said


@pytest.mark.skipif(sys.platform != "linux", reason="other systems have other folders")
def test_the_users_folder_follows_xdg_unless_that_is_relative(monkeypatch, tmp_path):
    monkeypatch.setenv("HOME", str(tmp_path))
    monkeypatch.setenv("XDG_CACHE_HOME", "relative")
    assert user_cache_folder() == tmp_path / ".cache" / "spellchan"
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "other"))
    assert user_cache_folder() == tmp_path / "other" / "spellchan"
