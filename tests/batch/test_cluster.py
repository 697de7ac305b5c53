from pathlib import Path
from types import SimpleNamespace

import pytest
from distributed import LocalCluster

from spellchan import SpellchanError
from spellchan.batch import cluster
from spellchan.cli import main


class Outage:
    """A clock, a client and a future in one. The cluster has no worker during `seconds`; the task ends at 100."""

    scheduler = SimpleNamespace(address="somewhere")

    def __init__(self, seconds):
        self.seconds, self.now = seconds, 0

    def monotonic(self):
        return self.now

    def nthreads(self):
        return {} if self.now in self.seconds else {"worker": 1}

    def result(self, timeout):
        self.now += timeout
        if self.now < 100:
            raise TimeoutError
        return "done"


@pytest.mark.parametrize("start", [1, 14, 40])
def test_a_run_ends_only_after_15_seconds_without_a_worker(monkeypatch, start):
    monkeypatch.setattr(cluster, "time", short := Outage(range(start, start + 13)))
    assert cluster._result(short, short) == "done"
    monkeypatch.setattr(cluster, "time", long := Outage(range(start, start + 16)))
    with pytest.raises(SpellchanError, match="has no workers"):
        cluster._result(long, long)


@pytest.mark.slow
def test_workers_need_none_of_the_commands_files(files, tmp_path, monkeypatch):
    files({"here/a.txt": "It was in tbe house.", "here/words": "house\thome\n", "here/pairs": "in tbe\tin the\n" * 5})
    with LocalCluster(n_workers=1, host="127.0.0.1", dashboard_address=None, silence_logs=50) as workers:
        monkeypatch.chdir(tmp_path / "here")  # the worker stays behind, where these names mean nothing
        assert main(["clean", "a.txt", "--out=local", "--pairs=pairs", "--save-channel=channel"]) == 0
        options = ["--words=words", "--channel=channel", f"--scheduler={workers.scheduler_address}"]
        assert main(["clean", "a.txt", "--out=out", *options]) == 0
    assert Path("out/a.txt").read_text() == "It was in the home."
