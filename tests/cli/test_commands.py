import json
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

NOISY, CLEAN = "I got a leter form my bank.", "I got a letter from my bank."
ASCII_LOCALE = {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}
COMMAND = [sys.executable, "-m", "spellchan"]
MARKDOWN = """---
title: A leter
---
# A leter

See `the leter` and ``a ` leter``, [the leter](docs/leter "a leter") and <b title="a leter">this leter</b>.

```
a leter
```

    a leter

[leter]: leter
"""


@pytest.mark.slow
def test_correct_takes_a_text(run):
    assert run("correct", NOISY).stdout == CLEAN + "\n"
    assert run("correct", "The café’s leter.", env=ASCII_LOCALE).stdout == "The café’s letter.\n"


@pytest.mark.slow
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize("flags", [[], ["--lines"]])
def test_standard_input_reads_alike_and_keeps_its_line_ends(run, encoding, flags):
    text = "The café’s {}.\r\n\r\nI wrote him a {}.\nNo end"
    done = run("correct", *flags, stdin=text.format("leter", "leter").encode(encoding), env=ASCII_LOCALE)
    assert done.stdout == text.format("letter", "letter")


@pytest.mark.slow
@pytest.mark.parametrize("flags", [[], ["--lines"]])
def test_standard_input_streams(flags):
    with subprocess.Popen(
        [*COMMAND, "correct", *flags], stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True
    ) as process:
        for _ in range(2):
            print(NOISY, file=process.stdin, flush=True)
            assert process.stdout.readline() == CLEAN + "\n"


@pytest.mark.slow
def test_a_closed_pipe_ends_quietly(tmp_path):
    (tmp_path / "long").write_text(f"{NOISY}\n" * 50_000)
    with (tmp_path / "long").open() as source:
        process = subprocess.Popen([*COMMAND, "correct"], stdin=source, stdout=subprocess.PIPE, stderr=subprocess.PIPE)
    with process:
        process.stdout.readline()
        process.stdout.close()
        assert process.stderr.read() == b""


@pytest.mark.slow
def test_correct_prints_json_and_explanations(run, corrector):
    assert json.loads(run("correct", "--json", NOISY).stdout) == corrector.check(NOISY).to_dict()
    assert len(run("correct", "--json", "--lines", stdin="a\n\nb\n").stdout.splitlines()) == 3
    assert "le[tt→t]er" in run("correct", "--explain", NOISY).stdout
    assert (
        json.loads(run("correct", "--json", "--explain", NOISY).stdout)["explanations"][0]["candidates"][0]["text"]
        == "letter"
    )


def test_words_come_from_a_file_as_windows_saves_it(run, tmp_path):
    (tmp_path / "words").write_bytes("leter\r\n\r\nbank\tbroker\r\n".encode("utf-16"))
    assert run("correct", "--words", tmp_path / "words", "A leter from my bank.").stdout == "A leter from my broker.\n"


@pytest.mark.slow
def test_suggest_prints_a_line_a_word(run):
    assert run("suggest", "--top=1", stdin="leter\n\nrecieve\r\n").stdout == "letter\n\nreceive\n"
    assert len(run("suggest", "--top=3", "acress").stdout.split("\t")) == 3
    assert json.loads(run("suggest", "--json", "recieve").stdout)["suggestions"][0]["text"] == "receive"


@pytest.mark.slow
def test_check_lists_edits_and_skips_markup(run, tmp_path):
    (tmp_path / "a.md").write_text(MARKDOWN)
    (tmp_path / "b.txt").write_text(CLEAN)
    done = run("check", "a.md", "b.txt", cwd=tmp_path)
    assert done.returncode == 1
    assert done.stdout.splitlines() == [f"a.md:{place}: leter → letter" for place in ("4:5", "6:41", "6:98")]
    assert run("check", tmp_path / "b.txt").returncode == 0
    reports = [json.loads(line) for line in run("check", "--json", tmp_path).stdout.splitlines()]
    assert [[edit["line"] for edit in report["edits"]] for report in reports] == [[4, 6, 6], []]


@pytest.mark.skipif(not shutil.which("git"), reason="needs git")
def test_a_diff_applies(run, tmp_path):
    (tmp_path / "a.txt").write_text(f"Hello.\n{NOISY}")
    diff = run("check", "--diff", "a.txt", cwd=tmp_path).stdout
    subprocess.run(["git", "apply", "-p0"], input=diff.encode(), cwd=tmp_path, check=True)
    assert (tmp_path / "a.txt").read_text() == f"Hello.\n{CLEAN}"


def test_check_goes_on_after_a_bad_file(run, tmp_path):
    (tmp_path / "a.bin").write_bytes(bytes(range(256)))
    (tmp_path / "b.txt").write_text(NOISY)
    done = run("check", "a.bin", "b.txt", cwd=tmp_path)
    assert (done.returncode, len(done.stdout.splitlines())) == (2, 2)
    assert "a.bin is binary" in done.stderr


@pytest.mark.slow
@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("correct --lang xx a", "no model 'xx'"),
        ("correct --model nowhere a", "nowhere"),
        ("correct --min-confidence 7 a", "0 to 1"),
        ("correct --words nowhere a", "cannot read nowhere"),
        ("correct --encoding rot13 a", "unknown encoding"),
        ("correct --bogus", "--bogus"),
        ("check", "FILE"),
        ("evaluate nowhere", "cannot read nowhere"),
        ("frobnicate", "frobnicate"),
    ],
)
def test_a_users_mistake_is_one_line_and_exit_2(run, arguments, cause):
    done = run(*arguments.split())
    assert (done.returncode, done.stdout, len(done.stderr.splitlines())) == (2, "", 1)
    assert cause in done.stderr


@pytest.mark.slow
def test_correcting_imports_nothing_heavy():
    script = "import sys; from spellchan.cli import main; main(['correct', 'a leter']); print(*sys.modules)"
    modules = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True).stdout.split()
    assert not {"numpy", "nltk", "fastapi", "rapidfuzz", "tqdm", "spylls", "torch", "spellchan.training"} & set(modules)


@pytest.mark.slow
def test_the_evaluation_script_is_the_command(run, fixtures):
    script = Path(__file__).parents[2] / "scripts/evaluate.py"
    arguments = [str(fixtures / "prose.txt"), "--make-set"]
    printed = subprocess.run([sys.executable, script, *arguments], capture_output=True, check=True).stdout.decode()
    assert printed == run("evaluate", *arguments).stdout != ""
