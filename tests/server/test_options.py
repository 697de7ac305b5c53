import pytest
from fastapi.testclient import TestClient

from spellchan.server.app import create_app
from spellchan.server.service import ServerConfig

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def post():
    client = TestClient(create_app(ServerConfig()))
    return lambda **body: client.post("/v1/correct", json=body).json()


@pytest.mark.parametrize("syntax", [None, "markdown"])
def test_null_passes_through(post, syntax):
    results = post(texts=[None, "A leter.", ""], syntax=syntax)["results"]
    assert [result and result["corrected"] for result in results] == [None, "A letter.", ""]


@pytest.mark.parametrize("syntax", [None, "markdown", "html", "rst"])
def test_protect_counts_code_points_of_the_text_as_sent(post, syntax):
    text = "🙂 <b>I</b> *do* recieve it, and I recieve more."
    mended = post(text=text, syntax=syntax, protect=[[16, 23]])["corrected"]
    assert mended == text.replace("recieve more", "receive more")


@pytest.mark.parametrize(
    ("body", "cause"),
    [
        ({"text": "abc", "protect": [[2, 9]]}, "no span of the text"),
        ({"text": "abc", "protect": [[2, 1]]}, "no span of the text"),
        ({"text": "abc", "protect": [1, 2]}, "each as [start, end]"),
        ({"texts": ["abc"], "protect": [[1, 2]]}, "not with texts"),
    ],
)
def test_a_wrong_span_is_refused(post, body, cause):
    assert cause in post(**body)["detail"]


def test_informal_holds_for_its_own_request(post):
    assert [post(text="thx a lot", informal=on)["corrected"][:4] for on in (True, None, False)] == [
        "than",
        "thx ",
        "thx ",
    ]


def test_a_request_may_name_a_variety(post):
    mended = [post(text="It has a red color.", lang=lang)["corrected"] for lang in ("en-GB", "en")]
    assert mended == ["It has a red colour.", "It has a red color."]


def test_unknown_words_have_their_places(post):
    result = post(text="🙂 *The* qzxwvk met a qzxwvk.", syntax="markdown")
    assert (result["unknown"], result["unknown_spans"]) == (["qzxwvk"] * 2, [[8, 14], [21, 27]])


def test_the_languages_are_given_on_request(post):
    english = "I got a letter from my bank on Monday, and I have to answer it before the end of the week."
    german = "Ich habe gestern einen Brief von meiner Bank bekommen."
    text = f"{english}\n\n{german}"
    found = [(text[one["start"] : one["end"]], one["language"]) for one in post(text=text, identify=True)["paragraphs"]]
    assert (found, "paragraphs" in post(text=text)) == ([(english, "en"), (german, "de")], False)


def test_every_worker_learns_from_the_catalogue(serve, tmp_path):
    (tmp_path / "titles.txt").write_text("Adidas running shoes\nOak desk lamp\n")
    with serve("--learn-from", str(tmp_path), "--workers=2") as client:
        for more in ({}, {"lang": "auto"}, {"syntax": "text"}, {"words": ["Zorblax"]}, {"lang": "de"}):
            assert client.post("/v1/correct", json={"text": "addidas", **more}).json()["corrected"].lower() == "adidas"
        (match,) = client.post("/v2/check", data={"text": "oak desk lamb", "language": "en"}).json()["matches"]
        assert match["replacements"][0]["value"] == "lamp"
