import gzip
from xml.etree import ElementTree

import pytest
from cleaning import clean, undo

ALTO = """<?xml version="1.0" encoding="ISO-8859-1"?>\r
<!-- tlie <String CONTENT="tlie"/> --><a:alto xmlns:a="http://www.loc.gov/standards/alto/ns-v3#"><a:Page>
<a:TextBlock ID="b">
<a:TextLine><a:String ID='1' CONTENT='&quot;{Tlie}' HPOS="1" WC="0.4"/><a:SP/><a:String CONTENT="café"/>
<a:String CONTENT="is"/><a:String CONTENT="{oneof}"/><a:String CONTENT="the"/><a:String CONTENT="{bui}"/>{alto_ldings}
<a:String CONTENT="for"/>
<a:String CONTENT="exam" SUBS_TYPE="HypPart1" SUBS_CONTENT="exam{plc}."/><a:HYP CONTENT="-"/></a:TextLine>
<a:TextLine><a:String CONTENT="{plc}." SUBS_TYPE="HypPart2" SUBS_CONTENT="exam{plc}."></a:String></a:TextLine>
</a:TextBlock></a:Page></a:alto>"""
HOCR = """<!DOCTYPE html><html><head><title>Tlie page</title><meta charset=utf-8></head><body>
<div class=ocr_page><p class=ocr_par>
<span class='ocr_line'><span class='ocrx_word' title='bbox 1 2 3 4; x_wconf 40'><b>&ldquo;{Tlie}</b></span>
<span class='ocrx_word'>café</span><span class='ocrx_word'>is</span> <span class='ocrx_word'>{oneof}</span>
<span class='ocrx_word'>the</span> <span class='ocrx_word'>{bui}</span>{hocr_ldings}
<span class='ocrx_word'>for</span> <span class='ocrx_word'>exam&shy;</span></span><br>
<span class='ocr_line'>{plc}. It is {rnuch} older.</span></div></body></html>"""
WORDS = ["{Tlie}", "house", "is", "{oneof}", "the", "{bui}", "&amp;", "so", "on."]
LINE = "{Tlie} house is {oneof} the {buildings} &amp; so on."
PAGE = (
    '<?xml version="1.0"?><PcGts xmlns="urn:page"><Page><TextRegion id="r"><TextLine id="l"><Coords points="1,2"/>'
    + "".join(f'<Word><TextEquiv conf="0.5"><Unicode>{word}</Unicode></TextEquiv></Word>' for word in WORDS).replace(
        "{bui}</Unicode></TextEquiv></Word>", "{bui}</Unicode></TextEquiv></Word>{page_ldings}"
    )
    + f"<TextEquiv><PlainText>{LINE}</PlainText><Unicode>{LINE}</Unicode></TextEquiv></TextLine>"
    + "<TextLine><TextEquiv><Unicode>It is {rnuch} older.</Unicode></TextEquiv></TextLine>"
    + f"<TextEquiv><Unicode>{LINE}\nIt is {{rnuch}} older.</Unicode></TextEquiv></TextRegion></Page></PcGts>"
)
JSON_LINES = (
    '{{"id": 1.50, "meta": {{"text": "Tlie end"}}, '
    '"text" : "\\"\\ud83d\\ude42 {Tlie} caf\\u00e9 is\\n{rnuch} older."}}\r\n'
    '\r\n{{"text": null, "note": "Tlie end"}}\r\n{{"text":"{Tlie} end."}}'
)
CSV = (
    'Tlie title\r\nid;text;note\r\n1;"""{Tlie} café;\nis {rnuch} older.""";Tlie end\r\n'
    ";;\r\n2;{Tlie} end.\r\n3;=Tlie(A1)\r\n"
)
PLAIN = "{Tlie} café is {oneof} the {buildings}, for exam-\r\n{plc}.\r\n\r\n\x0cIt is {rnuch} older."

NOISY = {word: word for word in ("Tlie", "oneof", "bui", "plc", "rnuch")} | {
    "buildings": "bui ldings",
    "alto_ldings": '<a:SP/><a:String CONTENT="ldings"/>',
    "hocr_ldings": " <span class='ocrx_word'>ldings</span>",
    "page_ldings": "<Word><TextEquiv><Unicode>ldings</Unicode></TextEquiv></Word>",
}
CLEAN = {
    "Tlie": "The",
    "oneof": "one of",
    "bui": "buildings",
    **dict.fromkeys(("alto_ldings", "hocr_ldings", "page_ldings"), ""),
    "plc": "ple",
    "rnuch": "much",
    "buildings": "buildings",
}


@pytest.mark.parametrize(
    ("template", "name", "encoding"),
    [
        (ALTO, "alto", "latin-1"),
        (HOCR, "hocr", "utf-8"),
        (PAGE, "page", "utf-16"),
        (JSON_LINES, "records", "utf-8"),
        (CSV, "table.csv", "utf-8-sig"),
        *((PLAIN, "plain.txt", encoding) for encoding in ("utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252")),
    ],
    ids=lambda value: value if len(value) < 12 else "",
)
def test_only_the_edited_text_changes_and_the_log_undoes_it(tmp_path, template, name, encoding):
    noisy = template.format(**NOISY)
    cleaned, log = clean(tmp_path, name, noisy.encode(encoding), "--field", "text")
    assert cleaned == template.format(**CLEAN).encode(encoding)
    assert undo(cleaned.decode(encoding), log) == noisy
    assert all(record["line"] == noisy.count("\n", 0, record["position"]) + 1 for record in log)


def test_gzip_is_written_back_as_gzip(tmp_path):
    cleaned, _ = clean(tmp_path, "scan.gz", gzip.compress(PLAIN.format(**NOISY).encode()))
    assert gzip.decompress(cleaned).decode() == PLAIN.format(**CLEAN)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("template", "start", "end"),
    [
        (ALTO, "<a:Page", "</a:alto>"),
        (PAGE, "<TextRegion", "</Page>"),
        (HOCR, "<div class", "</body>"),
        (CSV, "1;", "3;"),
    ],
    ids=["alto", "page", "hocr", "csv"],
)
def test_a_file_of_many_blocks(tmp_path, template, start, end):
    first, last = template.index(start), template.index(end)
    long = template[:first] + template[first:last] * (450_000 // (last - first)) + template[last:]
    noisy = long.format(**NOISY)
    cleaned, log = clean(tmp_path, "long", noisy.encode(), "--field", "text", "--encoding", "utf-8")
    assert undo(cleaned.decode(), log) == noisy
    assert cleaned.count(b"Tlie") == long.format(**CLEAN).count("Tlie")


def test_a_forced_correction_is_escaped(tmp_path):
    (tmp_path / "words").write_text("is\t<\"'&’>\n", "utf-8")
    cleaned, _ = clean(tmp_path, "alto", ALTO.format(**NOISY).encode("latin-1"), "--words", str(tmp_path / "words"))
    assert "<\"'&’>" in [element.get("CONTENT") for element in ElementTree.fromstring(cleaned).iter()]


def test_dehyphenate(tmp_path):
    noisy = "A good exam-\nplc, and a well-\nknown one, is in the neigh-\r\n  bourhood of\r\n10-\n12 towns."
    cleaned, log = clean(tmp_path, "scan", noisy.encode(), "--dehyphenate")
    assert cleaned == b"A good example,\nand a well-known\none, is in the neighbourhood\r\n  of\r\n10-\n12 towns."
    assert undo(cleaned.decode(), log) == noisy


@pytest.mark.parametrize(
    ("name", "text", "cause"),
    [
        ("a.xml", '<!DOCTYPE alto [<!ENTITY a "aaa"><!ENTITY b "&a;&a;">]><alto>&b;</alto>', "entities"),
        ("a.xml", f'<!DOCTYPE alto [<!--{"x" * 99_000}--><!ENTITY a SYSTEM "a.txt">]><alto/>', "entities|markup"),
        ("a.xml", "<alto><String CONTENT='a'></alto>", "not well-formed ALTO"),
        ("a.xml", "<?xml version='1.0'?><svg/>", "not hOCR, ALTO, PAGE or HTML"),
        ("a.jsonl", '{"text": "a"}\n{"text": \n', "line 2: not valid JSON"),
        ("a.jsonl", '{"body": "a"}\n', "one of: body"),
        ("a.csv", "text,text\n1,a\n", "several columns"),
        ("a.csv", "id,body\n1,a\n", "no column 'text'"),
        ("a.csv", 'id,text\n1,"a\n', "line 2: a quoted cell is never closed"),
    ],
    ids=lambda value: value[:12],
)
def test_a_bad_file_is_explained_and_not_written(tmp_path, capfd, name, text, cause):
    assert clean(tmp_path, name, text.encode(), "--field", "text") == (None, [])
    complaint = capfd.readouterr().err
    assert any(option in complaint for option in cause.split("|"))
    assert not (tmp_path / "out" / name).exists()
