import json
import shutil
import subprocess
import zipfile
from pathlib import Path

import pytest

from spellchan.cli import main
from spellchan.documents.containers import archive

MARKDOWN = """\
---
title: The first leter
lang: en-US
---

# A leter to the bank

I got a **leter** with `teh` in it.[^1] [Das ist teh Text.]{lang=de}

    teh code

| A leter | Another cell |
|---|---|
| The leter | We dont know |

[^1]: The leter in a note.
"""
TYPES = (
    '<Types><Override PartName="/word/document.xml" ContentType="application/vnd.openxmlformats-officedocument.'
    'wordprocessingml.document.main+xml"/></Types>'
)


def output_of(*command):
    return subprocess.run(command, capture_output=True, check=True, encoding="utf-8").stdout


def members(path):
    with zipfile.ZipFile(path) as file:
        return {one.filename: (one.date_time, one.compress_type, file.read(one)) for one in file.infolist()}


@pytest.mark.slow
@pytest.mark.skipif(not shutil.which("pandoc"), reason="needs pandoc on PATH")
@pytest.mark.parametrize("suffix", ["docx", "odt", "epub"])
def test_pandocs_files(files, check, suffix):
    files({"source": MARKDOWN})
    output_of("pandoc", "source", "-f", "markdown", "-o", name := f"a.{suffix}")
    Path("source").unlink()
    before, read = members(name), output_of("pandoc", name, "-t", "native", "--wrap=none")
    status, lines, _ = check("--write", "--min-confidence=0.1")
    assert (status, [line for line in lines if "teh" in line]) == (0, [])
    after = members(name)
    assert [(name, *one[:2]) for name, one in after.items()] == [(name, *one[:2]) for name, one in before.items()]
    for member, (_, _, data) in after.items():
        assert data.replace(b"letter", b"leter").replace(b"don't", b"dont") == before[member][2].replace(
            b"letter", b"leter"
        )
    mended = output_of("pandoc", name, "-t", "native", "--wrap=none")
    assert not any(b">The first leter<" in data for _, _, data in after.values() if suffix == "epub")
    assert (mended.count('Str "leter'), mended.count("teh")) == (0, read.count("teh"))


@pytest.mark.slow
@pytest.mark.skipif(not (shutil.which("pandoc") and shutil.which("soffice")), reason="needs pandoc and LibreOffice")
@pytest.mark.parametrize("suffix", ["docx", "odt"])
def test_libreoffices_files(files, check, tmp_path, suffix):
    def convert(name, kind):
        output_of(
            "soffice", f"-env:UserInstallation={(tmp_path / '.own').as_uri()}", "--headless", "--convert-to", kind, name
        )

    files({"source": MARKDOWN})
    output_of("pandoc", "source", "-f", "markdown", "-o", other := f"a.{'odt' if suffix == 'docx' else 'docx'}")
    convert(other, suffix)
    assert check(f"a.{suffix}", "--write", "--min-confidence=0.1")[0] == 0
    convert(f"a.{suffix}", "txt:Text")
    text = Path("a.txt").read_text("utf-8")
    assert ("leter" in text, text.count("teh"), "We don't know" in text) == (False, 3, True)


def docx(body, name="a.docx", **more):
    with zipfile.ZipFile(name, "w", zipfile.ZIP_DEFLATED) as file:
        file.writestr("[Content_Types].xml", TYPES)
        file.writestr("word/document.xml", f"<w:document><w:body><w:p>{body}</w:p></w:body></w:document>")
        for member, content in more.items():
            file.writestr(member, content)


def odt(body):
    with zipfile.ZipFile("a.odt", "w") as file:
        file.writestr("mimetype", "application/vnd.oasis.opendocument.text")
        file.writestr("content.xml", f"<office:text><text:p>{body}</text:p></office:text>")


def run_of(text, properties=""):
    return f"<w:r><w:rPr>{properties}</w:rPr><w:t>{text}</w:t></w:r>"


def body(name="a.docx", member="word/document.xml"):
    return members(name)[member][2].decode()


@pytest.mark.parametrize(
    ("runs", "mended"),
    [
        (["We rec", "ieve it."], ["We rec", "eive it."]),
        (["We reci", "eve it."], ["We recei", "ve it."]),
        (["I got a let", "er &amp; more."], ["I got a let", "ter &amp; more."]),
    ],
)
def test_a_word_in_several_runs_keeps_them_all(files, check, runs, mended):
    docx('<w:proofErr w:type="spellStart"/>'.join(run_of(text, "<w:b/>") for text in runs))
    status, (line,), _ = check("--write")
    assert (status, line.startswith("a.docx: word/document.xml, paragraph 1: "), "<" in line) == (0, True, False)
    assert '<w:proofErr w:type="spellStart"/>'.join(run_of(text, "<w:b/>") for text in mended) in body()


def test_a_new_space_at_the_edge_of_a_run_is_kept(files, check):
    docx(run_of("It is one of") + run_of("the houses."))
    check("--write")
    assert '<w:t xml:space="preserve"> the houses.' in body()


@pytest.mark.parametrize(
    "other",
    [
        "<w:del><w:r><w:delText>teh</w:delText></w:r></w:del>",
        f"<w:moveFrom>{run_of('teh')}</w:moveFrom>",
        f"<w:fldSimple>{run_of('teh')}</w:fldSimple>",
        f'<w:r><w:fldChar w:fldCharType="begin"/></w:r>{run_of("teh")}<w:r><w:fldChar w:fldCharType="end"/></w:r>',
        run_of("teh", '<w:lang w:val="fr-FR"/>'),
        run_of("teh", "<w:noProof/>"),
        run_of("teh", '<w:rFonts w:ascii="Consolas"/>'),
        "<m:oMath><m:r><m:t>teh</m:t></m:r></m:oMath>",
    ],
)
def test_what_a_docx_keeps(files, check, other):
    docx(run_of("It is in ") + other + f"<w:ins>{run_of(' house, with a leter.')}</w:ins>")
    assert [line.rpartition(": ")[2] for line in check()[1]] == ["leter → letter"]


@pytest.mark.parametrize(
    "other",
    [
        "<text:title>teh</text:title>",
        "<text:tracked-changes><text:deletion><text:p>teh</text:p></text:deletion></text:tracked-changes>",
        "<office:annotation><text:p>teh</text:p></office:annotation>",
    ],
)
def test_what_an_odt_keeps(files, check, other):
    odt(f"It is in {other} house, with a<text:s/>le<text:bookmark/><text:span>ter</text:span>.")
    assert [line.rpartition(": ")[2] for line in check("--write")[1]] == ["leter → letter"]
    assert other in body("a.odt", "content.xml")


@pytest.mark.parametrize(
    "rest",
    [
        f"<w:del><w:r><w:delText>big </w:delText></w:r></w:del>{run_of('the cat.')}",
        f"<w:hyperlink>{run_of('the')}</w:hyperlink>{run_of(' cat.')}",
        '<text:change text:change-id="a"/>the cat.',
        "<text:a>the</text:a> cat.",
    ],
)
def test_no_edit_crosses_a_link_or_a_tracked_change(files, check, rest):
    docx(run_of("We saw the ") + rest) if "<w:" in rest else odt(f"We saw the {rest}")
    assert "crosses the edge" in check("--write")[2]


def test_a_raised_mark_is_no_part_of_its_word(files, check):
    docx(run_of("The author") + run_of("a", '<w:vertAlign w:val="superscript"/>') + run_of(" sent a leter."))
    assert [line.rpartition(": ")[2] for line in check()[1]] == ["leter → letter"]


def test_every_front(files, check, capsys):
    docx(run_of("All is well.</w:t></w:r></w:p><w:p><w:r><w:t>It was in tbe house."))
    files({"~$a.docx": b"\0"})
    (edit,) = json.loads(check("--json")[1][0])["edits"]
    assert (edit["original"], edit["part"], edit["paragraph"]) == ("tbe", "word/document.xml", 2)
    assert check("--diff")[0] == 2
    assert main(["clean", "a.docx", "--out", "out", "--no-adapt"]) == 0
    assert body("out/a.docx") == body().replace("tbe", "the")
    main(["index", "a.docx", "--out", "a.db"])
    main(["search", "a.db", "house"])
    assert "It was in tbe [house]." in capsys.readouterr().out


def test_an_archive_past_a_limit_is_refused_unread(files, check, monkeypatch):
    docx(run_of("A leter."), picture="\0" * 5000)
    monkeypatch.setattr(archive, "LARGEST_TEXT", 200)
    assert "over 200 bytes of text" in check()[2]
    monkeypatch.setattr(archive, "LARGEST_ARCHIVE", 4000)
    monkeypatch.setattr(zipfile.ZipFile, "open", None)
    assert "unpacks to over 4,000 bytes" in check()[2]


def test_a_signed_archive_is_read_but_not_written(files, check):
    docx(run_of("A leter."), **{"_xmlsignatures/sig1.xml": ""})
    before = Path("a.docx").read_bytes()
    status, lines, message = check("--write")
    assert (status, len(lines), "digital signature" in message, Path("a.docx").read_bytes()) == (2, 1, True, before)


@pytest.mark.parametrize(
    ("spoil", "cause"),
    [
        (lambda data: data[:-30], "is damaged"),
        (lambda data: b"", "is damaged"),
        (lambda data: data.replace(b"[Content_Types]", b"[Content_Other]"), "but not DOCX, ODT or EPUB"),
    ],
)
def test_an_archive_that_cannot_be_read(files, check, spoil, cause):
    docx(run_of("A leter."))
    Path("a.docx").write_bytes(spoil(Path("a.docx").read_bytes()))
    status, _, message = check()
    assert (status, cause in message) == (2, True)
