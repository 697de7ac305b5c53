import base64
import io
import json
import re
from pathlib import Path

import pytest
from layouts import alto, hocr, page, tsv
from pdfs import document, lines
from PIL import Image
from playwright.sync_api import expect

from spellchan.batch import report

pytestmark = pytest.mark.slow

TEXT = "It was in tbe house in the rnorning.\nIt was in tbe garden of the govern ment.\nHe was by tbe door."
PHONE = {"viewport": {"width": 340, "height": 640}, "has_touch": True, "is_mobile": True}


@pytest.fixture
def review(browser, clean_in):
    """Clean the folder `in`, and open the report."""
    contexts, faults = [], []

    def review(*flags, **device):
        assert clean_in("--report=report.html", *flags)[0] == 0
        contexts.append(browser.new_context(**device))
        tab, address = contexts[-1].new_page(), Path("report.html").resolve().as_uri()
        tab.on("pageerror", lambda error: faults.append(error))
        tab.on("request", lambda request: request.url.startswith((address, "data:", "blob:")) or faults.append(request))
        tab.goto(address)
        return tab

    yield review
    for context in contexts:
        context.close()
    assert faults == []


def press(tab, *keys):
    for key in keys:
        tab.keyboard.press(key)


def find(tab, text):
    tab.fill("#search", text)
    tab.press("#search", "Enter")


def saved(tab):
    with tab.expect_download() as download:
        tab.click("#save")
    download.value.save_as("decisions.jsonl")
    return "--decisions=decisions.jsonl"


def data():
    return json.loads(re.search('id="data">(.*?)</script>', Path("report.html").read_text("utf-8"))[1])


def test_a_review_by_keyboard_is_followed_by_the_next_run(files, review):
    files({"in/a.txt": TEXT})
    tab = review()
    expect(tab.locator("#rows li")).to_have_count(3)
    find(tab, "tbe")
    press(tab, "ArrowRight", "j", "r")
    rejected = tab.locator("li.rejected .after").text_content()[:6]
    press(tab, "ArrowLeft", "a")
    expect(tab.locator(".verdict")).to_have_text("1 rejected, 2 accepted")
    find(tab, "rnorning")
    press(tab, "e", *"sea", "Enter")
    tab = review(saved(tab))
    mended = TEXT.replace("rnorning", "sea").replace("govern ment", "government").replace("tbe", "the")
    assert Path("out/a.txt").read_text() == mended.replace(f"the{rejected}", f"tbe{rejected}")
    expect(tab.locator("li.changed .change")).to_have_text("rnorning → sea your word")
    find(tab, "tbe")
    press(tab, "a")
    review(saved(tab))
    assert Path("out/a.txt").read_text() == mended


def test_decisions_filters_and_the_place_survive_a_reload_and_reach_another_tab(files, review):
    files({"in/a.txt": TEXT})
    tab = review()
    other = tab.context.new_page()
    other.goto(tab.url)
    tab.select_option("#order", "count")
    tab.click("h1")
    press(tab, "r", "a")
    tab.reload()
    expect(tab.locator("#rows li")).to_have_class(["rejected", "accepted", "undecided current"])
    expect(other.locator("#progress")).to_contain_text("4 decided")


def test_undo_escape_and_another_layout(files, review):
    files({"in/a.txt": TEXT})
    tab = review()
    press(tab, "r", "u", "e", "x", "Escape")
    expect(tab.locator("#rows li")).to_have_class(["undecided current", "undecided", "undecided"])
    tab.dispatch_event("body", "keydown", {"key": "к", "code": "KeyR"})
    expect(tab.locator("#rows li").first).to_have_class("rejected")


def test_filters(files, review):
    files({"in/a.txt": TEXT + " He bad gone along the j road."})
    tab = review()
    confidences = [record["confidence"] for _, record, _ in data()]
    assert confidences == sorted(confidences)
    tab.select_option("#kind", "merge")
    expect(tab.locator("#rows del")).to_have_text(["govern ment"])
    tab.select_option("#kind", "")
    tab.select_option("#confidence", "0.99")
    below = sum(one < 0.99 for one in confidences)
    assert 0 < below < len(confidences)
    expect(tab.locator("#progress")).to_contain_text(f"Showing {below} edit")
    tab.select_option("#status", "rejected")
    expect(tab.locator("#shown")).to_have_text("No edits")
    tab.click("h1")
    press(tab, "a", "u", "e", "ArrowRight")


def test_a_files_text_stays_text(files, review):
    files({"in/<b>.txt": "It was in tbe </script><img src=x onerror=alert(1)> $data <!-- house."})
    tab = review()
    expect(tab.locator(".after")).to_contain_text("</script><img src=x")
    expect(tab.locator(".place")).to_contain_text("<b>.txt, line 1")


def test_a_browser_without_storage_gets_a_warning(files, review):
    files({"in/a.txt": TEXT})
    tab = review()
    tab.evaluate("() => { Storage.prototype.setItem = () => { throw new Error('full'); }; }")
    press(tab, "r")
    expect(tab.locator("#warning")).to_be_visible()
    expect(tab.locator("li.rejected")).to_have_count(1)


def test_twenty_thousand_edits(files, review):
    files({f"in/{number}.txt": f"{TEXT}\n\n" * 1000 for number in range(4)})
    tab = review()
    expect(tab.locator("#progress")).to_contain_text("20,000 edits in 3 groups")
    find(tab, "tbe")
    press(tab, "ArrowRight", *["ArrowDown"] * 60, "a")
    expect(tab.locator("#shown")).to_have_text("51 to 100 of 12001")
    press(tab, "ArrowLeft", "r")
    tab.reload()
    expect(tab.locator(".verdict")).to_contain_text("11,999 rejected")
    review(saved(tab))
    assert sum(path.read_text().count("tbe") for path in Path("out").glob("*.txt")) == 11_999


def test_a_phone(files, review):
    files({"in/" + "long" * 30 + ".xml": alto(TEXT, tbe='ID="w1"')})
    Image.new("L", (900, 900)).save("in/" + "long" * 30 + ".png")
    tab = review(**PHONE)
    row = tab.locator("li", has_text="tbe →")
    expect(row.locator(".place")).to_contain_text(re.compile(r"page 1, line \d, w1"))
    expect(row.locator("img")).to_be_visible()
    row.get_by_text("Other word").tap()
    row.locator("input").fill("that")
    assert tab.evaluate("document.documentElement.scrollWidth") <= 340
    for box in (button.bounding_box() for button in row.locator("button:visible").all()):
        assert box["height"] >= 44 and 0 <= box["x"] <= 340 - box["width"]
    row.get_by_text("Use").tap()
    review(saved(tab))
    assert next(Path("out").glob("*.xml")).read_text().count('"that"') == 3


def test_past_the_limit_the_least_confident_undecided_edits_are_shown(files, clean_in, monkeypatch):
    monkeypatch.setattr(report, "MOST_EDITS", 2)
    files({"in/a.txt": TEXT})
    clean_in("--report=report.html")
    first = [record for _, record, _ in data()]
    assert "This page has the 2 least confident" in Path("report.html").read_text("utf-8")
    Path("decisions.jsonl").write_text("\n".join(map(json.dumps, first)))
    clean_in("--report=report.html", "--decisions=decisions.jsonl")
    for _, record, _ in data():
        assert "accept" not in record and record["confidence"] >= first[-1]["confidence"]


ONE = "It was in tbe house."


def marked(size=900, scale=1):
    """A white page, black where `tbe` is."""
    image = Image.new("L", (size * scale,) * 2, "white")
    image.paste(0, (100 * scale, 0, 130 * scale, 20 * scale))
    return image


def shows_the_mark(index=0):
    encoded, left, right = data()[index][2]
    image = Image.open(io.BytesIO(base64.b64decode(encoded))).convert("L")
    row = [image.getpixel((x, image.height // 2)) < 128 for x in range(image.width)]
    return (row.index(True), sum(row)) == pytest.approx((left * len(row), (right - left) * len(row)), abs=2)


@pytest.mark.parametrize(
    ("name", "source", "image", "size"),
    [
        ("p.hocr", hocr(ONE), "p.tif", (900, 2)),
        ("p.tsv", tsv(ONE), "p.png", (900, 1)),
        ("alto/p.alto.xml", alto(ONE, on_page='WIDTH="900" HEIGHT="900"'), "images/p.jp2", (900, 3)),
        ("page/p.xml", page(ONE), "scan.png", (1500, 1)),
    ],
    ids=["hocr", "tsv", "alto", "page"],
)
def test_the_picture_is_of_the_word(files, clean_in, name, source, image, size):
    files({f"in/{name}": source, f"in/{image}": ""})
    marked(*size).save(f"in/{image}")
    assert clean_in("--report=report.html")[0] == 0
    assert shows_the_mark()


def test_pictures_from_a_pdf_and_from_the_frames_of_a_tiff(files, clean_in):
    files({"in/p.tsv": tsv("All is well.", ONE)})
    Image.new("L", (900, 900), "white").save("in/p.tif", save_all=True, append_images=[marked()])
    document("", "80 140 18 30 re f " + lines(ONE)).save("in/q.pdf")
    clean_in("--report=report.html")
    assert shows_the_mark(0) and shows_the_mark(1)


@pytest.mark.parametrize("turn", ["0 1 -1 0 300 0", "-1 0 0 -1 400 200", "0.94 0.342 -0.342 0.94 100 -40"])
def test_the_picture_of_a_slanted_word_is_level(files, clean_in, turn):
    Path("in").mkdir()
    document(f"{turn} cm 80 140 18 30 re f {lines(ONE)}").save("in/q.pdf")
    clean_in("--report=report.html")
    assert shows_the_mark()


def test_an_image_far_from_the_file_is_never_opened(files, clean_in, tmp_path):
    marked(1500).save("secret.png")
    for name in ("../../secret.png", tmp_path / "secret.png"):
        files({"deep/in/p.xml": page(ONE).replace("scan.png", str(name))})
        clean_in("deep/in", "--report=report.html")
        assert data()[0][2] is None


@pytest.mark.parametrize("write", [lambda path: Path(path).write_text("no"), Image.new("L", (900, 400)).save])
def test_an_unusable_image_is_a_notice(files, clean_in, write):
    files({"in/p.hocr": hocr(ONE)})
    write("in/p.png")
    status, message = clean_in("--report=report.html")
    assert (status, data()[0][2], "the report lacks some pictures" in message) == (0, None, True)
