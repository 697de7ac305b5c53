"""Each command from end to end, with the paths, pipes and encodings in which systems differ."""

import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest
from languages import spanish
from serving import serving

import spellchan
from scripts.benchmark.lsp_client import Client

pytestmark = pytest.mark.slow

COMMAND = [sys.executable, "-m", "spellchan"]
FILLER = "The meeting was held on Monday, and nobody came to it.\n\n"


@pytest.fixture
def folder(tmp_path, monkeypatch):
    """The working folder, whose name fits no one code page."""
    (folder := tmp_path / "Señor's [1] файлы 文件 #5 100%").mkdir()
    monkeypatch.chdir(folder)
    return folder


@pytest.mark.parametrize("locale", [{}, {"PYTHONIOENCODING": "cp437", "PYTHONUTF8": "0"}])
def test_correct_writes_utf8_whatever_the_locale(run, locale):
    assert run("correct", "A leter from Łódź, 北京.", env=locale).stdout == "A letter from Łódź, 北京.\n"


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252", "cp850"])
def test_correct_reads_what_a_console_pipes_and_keeps_its_line_ends(run, encoding):
    text = "Diese Funktoin gibt einen Wert zurück.\r\nSie ist für große Häuser nützlich.\n"
    assert run("correct", "--lang=de", stdin=text.encode(encoding)).stdout == text.replace("oin", "ion")


def test_correct_answers_when_its_input_pauses():
    with ThreadPoolExecutor() as pool, subprocess.Popen([*COMMAND, "correct"], stdin=-1, stdout=-1) as process:
        try:
            for _ in range(2):
                process.stdin.write(b"I got a leter.\n")
                process.stdin.flush()
                assert pool.submit(process.stdout.readline).result(120) == b"I got a letter.\n"
        finally:
            process.stdin.close()


def test_correct_ends_quietly_when_its_output_is_closed():
    with subprocess.Popen([*COMMAND, "correct"], stdin=-1, stdout=-1, stderr=-1) as process:
        process.stdout.close()
        process.stdin.write(b"I got a leter.\n")
        process.stdin.close()
        assert (process.stderr.read(), process.wait()) == (b"", 141)


def test_check_writes_a_large_project(run, folder):
    texts = dict.fromkeys(("ä.md", "я.md"), FILLER * 12000 + "We recieve it.\r\n")
    for name, text in texts.items():
        Path(name).write_bytes(text.encode())
    done = run("check", "--write", ".")
    assert done.returncode == 0 and "я.md:24001:4" in done.stdout
    assert {name: Path(name).read_bytes().decode() for name in os.listdir()} == {
        name: text.replace("recieve", "receive") for name, text in texts.items()
    }


def test_a_path_may_be_longer_than_260_characters(run, folder):
    prefix = "\\\\?\\" if sys.platform == "win32" else ""  # which works even where long paths are not enabled
    deep = Path(prefix + str(folder), *["long-name-" * 6] * 5)
    (deep / "in").mkdir(parents=True)
    (deep / "in/a.md").write_bytes(b"We recieve it.")
    assert run("check", "--write", deep).returncode == 0
    assert (deep / "in/a.md").read_bytes() == b"We receive it."
    (deep / "in/a.md").write_bytes(b"Tlie end.")
    assert run("clean", deep / "in", "--out", deep / "out").returncode == 0
    assert (deep / "out/a.md").read_bytes() == b"The end."
    assert run("index", deep / "out", "--out", deep / "a.db").returncode == 0
    assert "The [end]" in run("search", deep / "a.db", "end").stdout


def test_clean_works_with_two_workers(run, folder, fixtures):
    for name in ("ä.txt", "я.txt"):
        Path(name).write_bytes(b"Tlie end.\r\n\r\n" + (fixtures / "prose.txt").read_bytes() * 20)
    assert run("clean", "ä.txt", "я.txt", "--out=出", "--jobs=2", "--report=report.html").returncode == 0
    assert all(Path("出", name).read_bytes().startswith(b"The end.\r\n\r\n") for name in ("ä.txt", "я.txt"))
    assert "2 edits in 2 files" in Path("report.html").read_text("utf-8")


def test_train_replaces_a_model_that_is_in_use(run, folder):
    Path("a.txt").write_text(spanish(300), "utf-8")
    assert run("train", "a.txt", "--lang=es", "--out=módel").returncode == 0
    old = spellchan.Corrector.load("módel")
    Path("a.txt").write_text(spanish(300).replace("camión", "tractor"), "utf-8")
    assert run("train", "a.txt", "--lang=es", "--out=módel").returncode == 0
    assert sorted(os.listdir()) == ["a.txt", "módel"]
    assert old.suggest("camióm")[0].text == "camión"
    assert spellchan.Corrector.load("módel").knows("tractor") and not old.knows("tractor")


def test_an_index_is_made_updated_and_searched(run, folder):
    for name in ("Morisset", "Flinders"):
        Path("ä.txt").write_text(f"A letter from Major {name}.\n", "utf-8")
        assert run("index", "ä.txt", "--out=索引.db").returncode == 0
        assert f"ä.txt:1: A letter from Major [{name}]." in run("search", "索引.db", f"SPELL({name[:-1]})").stdout


def test_the_language_server_follows_a_projects_settings(folder):
    Path("spellchan.toml").write_text('words = ["leter"]')
    client = Client(folder)
    found = client.open((folder / "я.md").as_uri(), "A leter.\r\nWe recieve it.\r\n", "markdown")
    assert [one["range"]["start"] for one in found] == [{"line": 1, "character": 3}]
    assert client.close() == 0


@pytest.mark.parametrize("workers", [1, 2])
def test_the_http_server_corrects_and_serves_its_page(workers):
    with serving(f"--workers={workers}") as client:
        answer = client.post("/v1/correct", json={"text": "A leter from Łódź."})
        assert answer.json()["corrected"] == "A letter from Łódź."
        assert client.get("/").headers["content-type"].startswith("text/html")


def test_the_http_servers_workers_end_when_it_is_killed():
    with serving("--workers=2") as client, ThreadPoolExecutor() as pool:
        client.process.kill()
        assert "Traceback" not in pool.submit(client.process.stdout.read).result(120)  # they hold its output open
