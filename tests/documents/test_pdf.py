import io
import json
import random
import re
import shutil
import sys
from contextlib import suppress
from pathlib import Path

import pikepdf
import pypdfium2
import pytest
from pdfs import (
    MENDED,
    NOISY,
    add_form,
    assert_looks_the_same,
    boxes_in,
    courier,
    document,
    lines,
    needs_poppler,
    needs_tesseract,
    output_of,
    run_ocrmypdf,
    scan,
    words_in,
)
from pikepdf import Dictionary, Name

from spellchan.cli import main
from spellchan.documents import check_files
from spellchan.documents.containers import open_source
from spellchan.documents.source import ReadOptions
from spellchan.errors import InputError
from spellchan.search import Index, update_index

pytestmark = needs_poppler


@pytest.fixture
def clean(files, capsys):
    """Clean scan.pdf; gives the status, the messages and the log."""

    def clean(pdf=None, *flags, **saving):
        if pdf:
            pdf.save("scan.pdf", **saving)
        status = main(["clean", "scan.pdf", "--out", "out", "--no-adapt", "--jobs=1", *flags])
        log = Path("out/spellchan-edits.jsonl").read_text().splitlines()
        return status, capsys.readouterr().err, list(map(json.loads, log))

    return clean


def assert_mended(expected=MENDED):
    assert_looks_the_same("scan.pdf", "out/scan.pdf")
    assert words_in("out/scan.pdf") == expected.split()
    seen_by_chrome = " ".join(page.get_textpage().get_text_range() for page in pypdfium2.PdfDocument("out/scan.pdf"))
    assert seen_by_chrome.split() == expected.split()


def assert_words_keep_their_boxes():
    before, after = boxes_in("scan.pdf"), boxes_in("out/scan.pdf")
    old, new = ({word: box for word, *box in boxes} for boxes in (before, after))
    assert new["morning,"] == pytest.approx(old["rnorning,"], abs=0.3)
    assert new["government"] == pytest.approx([*old["govern"][:2], *old["ment"][2:]], abs=0.3)
    assert new["one"][0] == pytest.approx(old["oneof"][0], abs=0.3)
    for word in ("house", "men", "road", "town."):
        assert new[word] == pytest.approx(old[word], abs=0.01)


def tesseract():
    output_of("tesseract", scan("scan.png"), "scan", "--psm", "6", "pdf")


@pytest.mark.slow
@needs_tesseract
@pytest.mark.parametrize(
    "make",
    [
        pytest.param(tesseract, id="tesseract"),
        pytest.param(lambda: run_ocrmypdf(17, "--output-type=pdf"), id="fpdf2"),
        pytest.param(lambda: run_ocrmypdf(17, "--output-type=pdfa-2", "--force-ocr"), id="fpdf2-pdfa"),
        pytest.param(lambda: run_ocrmypdf(17, "--output-type=pdfa-1", "--pdf-renderer=sandwich"), id="sandwich-pdfa"),
        pytest.param(lambda: run_ocrmypdf(16, "--output-type=pdf", "--pdf-renderer=hocr"), id="hocr"),
        pytest.param(lambda: run_ocrmypdf(16, "--output-type=pdfa", "--pdf-renderer=hocr"), id="hocr-ghostscript"),
    ],
)
def test_the_layers_of_real_programs(clean, make):
    make()
    assert words_in("scan.pdf") == NOISY.split()
    assert clean()[0] == 0
    assert_mended()
    assert_words_keep_their_boxes()
    with pikepdf.open("scan.pdf") as before, pikepdf.open("out/scan.pdf") as after:
        assert kept_parts(after) == kept_parts(before)
    fonts = output_of("pdffonts", "out/scan.pdf").decode().splitlines()[2:]
    assert [line.split()[-5] for line in fonts] == ["yes"] * 2  # embedded, as PDF/A requires


def kept_parts(pdf):
    streams = [one for one in pdf.objects if isinstance(one, pikepdf.Stream)]
    return (
        sorted(one.read_raw_bytes() for one in streams if one.get("/Subtype") in ("/Image", "/XML")),
        {key: str(value) for key, value in pdf.docinfo.items()},
        [intent.DestOutputProfile.read_raw_bytes() for intent in pdf.Root.get("/OutputIntents", ())],
        sorted(pdf.Root.keys()),
        pdf.pdf_version,
        bytes(pdf.trailer.ID[0]) if pdf.Root.get("/Metadata") else None,
    )


FIRST, SECOND = NOISY.split("\n")
LAYERS = {
    "a string for each line": lines(NOISY),
    "a text object for each word": "".join(
        f"BT /F1 10 Tf 3 Tr {20 + 6 * found.start()} {150 - 14 * row} Td ({found[0]}) Tj ET\n"
        for row, line in enumerate((FIRST, SECOND))
        for found in re.finditer(r"\S+", line)
    ),
    "a string for each letter": lines(NOISY).replace(FIRST, ") Tj (".join(FIRST)),
    "gaps for spaces": lines(NOISY).replace(f"({FIRST}) Tj", f"[({FIRST.replace(' ', ') -600 (')})] TJ"),
    "quote operators": f"BT /F1 10 Tf 3 Tr 14 TL 20 164 Td ({FIRST}) ' 2 0 ({SECOND}) \" ET",
    "scaled and raised": "0.5 0 0 0.5 0 0 cm 120 Tz 3 Ts 4 Tw " + lines(NOISY),
    "beside an inline image": "q 9 0 0 9 0 0 cm BI /W 1 /H 1 /CS /G /BPC 8 ID a EI Q " + lines(NOISY),
}


@pytest.mark.parametrize("content", LAYERS.values(), ids=LAYERS)
def test_other_ways_to_draw_a_layer(clean, content):
    assert clean(document(content))[0] == 0
    assert_mended()
    assert_words_keep_their_boxes()


def test_a_font_with_its_own_encoding_and_widths(clean):
    def font():
        encoding = Dictionary(Differences=[1, Name.b, Name.fi])
        return Dictionary(dict(courier()) | {"/Encoding": encoding, "/FirstChar": 0, "/Widths": [600] * 128})

    _, _, log = clean(document(lines("It was in t\1e house."), font=font))
    assert [(edit["original"], edit["box"][0], edit["box"][2]) for edit in log] == [("tbe", 80, 98)]


@pytest.mark.parametrize("rotation", [0, 90, 180, 270])
def test_the_log_has_the_page_the_line_and_the_box_as_shown(clean, rotation):
    pdf = document(lines("All is well."), lines("All is well.\nIt was in tbe house."))
    pdf.pages[1].Rotate, pdf.pages[1].MediaBox = rotation, [-10, 20, 500, 200]
    _, _, (edit,) = clean(pdf)
    assert (edit["page"], edit["page_line"]) == (2, 2)
    (selected,) = (box for word, *box in boxes_in("scan.pdf") if word == "tbe")
    assert edit["box"] == pytest.approx(selected, abs=0.02)


def test_a_hyphenated_word_is_corrected_on_both_lines(clean):
    clean(document(lines("It was the business of the govcrn-\nrnent to build the road.")))
    assert words_in("out/scan.pdf")[6:8] == ["govern-", "ment"]


def test_visible_text_is_never_changed(clean):
    stamp = "BT /F1 10 Tf 0 Tr 20 20 Td (It was in tbe stamp.) Tj ET "
    status, message, _ = clean(document(stamp + lines(NOISY) + stamp.replace("20 20", "20 40"), stamp, ""))
    assert (status, words_in("out/scan.pdf").count("tbe")) == (0, 3)
    assert_looks_the_same("scan.pdf", "out/scan.pdf")
    assert "has only visible text on page 2" in message
    assert "has no text on page 3" in message


@pytest.mark.parametrize(
    "content",
    [
        "BT /F1 10 Tf 3 Tr 20 150 Td (It was in tbe house) Tj 0 Tr (seen) Tj ET",
        f"/Span <</ActualText (It was in tbe house)>> BDC {lines('It was in tbe house')} EMC",
        lines(NOISY).replace("/F1", "/Missing"),
        lines(NOISY) + "1 2 Tm",
        lines(NOISY) + "(never closed",
        "/Layer Do 1 0 0 1 0 -50 cm /Layer Do",
        "/Loop Do",
    ],
)
def test_a_layer_that_cannot_be_rewritten_is_reported(clean, content):
    pdf = document(lines(NOISY), content)
    add_form(pdf, "/Layer", lines(NOISY))
    add_form(pdf, "/Loop", "/Loop Do /Loop Do")
    status, message, log = clean(pdf)
    assert (status, {edit["page"] for edit in log}) == (0, {1})
    assert "has a text layer that cannot be rewritten on page 2" in message
    with pikepdf.open("out/scan.pdf") as out:
        assert out.pages[1].Contents.read_bytes() == content.encode()


def test_pages_that_share_a_layer_are_corrected_apart(clean):
    pdf = document("/Outer Do", "/Outer Do")
    add_form(pdf, "/Layer", lines(NOISY))
    add_form(pdf, "/Outer", "/Layer Do", Resources=pdf.pages[0].Resources)
    *_, log = clean(pdf)
    assert_mended(f"{MENDED} {MENDED}")
    Path("no.jsonl").write_text(json.dumps(log[0] | {"accept": False}))
    clean(None, "--decisions=no.jsonl")
    assert_mended(f"{MENDED.replace('the', 'tbe', 1)} {MENDED}")


def test_a_tagged_layer_stays_the_object_that_its_tags_name(clean):
    pdf = document("/Layer Do")
    pdf.Root.StructTreeRoot = Dictionary(K=Dictionary(Stm=add_form(pdf, "/Layer", lines(NOISY), StructParents=0)))
    clean(pdf)
    assert_mended()
    with pikepdf.open("out/scan.pdf") as out:
        assert out.Root.StructTreeRoot.K.Stm.objgen == out.pages[0].Resources.XObject.Layer.objgen


def test_outlines_attachments_and_linearisation_stay(clean):
    pdf = document(lines("All is well."), lines(NOISY))
    with pdf.open_outline() as outline:
        outline.root.append(pikepdf.OutlineItem("Tbe second", 1))
    pdf.attachments["a.txt"], pdf.docinfo.Title = b"tbe note", "Tbe title"
    clean(pdf, linearize=True)
    with pikepdf.open("out/scan.pdf") as out:
        (item,) = out.open_outline().root
        assert (item.title, item.destination[0].objgen) == ("Tbe second", out.pages[1].objgen)
        assert (out.attachments["a.txt"].get_file().read_bytes(), out.docinfo.Title) == (b"tbe note", "Tbe title")
        assert out.check_linearization(io.StringIO())


def test_a_pdf_without_edits_is_copied_and_any_other_is_the_same_each_time(clean):
    clean(document(lines(MENDED)))
    assert Path("out/scan.pdf").read_bytes() == Path("scan.pdf").read_bytes()
    clean(document(lines(NOISY)))
    first = Path("out/scan.pdf").read_bytes()
    assert "1 already done" in clean()[1]
    shutil.rmtree("out")
    clean()
    assert Path("out/scan.pdf").read_bytes() == first


def test_a_cleaned_pdf_can_be_cleaned_again(clean):
    clean(document(lines(NOISY)))
    shutil.move("out/scan.pdf", "scan.pdf")
    Path("words.txt").write_text("morning\tmörning\n")
    clean(None, "--words=words.txt")
    assert_mended(MENDED.replace("morning", "mörning"))


@pytest.mark.slow
def test_a_long_pdf_is_adapted_to_and_the_same_for_any_number_of_workers(run, tmp_path):
    document(*[lines("\n".join([NOISY] * 5))] * 200).save(tmp_path / "scan.pdf")
    for jobs in "12":
        assert run("clean", "scan.pdf", "--out", jobs, "--jobs", jobs, cwd=tmp_path).returncode == 0
    assert (tmp_path / "1/scan.pdf").read_bytes() == (tmp_path / "2/scan.pdf").read_bytes()
    assert words_in(tmp_path / "1/scan.pdf").count("morning,") == 1000


def signed():
    pdf = document(lines(NOISY))
    field = Dictionary(FT=Name.Sig, V=Dictionary(Type=Name.Sig, ByteRange=[0, 1, 2, 3]))
    pdf.Root.AcroForm = Dictionary(Fields=[Dictionary(Kids=[field])])
    return pdf


@pytest.mark.parametrize(
    ("make", "saving", "cause"),
    [
        (lambda: document(""), {}, "has no text; give it a text layer"),
        (lambda: document(), {}, "has no text"),
        (lambda: document(lines(NOISY, mode=0)), {}, "has only visible text"),
        (lambda: document(lines(NOISY).replace("/F1", "/F2")), {}, "cannot be rewritten"),
        (lambda: document(lines(NOISY)), {"encryption": pikepdf.Encryption(user="a", owner="b")}, "password"),
        (lambda: document(lines(NOISY)), {"encryption": pikepdf.Encryption(user="", owner="b")}, "password"),
        (signed, {}, "digital signature"),
    ],
)
def test_a_pdf_that_cannot_be_cleaned_is_told_why(clean, make, saving, cause):
    status, message, _ = clean(make(), **saving)
    assert (status, Path("out/scan.pdf").exists()) == (1, False)
    assert cause in message


def test_an_empty_signature_field_is_no_signature(clean):
    pdf = signed()
    del pdf.Root.AcroForm.Fields[0].Kids[0].V
    assert clean(pdf)[0] == 0


def test_without_the_extra_the_message_names_it(clean, monkeypatch):
    monkeypatch.setitem(sys.modules, "spellchan.documents.containers.pdf.source", None)
    assert "install spellchan with its pdf extra" in clean(document(lines(NOISY)))[1]


@pytest.mark.slow
def test_a_damaged_pdf_is_read_or_refused(clean):
    pdf = document("/Layer Do", lines(NOISY))
    add_form(pdf, "/Layer", lines(NOISY))
    pdf.save(whole := io.BytesIO(), compress_streams=False, static_id=True)
    rng, statuses = random.Random(1), set()
    for _ in range(150):
        data = bytearray(whole.getvalue())
        for _ in range(rng.choice((1, 5, 30))):
            data[rng.randrange(9, len(data))] = rng.choice(b"0 9/[]<>()-R")
        Path("scan.pdf").write_bytes(data[: rng.choice((None, None, None, len(data) // 2))])
        statuses.add(clean()[0])
        with suppress(InputError):
            list(open_source(Path("scan.pdf"), ReadOptions()).blocks())
    assert statuses == {0, 1}


@pytest.fixture
def paper(files):
    pages = "All is well.", "", "A first line.\nI got a leter about an exam-\nple from Toronto."
    document(*(lines(text, mode=0) for text in pages)).save("paper.pdf")
    return "paper.pdf"


def test_check_gives_pages(paper, check, corrector):
    notice = "spellchan: paper.pdf has no text on page 2\n"
    assert check(paper) == (1, ["paper.pdf: page 3, line 2: leter → letter"], notice)
    (edit,) = json.loads(check(paper, "--json")[1][0])["edits"]
    assert (edit["original"], edit["page"], edit["line"], edit["column"]) == ("leter", 3, 2, 9)
    for form in ("github", "sarif"):
        assert "page 3, line 2: leter → letter" in check(paper, "--output-format", form)[1][0]
    assert [edit.replacement for _, result in check_files(corrector, paper) for edit in result.edits] == ["letter"]


@pytest.mark.parametrize("mode", ["--write", "--diff"])
def test_check_does_not_change_a_pdf(paper, check, mode):
    before = Path(paper).read_bytes()
    status, _, message = check(paper, mode, "--syntax=text")
    assert (status, Path(paper).read_bytes()) == (2, before)
    assert "PDF" in message


def test_check_reads_a_signed_pdf_and_none_in_a_folder(files, check):
    signed().save("signed.pdf")
    files({"a.md": "All is well."})
    assert (check("signed.pdf")[0], check()[0]) == (1, 0)


@pytest.mark.parametrize("by_line", [False, True])
def test_search_gives_pages(paper, capsys, by_line):
    update_index("a.db", paper, lines=by_line)
    with Index("a.db") as index:
        assert [(hit.page, hit.line) for hit in index.search("toronto").hits] == [(3, 3)]
        assert by_line or index.search("example").hits
    main(["search", "a.db", "toronto"])
    assert capsys.readouterr().out == "paper.pdf: page 3, line 3: ple from [Toronto].\n"


@pytest.mark.slow
def test_train_reads_a_pdf(run, fixtures, tmp_path):
    prose = (fixtures / "prose.txt").read_text().splitlines()
    pages = ("\n".join([*prose[start : start + 8], "We met the zorblax again."]) for start in range(0, 24, 8))
    document(*(lines(page, mode=0) for page in pages)).save(tmp_path / "a.pdf")
    assert run("train", "a.pdf", "--base", "en", "--out", "model", cwd=tmp_path).returncode == 0
    assert run("suggest", "--model", "model", "--top=1", "zorblaz", cwd=tmp_path).stdout == "zorblax\n"


@pytest.mark.parametrize("content", [b"", b"<html>Not found</html>", None])
def test_a_failed_download_is_named(clean, check, content):
    document(lines(NOISY), lines(NOISY)).save("scan.pdf")
    Path("scan.pdf").write_bytes(Path("scan.pdf").read_bytes()[:-300] if content is None else content)
    assert "is damaged, truncated or no PDF" in clean()[1]
    assert check("scan.pdf")[0] == 2
