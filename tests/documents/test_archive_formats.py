"""Tesseract's TSV, Parquet, compression, the record of the processing step, and engines' JSON."""

import bz2
import datetime
import decimal
import io
import json
import lzma
import re
from pathlib import Path

import pyarrow as pa
import pyarrow.parquet as pq
import pytest
from cleaning import clean, cleaned, undo
from layouts import alto, page, tsv
from lxml import etree

from spellchan.search import Index, update_index

NOISY, MENDED = "It was in tbe house.", "It was in the house."


def word_rows(text):
    return [tuple(row.split("\t")[6:]) for row in text.splitlines() if row.startswith("5")]


@pytest.mark.parametrize("flags", [(), ("--field=text",)])
@pytest.mark.parametrize("line_end", ["\n", "\r\n"])
def test_tesseracts_tsv_is_read_as_lines(tmp_path, flags, line_end):
    source = tsv('We sold 1 box in tbe "morning" to the govern ment\nand walked along the j road.').replace(
        "\n", line_end
    )
    text = cleaned(tmp_path, "scan.tsv", source, *flags)
    assert " ".join(row[-1] for row in word_rows(text)) == (
        'We sold 1 box in the "morning" to the government and walked along the road.'
    )
    assert ("380", "0", "110", "20", "70.5", "government") in word_rows(text)
    assert text.count(line_end) == source.count(line_end) - 2 == len(text.splitlines())


def test_tesseracts_table_is_not_read_as_lone_words_once_a_spreadsheet_has_saved_it(tmp_path, capsys):
    assert clean(tmp_path, "scan.csv", tsv(NOISY).replace("\t", ",").encode(), "--field=text")[0] is None
    assert "is Tesseract's table of words, but altered" in capsys.readouterr().err


def test_a_malformed_row_of_tesseracts_tsv_is_named(tmp_path, capsys):
    assert clean(tmp_path, "scan.tsv", (tsv(NOISY) + "5\t1\toops\n").encode())[0] is None
    assert "line 9: not a row of Tesseract's TSV" in capsys.readouterr().err


@pytest.mark.parametrize(("suffix", "module"), [("xz", lzma), ("bz2", bz2)])
def test_compression_is_kept_and_damage_is_named(tmp_path, capsys, files, check, suffix, module):
    data = module.compress(f"{NOISY} `tbe`".encode())
    assert module.decompress(clean(tmp_path, f"a.md.{suffix}", data)[0]).decode() == f"{MENDED} `tbe`"
    for damaged in (data[:-9], data[:30] + b"oops" + data[34:]):
        assert clean(tmp_path, f"b.{suffix}", damaged)[0] is None
        assert "is a damaged or truncated" in capsys.readouterr().err
    files({f"in/c.md.{suffix}": module.compress(b"A leter.")})
    assert check("in", "--write")[0] == 0
    assert module.decompress(Path(f"in/c.md.{suffix}").read_bytes()) == b"A letter."


@pytest.mark.parametrize("start", ["BZh9 ", "PAR1 ", "See %PDF-1.4. "])
def test_text_may_start_like_a_binary_file(tmp_path, start):
    assert cleaned(tmp_path, "a.txt", start + NOISY) == start + MENDED


def parquet(table, **settings):
    pq.write_table(table, file := io.BytesIO(), **settings)
    return file.getvalue()


@pytest.mark.parametrize("kind", [pa.string(), pa.large_string(), pa.dictionary(pa.int32(), pa.string())], ids=str)
@pytest.mark.parametrize(
    "settings",
    [
        {"compression": "zstd"},
        {"compression": {"text": "gzip", "other": "lz4"}, "use_compliant_nested_type": False},
        {"use_deprecated_int96_timestamps": True, "store_schema": False, "store_decimal_as_integer": True},
    ],
)
def test_parquet_keeps_all_but_the_text(tmp_path, kind, settings):
    def table(text):
        columns = {
            "text": pa.array([text, None, "", f'"é"\n{text}', "\u2028"]).cast(kind),
            "other": [NOISY, None, "a", "b", "c"],
            "pages": [[1, None], None, [], [2], [3]],
            "price": [decimal.Decimal("1.50")] * 5,
            "when": [datetime.datetime(2020 if settings.get("store_schema", True) else 1066, 10, 14)] * 5,
        }
        return parquet(pa.table(columns, metadata={"source": "tbe"}), row_group_size=2, **settings)

    data, log = clean(tmp_path, "a.parquet", table(NOISY), "--field=text")
    got, wanted = (pq.ParquetFile(io.BytesIO(one), coerce_int96_timestamp_unit="us") for one in (data, table(MENDED)))
    assert got.schema.equals(wanted.schema)
    assert got.schema_arrow.equals(wanted.schema_arrow, check_metadata=True)
    assert got.read().to_pylist() == wanted.read().to_pylist()
    assert layout_of(got) == layout_of(wanted)
    assert [edit["line"] for edit in log] == [1, 4]


def layout_of(file):
    groups = map(file.metadata.row_group, range(file.num_row_groups))
    return [(one.num_rows, [one.column(index).compression for index in range(one.num_columns)]) for one in groups]


@pytest.mark.parametrize(("rows", "group"), [(0, 1), (3000, 7), (3000, 3000)])
def test_parquets_row_groups_need_not_match_the_blocks(tmp_path, rows, group):
    table = pa.table({"text": pa.array([f"{NOISY} {row}" for row in range(rows)], pa.string())})
    data, _ = clean(tmp_path, "a.parquet", parquet(table, row_group_size=group), "--field=text")
    assert pq.read_table(io.BytesIO(data))["text"].to_pylist() == [f"{MENDED} {row}" for row in range(rows)]


@pytest.mark.parametrize(
    ("flags", "end", "cause"),
    [
        ((), None, "is a table; give --field one of: text"),
        (("--field=id",), None, "has no column of strings called 'id'"),
        (("--field=text",), -20, "is a damaged or unsupported Parquet file"),
    ],
)
def test_a_parquet_file_that_cannot_be_read(tmp_path, capsys, flags, end, cause):
    assert clean(tmp_path, "a.parquet", parquet(pa.table({"id": [1], "text": [NOISY]}))[:end], *flags)[0] is None
    assert cause in capsys.readouterr().err


def test_each_row_of_parquet_is_indexed(files):
    files({"a.parquet": parquet(pa.table({"text": [NOISY, None, "In Toronto."]}))})
    update_index("a.db", "a.parquet", field="text")
    with Index("a.db") as index:
        assert [hit.line for hit in index.search("toronto").hits] == [3]


UNIT = "<MeasurementUnit>pixel</MeasurementUnit>"
OCR = '<OCRProcessing ID="o"><ocrProcessingStep/></OCRProcessing>'


def described(version, description, *texts):
    source = alto(*texts or [NOISY]).replace("ns-v4", f"ns-v{version}")
    return source.replace("<Layout>", f"<Description>{description}</Description><Layout>")


def prefixed(source):
    return re.sub(r"<(/?)", r"<\1x:", source).replace("xmlns=", "xmlns:x=")


@pytest.mark.parametrize(
    ("source", "place"),
    [
        (described(4, UNIT), "Description/Processing"),
        (described(3, UNIT + OCR), "Description/OCRProcessing/postProcessingStep"),
        (prefixed(described(4, UNIT + OCR)), "Description/Processing"),
        (page(NOISY), "Metadata/MetadataItem"),
        (prefixed(page(NOISY)), "Metadata/MetadataItem"),
        (described(3, UNIT), None),
        (alto(NOISY), None),
        (page(NOISY).replace("2019", "2013"), None),
        (page(MENDED), None),
    ],
    ids=range(9),
)
def test_the_step_is_recorded_where_the_schema_has_a_place_and_the_file_changes(tmp_path, source, place):
    data, log = clean(tmp_path, "a.xml", source.encode())
    assert undo(data.decode(), log) == source
    assert data.count(b"spellchan") >= 1 if place else data.decode() == source.replace("tbe", "the")
    if place:
        root = etree.fromstring(data)
        assert b"spellchan" in etree.tostring(root.find(place, {None: etree.QName(root).namespace}))


def test_a_second_step_gets_its_own_id(tmp_path):
    again = cleaned(tmp_path, "a.xml", described(4, UNIT)).replace('"the"', '"tbe"')
    assert re.findall('<Processing ID="(.*?)"', cleaned(tmp_path, "b.xml", again)) == ["spellchan_1", "spellchan_2"]


@pytest.mark.slow
@pytest.mark.parametrize("last", [NOISY, MENDED])
def test_the_step_is_recorded_when_only_a_late_block_changes(tmp_path, last):
    clean_page = re.search("<Page.*</Page>", alto(MENDED))[0]
    source = described(4, UNIT, last).replace("<Layout>", "<Layout>" + clean_page * 1500)
    assert ("spellchan" in cleaned(tmp_path, "a.xml", source)) == (last == NOISY)


@pytest.mark.parametrize("indent", [None, 2])
@pytest.mark.parametrize(
    "answer",
    [
        {"DocumentMetadata": {"Pages": 1}, "Blocks": [{"BlockType": "WORD", "Text": "tbe"}]},
        {"responses": [{"textAnnotations": [{"description": "tbe"}]}]},
        {"status": "succeeded", "analyzeResult": {"content": "tbe"}},
        {"input_path": "a.png", "rec_texts": ["tbe"]},
        [[[[1, 2], [3, 2], [3, 4], [1, 4]], "tbe", 0.9]],
    ],
    ids=["textract", "vision", "azure", "paddle", "easyocr"],
)
def test_an_engines_json_is_told_what_to_export(tmp_path, capsys, answer, indent):
    assert clean(tmp_path, "a.json", json.dumps(answer, indent=indent).encode())[0] is None
    assert "export hOCR, ALTO, PAGE" in capsys.readouterr().err


def test_records_with_boxes_are_still_records(tmp_path):
    record = json.dumps({"text": NOISY, "bbox": [1, 2, 3, 4]})
    assert cleaned(tmp_path, "a.json", record, "--field=text") == record.replace("tbe", "the")
