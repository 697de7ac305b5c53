"""`check` in a real terminal."""

import os
import signal
import sys
from pathlib import Path

import pexpect
import pytest

TEXT = "I got a leter today.\r\nWe recieve it daily.\r\nIt is *diffrent* now.\r\nYou recieve it too.\r\n"


def terminal(*arguments, **environment):
    given = {key: value for key, value in os.environ.items() if key != "NO_COLOR"} | {"TERM": "xterm"} | environment
    command = ["-m", "spellchan", "check", *arguments]
    return pexpect.spawn(sys.executable, command, env=given, encoding="utf-8", dimensions=(24, 60), timeout=60)


def answer(session, *keys):
    for key in keys:
        session.expect_exact("quit > ")
        session.waitnoecho()
        session.send(key)


def finish(session):
    session.expect(pexpect.EOF)
    return session.wait()


def read(name="a.md"):
    return Path(name).read_bytes().decode()


@pytest.mark.slow
def test_a_finding_is_shown_in_its_line(files):
    files({"a.txt": "\t漢字 I got a leter \x1b[2J today, and a good many more words than a narrow window holds.\n"})
    assert terminal("a.txt", NO_COLOR="1", COLUMNS="60").read().splitlines() == [
        "a.txt:1:13: leter → letter",
        "  1 | 漢字 I got a leter \\x1b[2J today, and a good many mo…",
        "    |              ^^^^^",
    ]
    assert "\x1b[31mleter" in (coloured := terminal("a.txt", NO_COLOR="").read()) and "\x1b[2J" not in coloured


@pytest.mark.slow
def test_accept_skip_choose_and_add(files):
    files({"a.md": TEXT, "b.md": "They recieve it. It is a leter."})
    session = terminal("--interactive", ".", NO_COLOR="1")
    session.expect(r"\[1\] (\w+)")
    other = session.match[1]
    answer(session, "1", "a", "e")
    session.expect_exact("Replace with: ")
    session.sendline("unlike")
    answer(session, "n")
    assert finish(session) == 1
    assert read() == TEXT.replace("leter", other).replace("diffrent", "unlike")
    assert (read("b.md"), read("spellchan.toml")) == (
        "They recieve it. It is a leter.",
        'words = [\n    "recieve",\n]\n',
    )


@pytest.mark.slow
@pytest.mark.parametrize(("key", "status"), [("q", 1), ("\x03", 130), ("\x04", 1), (None, 130)])
def test_quitting_keeps_the_choices_so_far(files, key, status):
    files({"a.md": TEXT, "b.md": TEXT})
    session = terminal("--interactive", ".")
    answer(session, "y", key or "")
    if not key:
        session.kill(signal.SIGHUP)
    assert finish(session) == status
    assert (read(), read("b.md")) == (TEXT.replace("leter", "letter"), TEXT)


@pytest.mark.slow
def test_a_closed_window_keeps_them_too(files):
    files({"a.md": TEXT})
    session = terminal("--interactive", ".")
    answer(session, "y", "")
    session.ptyproc.fileobj.close()
    session.wait()
    assert read() == TEXT.replace("leter", "letter")


@pytest.mark.slow
def test_a_file_that_is_saved_during_the_questions_is_left(files):
    files({"a.md": TEXT})
    session = terminal("--interactive", ".")
    answer(session, "y")
    files({"a.md": f"New. {TEXT}"})
    answer(session, "q")
    assert (finish(session), read()) == (2, f"New. {TEXT}")


def test_answers_may_be_piped_and_keep_the_markup_true(files, run):
    files({"a.html": "<img alt='I got a leter today.'>", "b.tex": "We recieve it."})
    done = run("check", "-i", ".", stdin="?\n\ne\nfriend's <note>\ne\n100%\ny\n")
    assert (read("a.html"), read("b.tex")) == (
        "<img alt='I got a friend&apos;s &lt;note&gt; today.'>",
        "We receive it.",
    )
    assert done.returncode == 0 and "100% cannot stand" in done.stderr
