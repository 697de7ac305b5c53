import json
import os
import random
import shutil
import signal
import subprocess
import sys
import time
from html.parser import HTMLParser
from pathlib import Path

import pytest

from spellchan import ModelError
from spellchan.batch import cluster as dask
from spellchan.batch.cleaning import Cleaner
from spellchan.batch.state import RunState
from spellchan.cli import main
from spellchan.documents.checker import Checker

pytestmark = pytest.mark.slow

IS_WINDOWS = sys.platform == "win32"
LOG = "spellchan-edits.jsonl"


def outputs(folder):
    files = (path for path in folder.rglob("*") if path.is_file() and ".spellchan" not in path.parts)
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in files}


@pytest.fixture
def distributed():
    return pytest.importorskip("distributed")


def start(*arguments):
    return subprocess.Popen(
        [sys.executable, "-m", "spellchan", "clean", *map(str, arguments)],
        stderr=subprocess.PIPE,
        text=True,
        # A shell's background job ignores SIGINT.
        preexec_fn=None if IS_WINDOWS else lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )


def wait_for(path, process):
    while not path.exists():
        assert process.poll() is None
        time.sleep(0.005)


@pytest.fixture(scope="module")
def scans(tmp_path_factory, fixtures, scanner):
    folder, rng = tmp_path_factory.mktemp("scans"), random.Random(0)
    prose = (fixtures / "prose.txt").read_text()
    (folder / "box").mkdir()
    for name, copies in {"a.txt": 2, "b.txt": 2, "box/large.txt": 200, "box/z.txt": 2, "empty.txt": 0}.items():
        (folder / name).write_text(scanner.misspell(prose * copies, 0.1, rng), "utf-8")
    return folder


@pytest.fixture(scope="module")
def reference(scans, run, tmp_path_factory):
    out = tmp_path_factory.mktemp("reference")
    assert run("clean", scans, "--out", out, "--jobs=1").returncode == 0
    return out


def test_a_folder_keeps_its_tree_and_its_lines(scans, reference):
    before, after = outputs(scans), outputs(reference)
    assert after.keys() == {*before, LOG}
    assert all(after[name].count(b"\n") == data.count(b"\n") for name, data in before.items())
    edits = [json.loads(line) for line in after[LOG].splitlines()]
    large = before["box/large.txt"].decode()
    assert len(edits) > 4000
    assert all(
        large.startswith(edit["original"], edit["position"]) for edit in edits if edit["file"] == "box/large.txt"
    )


def test_any_number_of_workers_gives_the_same_output(scans, reference, run, tmp_path):
    assert run("clean", scans, "--out", tmp_path, "--jobs=3").returncode == 0
    assert outputs(tmp_path) == outputs(reference)


def test_a_rerun_redoes_only_what_changed(scans, reference, run, tmp_path):
    source, out = shutil.copytree(scans, tmp_path / "scans"), shutil.copytree(reference, tmp_path / "out")
    assert "Cleaned 0 files" in run("clean", source, "--out", out).stderr
    (source / "a.txt").write_text("Tlie end.\n")
    (out / "b.txt").unlink()
    assert "3 already done" in run("clean", source, "--out", out).stderr
    assert (out / "a.txt").read_text() == "The end.\n"
    assert (out / "b.txt").read_bytes() == (reference / "b.txt").read_bytes()
    assert "already done" not in run("clean", source / "b.txt", "--out", out, "--min-confidence=0.9").stderr


@pytest.mark.parametrize(
    "stop_signal", [signal.SIGTERM] if IS_WINDOWS else [signal.SIGINT, signal.SIGTERM, signal.SIGKILL]
)
def test_an_interrupted_run_is_finished_by_the_next(scans, reference, run, tmp_path, stop_signal):
    with start(scans, "--out", tmp_path, "--jobs=2") as process:
        wait_for(tmp_path / "b.txt", process)
        process.send_signal(stop_signal)
        assert "Traceback" not in process.stderr.read()  # which ends only when the workers have gone too
    assert outputs(tmp_path).items() < outputs(reference).items()
    assert "already done" in run("clean", scans, "--out", tmp_path).stderr
    assert outputs(tmp_path) == outputs(reference)


@pytest.mark.skipif(sys.platform != "linux", reason="finds the workers through /proc")
def test_a_killed_worker_ends_the_run_with_a_message(scans, reference, run, tmp_path):
    with start(scans, "--out", tmp_path, "--jobs=2") as process:
        wait_for(tmp_path / "b.txt", process)
        worker = process.pid  # the youngest descendant: from Python 3.14 a helper process forks the workers
        while children := Path(f"/proc/{worker}/task/{worker}/children").read_text().split():
            worker = int(children[-1])
        os.kill(worker, signal.SIGKILL)
        assert "worker process was killed" in process.communicate(timeout=120)[1]
    run("clean", scans, "--out", tmp_path)
    assert outputs(tmp_path) == outputs(reference)


def test_a_second_run_into_the_same_folder_is_refused(scans, run, tmp_path):
    with RunState(tmp_path).exclusive():
        done = run("clean", scans, "--out", tmp_path)
    assert (done.returncode, outputs(tmp_path)) == (2, {})
    assert "another run" in done.stderr


def test_a_run_that_cannot_write_stops_and_leaves_nothing_half_done(scans, reference, run, tmp_path):
    resource = pytest.importorskip("resource")
    done = run(
        "clean", scans, "--out", tmp_path, preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (300_000,) * 2)
    )
    assert done.returncode == 2
    assert "run again" in done.stderr
    assert outputs(tmp_path).items() < outputs(reference).items()
    assert "already done" in run("clean", scans, "--out", tmp_path).stderr
    assert outputs(tmp_path) == outputs(reference)


def test_a_bad_file_is_reported_and_the_rest_go_on(run, tmp_path):
    (tmp_path / "a.png").write_bytes(b"\x89PNG\r\n\x1a\n\0\0")
    (tmp_path / "b.txt").write_text("Tlie end.")
    for _ in range(2):  # the output folder lies within the input, and must not become part of it
        done = run("clean", tmp_path, "--out", tmp_path / "out")
        assert (done.returncode, outputs(tmp_path / "out").keys()) == (1, {"b.txt", LOG})
        assert "a.png is binary" in done.stderr


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("one two --out out", "would both become"),
        ("one --out one", "never overwritten"),
        pytest.param("one/a.txt --out link", "never overwritten", marks=pytest.mark.posix),
        ("one --out out --report one/a.txt", "never overwritten"),
        ("one --out out --log out/a.txt", "two things"),
        ("one nowhere --out out", "does not exist"),
        ("one --out two/a.txt", "is a file"),
    ],
)
def test_a_plan_that_would_lose_something_is_refused_before_any_work(run, tmp_path, arguments, cause):
    for folder in ("one", "two"):
        (tmp_path / folder).mkdir()
        (tmp_path / folder / "a.txt").write_text("Tlie end.")
    if "link" in arguments:
        (tmp_path / "link").symlink_to("one")
    before = sorted(tmp_path.rglob("*")), outputs(tmp_path)
    done = run("clean", *arguments.split(), cwd=tmp_path)
    assert done.returncode == 2
    assert cause in done.stderr
    assert (sorted(tmp_path.rglob("*")), outputs(tmp_path)) == before


def test_a_channel_is_saved_reused_or_learned_from_pairs(run, tmp_path):
    (tmp_path / "pairs.tsv").write_text("th3x l3xtter h3x s3xnt\tthe letter he sent\n" * 20)
    (tmp_path / "a.txt").write_text("Th3xy w3xr3x h3xr3x.")
    run("clean", "a.txt", "--out", "one", "--pairs", "pairs.tsv", "--save-channel", "channel.json", cwd=tmp_path)
    run("clean", "a.txt", "--out", "two", "--channel", "channel.json", cwd=tmp_path)
    assert (tmp_path / "one/a.txt").read_text() == (tmp_path / "two/a.txt").read_text() == "They were here."


@pytest.mark.posix
def test_the_report_is_self_contained_and_inert(run, tmp_path):
    (tmp_path / "<b>.txt").write_text("Tlie </script><b>alert(1) man bad gone, aud was rnuch <img src=x> older.")
    run("clean", "<b>.txt", "--out", "out", "--report", "report.html", "--no-adapt", cwd=tmp_path)
    tags, parser = [], HTMLParser()
    parser.handle_starttag = lambda tag, attributes: tags.append((tag, dict(attributes)))
    parser.feed((tmp_path / "report.html").read_text("utf-8"))
    assert not [tag for tag, attributes in tags if tag == "b" or {"src", "href"} & attributes.keys()]
    assert "<code>rn</code> → <code>m</code>" in (tmp_path / "report.html").read_text("utf-8")


def test_dask_gives_the_local_output_though_a_worker_is_killed(distributed, scans, reference, tmp_path):
    cluster = distributed.LocalCluster(
        n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None, silence_logs=50
    )
    with (
        cluster,
        distributed.Client(cluster) as client,
        start(scans, "--out", tmp_path, "--scheduler", cluster.scheduler_address) as process,
    ):
        wait_for(tmp_path / "b.txt", process)
        processing = client.processing()
        victim = next(worker for worker in cluster.workers.values() if processing[worker.worker_address])
        victim.process.process.kill()
        assert process.wait() == 0
    assert outputs(tmp_path) == outputs(reference)


@pytest.mark.parametrize(("workers", "cause"), [(0, "has no workers"), (1, "lacks this release")])
def test_a_cluster_that_cannot_do_the_work_is_explained(
    distributed, scans, tmp_path, capfd, monkeypatch, workers, cause
):
    monkeypatch.setattr(dask, "TIMEOUT_SECONDS", 2)
    cluster = distributed.LocalCluster(n_workers=workers, host="127.0.0.1", dashboard_address=None, silence_logs=50)
    with cluster, distributed.Client(cluster) as client:
        client.run(exec, "import sys; sys.modules['spellchan'] = None")
        assert (
            main(["clean", str(scans / "a.txt"), f"--out={tmp_path}", f"--scheduler={cluster.scheduler_address}"]) == 2
        )
    assert cause in capfd.readouterr().err


def test_a_worker_with_another_model_refuses_the_task(scanner, corrector):
    with pytest.raises(ModelError, match="another model"):
        dask._clean_with_same_model(Cleaner(Checker(scanner)), corrector.fingerprint, None)


@pytest.mark.parametrize("command", ["clean", "index"])
@pytest.mark.posix
def test_a_link_that_leads_to_itself_is_named_and_the_rest_is_read(files, run, tmp_path, command):
    files({"in/a.txt": "It was in tbe nest.\n"})
    (tmp_path / "in/loop.txt").symlink_to("loop.txt")
    done = run(command, "in", "--out", "out")
    assert "loop.txt is a link that leads round" in done.stderr and (tmp_path / "out").exists()
