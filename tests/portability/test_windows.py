"""What Windows needs, as far as it can be tried anywhere."""

import subprocess
import sys
from pathlib import PureWindowsPath

import pytest
from languages import spanish

from spellchan.correction import parallel
from spellchan.search.store import file_uri

pytestmark = pytest.mark.slow


def test_a_share_is_given_to_sqlite_without_a_host():
    assert file_uri(PureWindowsPath(r"\\server\share\a b.db")) == "file:////server/share/a%20b.db"
    assert file_uri(PureWindowsPath(r"C:\a.db")) == "file:///C:/a.db"


def test_a_pool_has_at_most_61_workers(monkeypatch):
    class Pool(list):
        def __init__(self, jobs, **_):
            self.append(jobs)

        def shutdown(self, **_):
            pass

    monkeypatch.setattr(parallel, "ProcessPoolExecutor", Pool)
    monkeypatch.setattr(sys, "platform", "win32")
    with parallel.process_pool(128) as pool:
        assert pool == [61]


WATCHING = """
import os, sys
def refuse(event, arguments):
    if event in ("os.rename", "os.remove", "shutil.rmtree") and os.path.isabs(arguments[0]):
        with open("/proc/self/maps") as maps:
            if os.path.realpath(arguments[0]) in maps.read():
                os._exit(5)
sys.addaudithook(refuse)
from spellchan.cli import main
sys.exit(main())
"""


@pytest.mark.skipif(sys.platform != "linux", reason="reads the process's maps")
def test_train_neither_deletes_nor_renames_a_file_that_is_mapped(tmp_path):
    (tmp_path / "a.txt").write_text(spanish(300), "utf-8")
    for start in ("--lang=es", "--base=model", "--lang=./model"):
        subprocess.run(
            [sys.executable, "-c", WATCHING, "train", "a.txt", start, "--out=model"], cwd=tmp_path, check=True
        )


def test_clean_works_with_spawned_workers(tmp_path, fixtures):
    (tmp_path / "a.txt").write_text("Tlie end.\n\n" + (fixtures / "prose.txt").read_text() * 30)
    code = "import multiprocessing as m, spellchan.cli as c; m.set_start_method('spawn'); exit(c.main())"
    subprocess.run([sys.executable, "-c", code, "clean", "a.txt", "--out=out", "--jobs=2"], cwd=tmp_path, check=True)
    assert (tmp_path / "out/a.txt").read_text().startswith("The end.")
