import json
import random
import re
import textwrap
from pathlib import Path

import jiwer
import pytest
from hypothesis import given
from hypothesis import strategies as st
from layouts import alto, hocr, page, tsv
from pdfs import document, lines

from spellchan.cli import main
from spellchan.evaluation import aligning

NOISY = "It was in tbe house of the govern ment in the rnorning,\nand the men walked along the raod to qqq town."
GOLD = "It was in the house of the\ngovernment in the morning, and the men\nwalked along the road to the town."


@pytest.fixture
def evaluate(files, capsys):
    def evaluate(*arguments, status=0):
        assert main(["evaluate", *arguments, "--json"]) == status
        printed = capsys.readouterr()
        return json.loads(printed.out or "{}") | {"messages": printed.err}

    return evaluate


def rates(figures, when="before"):
    return figures[f"wer_{when}"], figures[f"cer_{when}"]


def jiwers(gold, other):
    """Ours compares words without case or punctuation, and takes any run of spaces for one."""
    words = (" ".join(re.findall(r"\w+(?:['-]\w+)*", text.lower())) for text in (gold, other))
    characters = (" ".join(text.split()) for text in (gold, other))
    return pytest.approx((100 * jiwer.wer(*words), 100 * jiwer.cer(*characters)), abs=0.02)


@pytest.mark.parametrize("make_gold", [str, page])
@pytest.mark.parametrize("make", [hocr, alto, page, tsv])
def test_markup_is_not_scored_and_scans_get_their_channel(files, evaluate, make, make_gold):
    files({"noisy": make(NOISY), "gold": make_gold(GOLD)})
    figures = evaluate("noisy", "gold")
    assert rates(figures) == jiwers(GOLD, NOISY)
    assert figures["correction"]["precision"] == 100 and figures["edits"] >= 3
    assert rates(evaluate("noisy", "gold", "--channel=ocr"), "after") == rates(figures, "after")


def test_a_pdf_records_and_a_document(files, evaluate):
    document(lines(NOISY)).save("noisy.pdf")
    files({"gold.jsonl": "\n".join(json.dumps({"text": line}) for line in GOLD.split("\n")), "out.md": f"**{GOLD}**"})
    figures = evaluate("noisy.pdf", "gold.jsonl", "--field=text", "--output=noisy.pdf")
    assert rates(figures) == rates(figures, "after") == jiwers(GOLD, NOISY)
    assert rates(evaluate("noisy.pdf", "out.md", "--output=out.md"), "after") == (0, 0)


def test_pages_regions_are_read_in_their_order(files, evaluate):
    first, second = (re.search("<TextRegion.*</TextRegion>", page(text), re.S)[0] for text in NOISY.split("\n"))
    order = '<RegionRefIndexed index="1" regionRef="r"/><RegionRefIndexed index="0" regionRef="q"/>'
    regions = f"<ReadingOrder><OrderedGroup>{order}</OrderedGroup></ReadingOrder>{second}" + first.replace('"r"', '"q"')
    files({"noisy.xml": page(NOISY.split("\n")[0]).replace(first, regions), "gold.txt": GOLD})
    figures = evaluate("noisy.xml", "gold.txt")
    assert rates(figures) == jiwers(GOLD, NOISY)
    assert figures["correction"]["precision"] == 100


def test_as_many_lines_need_not_be_the_same_lines(files, evaluate):
    files({"noisy.txt": NOISY, "gold.txt": GOLD.replace("\n", " ").replace("house ", "house\n")})
    assert rates(evaluate("noisy.txt", "gold.txt")) == jiwers(GOLD, NOISY)


def test_folders_are_paired_by_name_and_the_rest_is_named(files, evaluate, capsys):
    files({"ocr/v1/p1.alto.xml": alto(NOISY), "ocr/p.2.txt": GOLD, "ocr/p.3.txt": GOLD, "ocr/p.2.png": b"\x89PNG"})
    files({"gold/v1/p1.gt.txt": GOLD, "gold/p.2.xml": page(GOLD), "gold/p1.txt": GOLD})
    assert main(["clean", "ocr", "--out", "cleaned", "--no-adapt"]) == 0
    figures = evaluate("ocr", "gold", "--output=cleaned")
    assert [(file["file"], file["wer_before"] > 0) for file in figures["files"]] == [
        ("p.2.txt", False),
        ("v1/p1.alto.xml", True),
    ]
    assert rates(figures) == jiwers(f"{GOLD}{GOLD}".replace(".It", ". It")[:-1], f"{GOLD} {NOISY}"[:-1])
    assert rates(figures, "after") == rates(evaluate("ocr", "gold"), "after")
    assert "ocr/p.3.txt is not scored: gold has no file" in figures["messages"]
    assert "gold/p1.txt is not used" in figures["messages"]
    main(["evaluate", "ocr", "gold"])
    assert re.search(r"(?m)^ +42 +\d+\.\d\d%.*  all$", capsys.readouterr().out)


def test_each_file_has_its_own_channel_and_one_without_gold_text_is_not_scored(files, evaluate):
    files({"ocr/a.txt": NOISY, "ocr/b.xml": alto(NOISY), "ocr/c.txt": NOISY})
    files({"gold/a.txt": GOLD, "gold/b.txt": GOLD, "gold/c.txt": "\n"})
    figures = evaluate("ocr", "gold", status=2)
    assert [(file["file"], file["channel"]) for file in figures["files"]] == [("a.txt", "keyboard"), ("b.xml", "ocr")]
    assert "ocr/c.txt is not scored" in figures["messages"]


def test_an_unreadable_file_is_named_and_the_others_are_scored(files, evaluate):
    files({"ocr/a.txt": NOISY, "ocr/b.xml": alto(NOISY)[:-9], "gold/a.txt": GOLD, "gold/b.txt": GOLD})
    figures = evaluate("ocr", "gold", status=2)
    assert (len(figures["files"]), "ocr/b.xml is not well-formed" in figures["messages"]) == (1, True)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("a/p.xml", "name its gold version"),
        ("a", "name its gold version"),
        ("a b/q.txt", "only files or only folders"),
        ("a b", "no file in a has the name of one in b"),
        ("a/p.xml other.xml", "is markup, but not"),
        ("a/p.xml b/q.txt --report=b/q.txt", "is not a report"),
    ],
)
def test_what_cannot_be_scored(files, evaluate, arguments, cause):
    files({"a/p.xml": alto(NOISY), "b/q.txt": GOLD, "other.xml": '<?xml version="1.0"?><TEI>It was</TEI>'})
    assert cause in evaluate(*arguments.split(), status=2)["messages"]


def test_the_page_shows_the_three_texts(files, evaluate):
    files(
        {"<b>.txt": NOISY + " <script>", "gold.txt": GOLD, "out.txt": NOISY.replace("tbe", "the").replace("men", "hen")}
    )
    for _ in range(2):
        evaluate("<b>.txt", "gold.txt", "--output=out.txt", "--report=page.html")
    html = Path("page.html").read_text("utf-8")
    for shown in ("wrong>tbe<", "fixed>the<", "broken>hen<", "wrong>qqq<", "&lt;b&gt;.txt"):
        assert shown in html
    assert "<script" not in html and "<b>" not in html


@pytest.fixture(scope="module")
def book(fixtures):
    rng, words = random.Random(1), (fixtures / "prose.txt").read_text().split()
    return " ".join(" ".join(words[start : start + 7]) for start in rng.choices(range(len(words)), k=3500))


@pytest.mark.slow
@pytest.mark.parametrize("rate", [0.03, 0.4])
@pytest.mark.parametrize("lost", [0, 6000])
def test_a_long_text_has_jiwers_rates(files, evaluate, scanner, book, rate, lost):
    words = scanner.misspell(book, rate, random.Random(2)).split()
    noisy = " ".join(words[:3000] + words[3000 + lost :])
    files({"noisy.txt": textwrap.fill(noisy, 61, break_on_hyphens=False), "gold.txt": book})
    figures, wanted = evaluate("noisy.txt", "gold.txt", "--output=noisy.txt"), jiwers(book, noisy).expected
    assert rates(figures) == pytest.approx(wanted, rel=0.01)


def test_the_work_of_aligning_grows_linearly(monkeypatch, book):
    cells, align = [], aligning.Levenshtein.opcodes
    monkeypatch.setattr(aligning.Levenshtein, "opcodes", lambda a, b: cells.append(len(a) * len(b)) or align(a, b))

    def work(times):
        cells.clear()
        aligning.word_errors(book * times, book.replace(" the ", " tbe ") * times)
        return sum(cells)

    assert work(8) < 2.5 * work(4)


texts = st.lists(st.sampled_from(["a", "b", "cc", "中", "\n", ", ", "A b c d "]), max_size=80).map(" ".join)


@given(texts, texts, texts)
def test_the_rows_cover_the_texts_in_any_window(gold, noisy, output):
    with pytest.MonkeyPatch.context() as patch:
        for name, value in (("_WINDOW", 8), ("_WIDEST_WINDOW", 16), ("_LONGEST_ROW", 10)):
            patch.setattr(aligning, name, value)
        rows = list(aligning.aligned_spans(gold, noisy, output))
    for text, spans in zip((gold, noisy, output), zip(*rows, strict=True), strict=True):
        assert "".join(text[start:end] for start, end in spans) == text
    assert aligning.word_errors(gold, noisy) == aligning.row_errors(gold, noisy)
