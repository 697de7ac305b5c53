import errno
import gzip
import os
import sys
from pathlib import Path

import pytest

from spellchan.cli import fixing
from spellchan.correction.results import Edit
from spellchan.documents.document import is_safe
from spellchan.system import replacing

TEXT = "# Café\r\n\r\nI got a leter — it’s *naïve*.\n\r`recieve`\r\n\r\nWe recieve it"
MENDED = TEXT.replace("leter", "letter").replace("We recieve", "We receive")


def listing():
    return sorted(os.listdir())


@pytest.mark.parametrize(
    "encode",
    [
        *(
            lambda text, name=name: text.encode(name)
            for name in ("utf-8", "utf-8-sig", "cp1252", "utf-16", "utf-16-be")
        ),
        lambda text: gzip.compress(text.encode(), mtime=0),
    ],
)
def test_only_the_words_change(files, check, encode):
    files({"a.md": encode(TEXT), "clean.md": "All is well."})
    os.chmod("a.md", 0o751)
    mode, untouched = os.stat("a.md").st_mode, os.stat("clean.md")
    status, lines, message = check("--write")
    assert (status, len(lines), message) == (0, 2, "Made 2 edits in 1 file\n")
    assert Path("a.md").read_bytes() == encode(MENDED)
    assert (os.stat("a.md").st_mode, listing()) == (mode, ["a.md", "clean.md"])
    assert (os.stat("clean.md").st_ino, os.stat("clean.md").st_mtime_ns) == (untouched.st_ino, untouched.st_mtime_ns)


@pytest.mark.posix
def test_links_stay_links(files, check):
    files({"far/a.md": TEXT, "b.md": TEXT})
    os.symlink("far/a.md", "a.md")
    os.link("b.md", "c.md")
    assert check("--write", "a.md", "b.md", "c.md")[0] == 0
    assert Path("a.md").is_symlink() and os.path.samefile("b.md", "c.md")
    assert {Path(name).read_bytes().decode() for name in ("far/a.md", "c.md")} == {MENDED}
    assert listing() == ["a.md", "b.md", "c.md", "far"]


@pytest.mark.skipif(sys.platform == "win32" or os.geteuid() != 0, reason="only root can give a file away")
def test_the_owner_stays_and_the_time_moves_on(files, check):
    files({"a.md": TEXT})
    os.chown("a.md", 1234, 5678)
    os.utime("a.md", (1, 1))
    check("--write")
    assert (os.stat("a.md").st_uid, os.stat("a.md").st_gid, os.stat("a.md").st_mtime > 1) == (1234, 5678, True)


@pytest.mark.parametrize(("module", "step"), [(fixing, "TextFile"), (replacing, "_write")], ids=["early", "late"])
def test_a_file_that_changed_meanwhile_is_left(files, check, monkeypatch, module, step):
    files({"a.md": TEXT})
    real, status = getattr(module, step), os.stat("a.md")
    theirs = TEXT.replace("got", "had")

    def edited_first(*arguments):
        files({"a.md": theirs})
        os.utime("a.md", ns=(status.st_atime_ns, status.st_mtime_ns))
        return real(*arguments)

    monkeypatch.setattr(module, step, edited_first)
    code, _, message = check("--write")
    assert (code, Path("a.md").read_bytes().decode(), listing()) == (2, theirs, ["a.md"])
    assert "a.md has changed since it was read" in message


@pytest.mark.parametrize(("has_link", "failing"), [(False, 1), (True, 1), (True, 2)])
def test_a_full_disk_loses_nothing(files, check, monkeypatch, has_link, failing):
    files({"a.md": TEXT})
    if has_link:
        os.link("a.md", "b.md")
    before, calls = listing(), []

    def fsync(handle):
        calls.append(handle)
        if len(calls) == failing:
            os.ftruncate(handle, 3)
            raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(os, "fsync", fsync)
    status, _, message = check("--write", "a.md")
    assert (status, Path("a.md").read_bytes().decode(), listing()) == (2, TEXT, before)
    assert "cannot write a.md: No space left" in message


def test_a_read_only_file_is_left_and_the_rest_are_written(files, check):
    files({"a.md": TEXT, "b.md": TEXT})
    os.chmod("a.md", 0o444)
    status, _, message = check("--write")
    assert (status, Path("a.md").read_bytes().decode()) == (2, TEXT) and "read-only" in message
    assert (Path("b.md").read_bytes().decode(), os.stat("a.md").st_mode & 0o777) == (MENDED, 0o444)


def test_what_the_encoding_lacks_is_a_reference_or_is_left(files, check):
    page = "<meta charset=iso-8859-1><p>Meet Dvorak, the naive man."
    files({"a.html": page, "b.txt": "Meet Dvorak at the café, the naive man.".encode("cp1252")})
    files({"spellchan.toml": 'words = ["Dvorak\\tDvořák", "naive\\tnaïve"]'})
    status, _, message = check("--write")
    assert Path("a.html").read_bytes() == b"<meta charset=iso-8859-1><p>Meet Dvo&#345;\xe1k, the na\xefve man."
    assert Path("b.txt").read_text("cp1252") == "Meet Dvorak at the café, the naïve man."
    assert status == 1 and "cannot hold 1" in message


def test_a_program_is_not_written_unless_it_is_called_prose(files, check):
    files(dict.fromkeys(["a.py", "Makefile", "README"], "we recieve it"))
    status, _, message = check("--write", "a.py", "Makefile", "README")
    assert status == 2 and message.count("give --syntax text") == 2
    assert [Path(name).read_text() for name in listing()] == ["we recieve it", "we receive it", "we recieve it"]
    assert check("--write", "--syntax=text", "a.py")[0] == 0 and Path("a.py").read_text() == "we receive it"


@pytest.mark.parametrize(
    "arguments",
    [
        "--write -",
        "--write --diff",
        "--write --unknown",
        "-i --json",
        "--unknown --output-format=sarif",
        "--json --diff",
    ],
)
def test_options_that_contradict_are_refused(files, check, arguments):
    files({"a.md": TEXT})
    status, lines, message = check("a.md", *arguments.split())
    assert (status, lines, Path("a.md").read_bytes().decode()) == (2, [], TEXT)
    assert "not both" in message or "needs files" in message


def test_a_doubtful_edit_is_made_only_if_a_threshold_asks_for_it(files, check, corrector):
    text = "If you have starred a new job, we recieve them."
    doubtful, sure = corrector.check(text).edits
    assert is_safe(sure) and not is_safe(doubtful)
    files({"a.md": text})
    status, lines, message = check("--write")
    assert (status, len(lines), Path("a.md").read_text()) == (1, 2, text.replace("recieve", "receive"))
    assert "a.md:1:13: starred → started is in doubt" in message
    files({"a.md": text})
    assert check("--write", "--min-confidence=0.3")[0] == 0 and "started" in Path("a.md").read_text()


@pytest.mark.posix
def test_a_link_out_of_the_project_is_written_only_if_named(files, check, monkeypatch):
    files({"far.md": TEXT, "repo/a.md": ""})
    monkeypatch.chdir("repo")
    os.symlink("../far.md", "link.md")
    assert (check("--write")[0], Path("link.md").read_bytes().decode()) == (2, TEXT)
    assert (check("--write", "link.md")[0], Path("link.md").read_bytes().decode()) == (0, MENDED)


@pytest.mark.parametrize(("kind", "expected"), [("non-word", True), ("split", True), ("real-word", False)])
def test_an_edit_of_a_real_word_must_be_surer_to_be_made_unasked(kind, expected):
    assert [is_safe(Edit(0, 1, "a", "b", value, kind)) for value in (0.79, 0.85, 0.9)] == [False, expected, True]
