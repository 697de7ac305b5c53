import pytest
from cleaning import clean, cleaned

TEXT = "We came to the house in the rnorning and found the door open."


def assert_corrected(tmp_path, name, source):
    assert cleaned(tmp_path, name, source, "--field=text") == source.replace("rnorning", "morning")


@pytest.mark.parametrize(
    "rows",
    [
        f'1\t"{TEXT}\n2\t{TEXT}" he said.\n3\t"Stop," she said. {TEXT}\n',
        f'1\t"{TEXT}\n2\t{TEXT}"\n',
        f'"1\t{TEXT}\n2\t"{TEXT}\n',
        f'1\t"He said ""no"".\n{TEXT}"\n2\t"a\tb. {TEXT}"\n',
    ],
    ids=["quotation", "closed at a row's end", "never closed", "from a spreadsheet"],
)
def test_quotes_in_tsv(tmp_path, rows):
    assert_corrected(tmp_path, "a.tsv", f"id\ttext\n{rows}")


@pytest.mark.parametrize(
    "rows", [f'1,"It said \\"Go, now\\". {TEXT}"\n', f'"C:\\",{TEXT}\n2,"{TEXT}"\n', f'1,"Stop" she said. {TEXT}\n']
)
def test_quotes_in_csv(tmp_path, rows):
    assert_corrected(tmp_path, "a.csv", f"id,text\n{rows}")


@pytest.mark.parametrize(
    "rows", ['1,"Early,a\n2,"Late, at home",b\n', '1,"Early,a\n2,Late,b"\n', '1,"Early,a\n2,Late,b\n']
)
def test_a_stray_quote_is_refused_with_its_line(tmp_path, capfd, rows):
    assert clean(tmp_path, "a.csv", f"id,title,text\n0,Zero,z\n{rows}".encode(), "--field=text")[0] is None
    assert "line 3: a quoted cell" in capfd.readouterr().err


@pytest.mark.parametrize("row", [f"1,Yes, {TEXT}", TEXT])
def test_a_row_with_the_wrong_number_of_cells_is_reported(tmp_path, capfd, row):
    cleaned(tmp_path, "a.csv", f"id,text\n{row}\n", "--field=text")
    assert "without the header's 2 cells" in capfd.readouterr().err


@pytest.mark.parametrize("start", ["@reader ", "@ann_b: ", "-", "- ", "+1 ", "-Yes! ", "so - "])
def test_prose_may_start_like_a_formula(tmp_path, start):
    assert_corrected(tmp_path, "a.csv", f"id,text\n1,{start}{TEXT}\n")


@pytest.mark.parametrize(
    "formula",
    [
        "=tbe house",
        '+IF(A2;"in tbe house";0)',
        '-A1&" in tbe house"',
        "@SUM(tbe house)",
        "+tbe",
        "+cmd|' tbe house'!A0",
    ],
)
def test_a_formula_is_unchanged(tmp_path, formula):
    source = f"id\ttext\n1\t{formula}\n"
    assert cleaned(tmp_path, "a.tsv", source, "--field=text") == source


@pytest.mark.parametrize(
    ("cell", "forced"), [("total is here", "total\t=A1"), ("-sum it now", "sum\tSUM(A1)"), ("x y", "x\t@a")]
)
def test_no_edit_makes_a_formula(tmp_path, cell, forced):
    (tmp_path / "words").write_text(forced)
    source = f"id,text\n1,{cell}\n"
    assert cleaned(tmp_path, "a.csv", source, "--field=text", "--words", str(tmp_path / "words")) == source
