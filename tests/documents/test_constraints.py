"""In every command and in the editor, an edit is made with its follow-ups, or is reported and left unmade."""

import json
from pathlib import Path

import pytest

from spellchan import Corrector
from spellchan.cli import main
from spellchan.decoding.usage import Usage
from spellchan.documents import check_files, check_text
from spellchan.documents.checker import Checker
from spellchan.documents.formats import recognise
from spellchan.editors.live import LiveDocument
from spellchan.text.splicing import spliced

TIMING = "00:01.000 --> 00:03.500"
LATIN_1 = "\\documentclass{article}\n\\usepackage[latin1]{inputenc}\n"

WITH_FOLLOW_UPS = [
    ("a.rst", "The adress\n==========\n", "The address\n===========\n"),
    ("a.rst", "1. The adress\r\n-------------\r\n", "1. The address\r\n--------------\r\n"),
    ("a.rst", "The adress\n=============\n", "The address\n=============\n"),
    ("a.rst", "We waited untill then\n=====================\n", "We waited until then\n====================\n"),
    ("a.rst", "############\n The adress\n############\n", "#############\n The address\n#############\n"),
    ("a.rst", "漢字 adress\n===========\n", "漢字 address\n============\n"),
    (
        "a.rst",
        "+--------------+\n| The adress   |\n+--------------+\n",
        "+--------------+\n| The address  |\n+--------------+\n",
    ),
    (
        "a.rst",
        "+------------+----+\n| The adress | 漢 |\n+============+====+\n| Both at once    |\n+-----------------+\n",
        "+-------------+----+\n| The address | 漢 |\n+=============+====+\n"
        "| Both at once     |\n+------------------+\n",
    ),
    (
        "a.rst",
        "==========  =\nBoth at once\n-------------\nThe adress  b\n            c\nd\n==========  =\n",
        "===========  =\nBoth at once\n--------------\nThe address  b\n             c\nd\n===========  =\n",
    ),
    ("a.md", "# The adress\n\nSee [it](#other).\n", "# The address\n\nSee [it](#other).\n"),
    ("a.md", "# The adress {#the-adress}\n\n[It](#the-adress)\n", "# The address {#the-adress}\n\n[It](#the-adress)\n"),
    ("a.md", "> We went to the\n> the\n> market.\n", "> We went to\n> the\n> market.\n"),
    ("a.md", "We went to the\nthe # sign.\n", "We went to\nthe # sign.\n"),
    ("a.txt", "We went to the\r\nthe\r\nmarket.\r\n", "We went to\r\nthe\r\nmarket.\r\n"),
    (
        "a.vtt",
        f"WEBVTT\n\n{TIMING}\nWe went to the\n\n{TIMING}\nthe\nmarket.\n",
        f"WEBVTT\n\n{TIMING}\nWe went to\n\n{TIMING}\nthe\nmarket.\n",
    ),
    ("a.md", "We went to\nthe\nthe\nmarket.\n", "We went to\nthe\nmarket.\n"),
    (
        "a.md",
        "Name  n\n----- --\na     1\n\nThe adress.\n\n---\n",
        "Name  n\n----- --\na     1\n\nThe address.\n\n---\n",
    ),
    ("a.md", "Name        n\n----------- --\nWe recieve  1\n", "Name        n\n----------- --\nWe receive  1\n"),
    ("a.md", "| Name | n |\n| --- | --- |\n| The adress | 1 |\n", "| Name | n |\n| --- | --- |\n| The address | 1 |\n"),
    ("a.html", "<img alt=adress>", "<img alt=address>"),
]
WITH_OBSTACLES = [
    ("a.md", "## The *adress* (2)\n\nSee [it](#the-adress-2).\n", "a link points"),
    ("a.md", "The [adress](a.md) é\n---\n\n[it]: #the-adress-%C3%A9\n", "a link points"),
    ("a.md", '<h2>The adress</h2>\n\n<a href="#the-adress">It</a>\n', "a link points"),
    ("a.md", "# The adress\n\nSee [[#The adress|it]].\n", "a link points"),
    ("a.md", "# The adress\n\n# The address\n\nSee [it](#the-address).\n", "another heading"),
    ("a.md", ":::{glossary}\nhome adress\n  A place.\n:::\n\nSee {term}`home adress`.\n", "a link points"),
    ("a.rst", "The adress\n==========\n\nSee `the\nadress`_.\n", "a link points"),
    ("a.rst", "Instalation\n===========\n\nSee Instalation_.\n", "a link points"),
    ("a.rst", "The adress\n==========\n\nSee :ref:`it <a:The adress>`.\n", "a link points"),
    ("a.rst", "See `the adress <https://a.org>`_, and then `it <the adress_>`_.\n", "a link points"),
    ("a.rst", ".. glossary::\n\n   home adress\n      A place.\n\nSee :term:`it <home adress>`.\n", "a link points"),
    ("a.rst", "==========  =\nThe adress\tb\n==========  =\n", "aligned by hand"),
    ("a.md", "> We went to\n> the\n> the\n> market.\n", "empty line"),
    ("a.md", "Name        Size\n----------- ----\nuntill now  20\n", "aligned by hand"),
    ("a.md", "Text.\r\n\r\n  The adress  Size\r\n  ----------  ----\r\n  a           20\r\n", "aligned by hand"),
    (
        "a.md",
        "---------------\nName       Size\n---------- ----\na          1\n\nThe adress 2\n---------------\n",
        "by hand",
    ),
    (
        "a.md",
        "+------------+---+\n| Name       | n |\n+:===========+===+\n| The adress | 1 |\n+------------+---+\n",
        "by hand",
    ),
    ("a.md", "We got a *a*lot of it.\n", "nothing in it"),
    ("a.html", "<img alt=inthe>", "no quotes"),
    ("a.md", "- The\n  the 1. item is here.\n", "is markup"),
]


def live(corrector, name, text, links=()):
    return LiveDocument(Checker(corrector), Usage(), recognise(text, name), text, links)


@pytest.mark.parametrize(("name", "text", "expected"), WITH_FOLLOW_UPS)
def test_an_edit_is_made_with_its_follow_ups(corrector, files, check, name, text, expected):
    files({name: text})
    [(_, result)] = check_files(corrector, name)
    document = live(corrector, name, text)
    [finding] = document.findings
    assert result.corrected == spliced(text, document.fixes(finding)[0].splices) == expected
    assert len(json.loads(check("--json")[1][0])["edits"]) == 1
    assert check("--write", "--min-confidence=0.3")[0] == 0 and Path(name).read_bytes().decode() == expected


@pytest.mark.parametrize(("name", "text", "reason"), WITH_OBSTACLES)
def test_an_edit_with_an_obstacle_is_reported_and_not_made(corrector, files, check, name, text, reason):
    files({name: text})
    status, lines, message = check("--write", "--min-confidence=0.3")
    assert (status, len(lines), Path(name).read_bytes().decode()) == (1, 1, text) and reason in message
    status, lines, message = check("--diff")
    assert (status, lines) == (1, []) and reason in message
    assert reason in json.loads(check("--json")[1][0])["edits"][0]["unmade"]
    assert "fixes" not in json.loads(check("--output-format=sarif")[1][0])["runs"][0]["results"][0]
    with pytest.warns(UserWarning, match=reason):
        assert [result.corrected for _, result in check_files(corrector, name)] == [text]
    document = live(corrector, name, text)
    assert reason in document.fixes(*document.findings)[0].obstacle and not document.safe_fixes()


@pytest.mark.slow
def test_correct_and_interactive_check_name_the_obstacle(corrector, files, run):
    text = "# The adress\n\nSee [the leter](#the-adress).\n"
    files({"a.md": text})
    done = run("correct", "--syntax=markdown", stdin=text)
    assert done.stdout == text.replace("leter", "letter") and "a link points" in done.stderr
    done = run("check", "--interactive", "a.md", stdin="y\ny\n", check=False)
    assert (done.returncode, Path("a.md").read_text()) == (1, text.replace("leter", "letter"))
    assert "a link points" in done.stdout and "a.md:1:7: adress → address is left unmade" in done.stderr
    with pytest.warns(UserWarning, match="a link points"):
        assert [edit.original for edit in check_text(corrector, text).edits] == ["leter"]


@pytest.mark.parametrize("link", ["[It](../a.md#the-adress)", "[[a#The adress]]", "<a href='/a/#the-adress'>It</a>"])
def test_a_link_from_another_file_keeps_its_heading(files, check, link):
    files({"a.md": "# The adress\n\n# The leter\n", "docs/b.md": link})
    for arguments in (["."], ["a.md", "--learn-from", "docs"]):
        status, _, message = check("--write", *arguments)
        assert (status, Path("a.md").read_text()) == (1, "# The adress\n\n# The letter\n") and "a link" in message


@pytest.mark.slow
def test_clean_keeps_links_and_tables(files, capsys):
    files(
        {
            "in/a.md": "# A rnatter of time\n",
            "in/b.rst": "`It <a.html#a-rnatter-of-time>`__\n\nThe rnatter\n===========\n",
        }
    )
    assert main(["clean", "in", "--out", "out"]) == 0
    assert Path("out/a.md").read_text() == "# A rnatter of time\n" and "a link points" in capsys.readouterr().err
    assert Path("out/b.rst").read_text().endswith("\nThe matter\n==========\n")


@pytest.mark.slow
def test_a_word_that_moves_up_leaves_no_empty_line_in_a_cue(files):
    text = f"1\n{TIMING}\nIt is a good exam-\nple\nof it.\n\n2\n{TIMING}\nA good exam-\nple\n"
    files({"a.srt": text})
    assert main(["clean", "a.srt", "--out", "out", "--dehyphenate"]) == 0
    assert Path("out/a.srt").read_text() == text.replace("A good exam-\nple", "A good example\n")


def test_editor_fixes_respect_constraints_from_distant_text(corrector):
    text = "The adress\n==========\n\n" + "It rained all day.\n\n" * 1000
    document = live(corrector, "a.rst", text)
    document.update(text := f"It is so.\n\n{text}")
    assert "The address\n===========\n" in spliced(text, document.safe_fixes())
    document.update(text + "See `The adress`_.\n")
    assert len(document.findings) == 1 and not document.safe_fixes()


@pytest.mark.parametrize(
    ("name", "head", "encoding"),
    [
        ("a.tex", LATIN_1, "latin-1"),
        ("a.tex", "\\usepackage [ applemac ] {inputenc}\n", "mac-roman"),
        ("a.tex", "% !TeX encoding = ISO-8859-15\n", "latin-1"),
        ("a.tex", "%!TEX encoding = IsoLatin\n", "latin-1"),
        ("a.tex", "% -*- mode: latex; coding: iso-latin-1-unix -*-\n", "latin-1"),
        ("a.tex", "%\\usepackage[latin1]{inputenc}\n\\usepackage[utf8]{inputenc}\n", "utf-8"),
        ("a.html", '<META content="text/html; CHARSET=windows-1252"><p>', "cp1252"),
        ("a.md", f"<p>\n\n```\n<meta charset=latin1>\n{LATIN_1}```\n", "utf-8"),
    ],
)
def test_an_ascii_file_is_written_in_the_encoding_that_it_declares(files, check, name, head, encoding):
    files({name: f"{head}Wir muessen das heute machen.\n"})
    assert bool(check("--diff", "--lang=de")[1]) == (encoding == "utf-8")
    assert check("--write", "--lang=de")[0] == 0
    assert Path(name).read_bytes() == f"{head}Wir müssen das heute machen.\n".encode(encoding)


def test_a_chapter_gets_no_utf_8_if_the_main_file_declares_otherwise(files, check):
    files({"main.tex": LATIN_1, "part.tex": "Wir muessen das heute machen.\n"})
    status, _, message = check("--write", "--lang=de")
    assert status == 1 and "another file declares" in message and Path("part.tex").read_bytes().isascii()


@pytest.mark.slow
def test_clean_writes_the_declared_encoding_and_check_text_does_not_guess(files):
    files({"a.tex": f"{LATIN_1}Wir miissen das machen.\n", "a.html": "<meta charset=latin1>Wir miissen das machen.\n"})
    assert main(["clean", "a.tex", "a.html", "--out", "out", "--lang", "de"]) == 0
    assert b"m\xfcssen" in Path("out/a.tex").read_bytes() and b"m&#252;ssen" in Path("out/a.html").read_bytes()
    with pytest.warns(UserWarning, match="declares iso8859-1"):
        assert check_text(Corrector.load("de"), f"{LATIN_1}Wir muessen das heute machen.").corrected.isascii()
