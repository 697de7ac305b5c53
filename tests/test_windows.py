"""What Windows needs, as far as it can be tried anywhere."""

import subprocess
import sys
from pathlib import PureWindowsPath

from spellchan.correction import parallel
from spellchan.search.store import file_uri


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


def test_clean_works_with_spawned_workers(tmp_path, fixtures):
    (tmp_path / "a.txt").write_text("Tlie end.\n\n" + (fixtures / "prose.txt").read_text() * 30)
    code = "import multiprocessing as m, spellchan.cli as c; m.set_start_method('spawn'); exit(c.main())"
    subprocess.run([sys.executable, "-c", code, "clean", "a.txt", "--out=out", "--jobs=2"], cwd=tmp_path, check=True)
    assert (tmp_path / "out/a.txt").read_text().startswith("The end.")
