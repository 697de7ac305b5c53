"""How `clean` recognises, corrects and limits the layout and record formats."""

import gzip
import re

import pytest
from cleaning import clean, cleaned
from layouts import alto, hocr, page

from spellchan.documents import source as reading

SCAN, CLEANED = "It was in tbe house.", "It was in the house."
SPLIT = "It was a matter for the govern ment."
LAYOUTS = [hocr, alto, page]
RECORDS = ['{{"note": "{}", "text": "{}"}}\n', "note,text\n{},{}\n", "note\ttext\n{}\t{}\n"]


@pytest.mark.parametrize("name", ["a.txt", "a.md", "a.csv"])
@pytest.mark.parametrize("make", LAYOUTS)
def test_a_layout_is_recognised_under_any_name(tmp_path, make, name):
    assert cleaned(tmp_path, name, make(SPLIT)).count("government") == 1 + 2 * (make is page)
    assert "govern<" not in (tmp_path / "out" / name).read_text()


@pytest.mark.parametrize("name", ["a", "a.txt"])
@pytest.mark.parametrize("template", [*RECORDS, "{{}}\n" + RECORDS[0]])
def test_records_are_recognised_by_their_content(tmp_path, template, name):
    assert cleaned(tmp_path, name, template.format(SCAN, SCAN), "--field=text") == template.format(SCAN, CLEANED)


@pytest.mark.parametrize("template", ['{{"text": "{}"}}\n{{"text": "{}"}}\n', "text\n{}\n{}\n"])
def test_no_word_spans_two_records(tmp_path, template):
    source = template.format("It was in tbe govern-", "rnent was good.")
    _, log = clean(tmp_path, "a.csv", source.encode(), "--field=text")
    (tmp_path / "alone").mkdir()
    _, alone = clean(tmp_path / "alone", "a.txt", b"rnent was good.")
    assert [edit["replacement"] for edit in log] == ["the", *(edit["replacement"] for edit in alone)]


@pytest.mark.parametrize(("row", "is_reported"), [(f"{SCAN},1", True), (f"{SCAN},1,2,", False), ("", False)])
def test_a_short_row_is_reported_though_it_reaches_the_column(tmp_path, capfd, row, is_reported):
    cleaned(tmp_path, "a.csv", f"text,id,year\n{row}\n", "--field=text")
    assert ("without the header's 3 cells" in capfd.readouterr().err) == is_reported


def test_a_quote_that_moves_no_cell_is_text(tmp_path):
    source = f'id,text\n1,He said "so. {SCAN}\n2,{SCAN}\n'
    assert cleaned(tmp_path, "a.csv", source, "--field=text") == source.replace("tbe", "the")


def test_an_edit_has_the_encoding_that_shows_only_much_later(tmp_path):
    (tmp_path / "words").write_text("cafe\tcafé\n", "utf-8")
    text = "It was in the cafe.\n\n" + "1850\n\n" * 40_000 + "The “naïve” fiancée was there."
    output, _ = clean(tmp_path, "a.txt", text.encode("cp1252"), "--words", str(tmp_path / "words"))
    assert output.startswith("It was in the café.".encode("cp1252"))
    assert output.endswith(text[-30:].encode("cp1252"))


def test_a_gzipped_layout_keeps_its_encoding(tmp_path):
    output, _ = clean(tmp_path, "a.xml", gzip.compress(alto(SCAN).encode("utf-16")))
    assert gzip.decompress(output) == alto(SCAN).replace("tbe", "the").encode("utf-16")


@pytest.mark.parametrize("make", LAYOUTS)
def test_a_split_word_stays_in_its_box(tmp_path, make):
    source = make("It was oneof the houses.")
    assert cleaned(tmp_path, "scan", source) == source.replace("oneof", "one of")


def test_a_changed_alto_word_loses_its_character_data(tmp_path):
    source = alto(SCAN, tbe='CC="123"><Glyph CONTENT="t"/>', was='CC="456"><Glyph CONTENT="w"/>')
    assert re.findall(r'CC="\d+"|<Glyph[^>]*>', cleaned(tmp_path, "scan", source)) == [
        'CC="456"',
        '<Glyph CONTENT="w"/>',
    ]


@pytest.mark.parametrize("tag", ["abbrev", "sic", "foreign"])
def test_only_the_tagged_word_of_a_page_is_left_alone(tmp_path, tag):
    source = page(f"{SCAN} It is by tbe road.", words=False, on_line=f'custom="{tag} {{offset:10; length:3;}}"')
    assert cleaned(tmp_path, "scan", source) == source.replace("by tbe", "by the")


def test_a_joined_page_word_is_clipped_to_its_line(tmp_path):
    points = re.findall(r'<Word [^>]*><Coords points="([^"]*)', cleaned(tmp_path, "scan", page(SPLIT, slope=1)))[-1]
    assert set(points.split()) == {"240,24", "360,36", "360,56", "240,44"}


def test_an_hocr_word_that_a_link_leads_to_is_not_removed(tmp_path):
    source = hocr(SPLIT).replace('title="bbox 310', 'id="w7" title="bbox 310')
    assert 'id="w7"' not in cleaned(tmp_path, "scan", source)
    linked = source.replace("</body>", '<a href="#w7">1</a></body>')
    assert cleaned(tmp_path, "scan", linked) == linked


def test_tesseracts_alternatives_are_left_alone(tmp_path):
    choices = '<span class="ocrx_cinfo" id="lstm_choices_1"><span class="ocrx_cinfo" id="choice_1">b</span></span>'
    source = hocr(SCAN).replace(">tbe<", f">tbe{choices}<")
    assert cleaned(tmp_path, "scan", source) == source.replace("tbe", "the")


@pytest.mark.parametrize(
    "make",
    [
        lambda percent: hocr(SCAN).replace("x_wconf 70", f"x_wconf {percent}"),
        lambda percent: alto(SCAN, tbe=f'WC="{percent / 100}"'),
        lambda percent: page(SCAN).replace("<TextEquiv >", f'<TextEquiv conf="{percent / 100}">'),
    ],
    ids=["hocr", "alto", "page"],
)
def test_an_edit_is_surer_where_the_engine_was_not(tmp_path, make):
    (doubted,), (trusted,) = (clean(tmp_path, "scan", make(percent).encode())[1] for percent in (5, 99))
    assert doubted["confidence"] > trusted["confidence"]


@pytest.mark.parametrize("make", LAYOUTS)
def test_a_file_that_declares_an_entity_is_refused(tmp_path, capfd, make):
    assert clean(tmp_path, "scan", f'<!DOCTYPE x [<!ENTITY a "b">]>{make(SCAN)}'.encode())[0] is None
    assert "declares XML entities" in capfd.readouterr().err


@pytest.mark.parametrize("make", LAYOUTS)
def test_a_definition_that_a_file_refers_to_is_not_read(tmp_path, make):
    (dtd := tmp_path / "a.dtd").write_text('<!ENTITY a "b"> and not well-formed')
    source = f'<!DOCTYPE x SYSTEM "{dtd.as_uri()}">{make(SCAN)}'
    assert cleaned(tmp_path, "scan", source) == source.replace("tbe", "the")


@pytest.mark.parametrize("make", [*LAYOUTS, lambda text: RECORDS[0].format(1, text), lambda text: f"text\n{text}\n"])
def test_too_large_a_record_block_or_page_is_refused(tmp_path, capfd, monkeypatch, make):
    assert reading.LARGEST_BLOCK == 50_000_000
    monkeypatch.setattr(reading, "LARGEST_BLOCK", 1000)
    assert clean(tmp_path, "scan", make(f"{SCAN} " * 50).encode(), "--field=text")[0] is None
    assert "over 1,000 characters" in capfd.readouterr().err
