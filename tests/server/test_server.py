import json
import socket
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import language_tool_python
import pytest
from starlette.testclient import TestClient

from spellchan import Corrector
from spellchan.documents import check_text
from spellchan.server.app import create_app
from spellchan.server.service import ServerConfig

pytestmark = pytest.mark.slow

NOISY, CLEAN = "I got a leter form my bank.", "I got a letter from my bank."
JSON = {"Content-Type": "application/json"}


def connect(client):
    return socket.create_connection((client.base_url.host, client.base_url.port), timeout=60)


def test_german_and_french_are_served_and_told_apart(server, serve):
    texts = ["Diese Funktoin gibt einen Wert zurück.", "Il faut lire l'exmple suivant."]
    meant = ["Diese Funktion gibt einen Wert zurück.", "Il faut lire l'exemple suivant."]
    results = server.post("/v1/correct", json={"texts": texts, "lang": "auto"}).json()["results"]
    assert [result["corrected"] for result in results] == meant
    (match,) = server.post("/v2/check", data={"text": texts[0], "language": "de-CH"}).json()["matches"]
    assert match["replacements"][0]["value"] == "Funktion"
    with serve("--lang", "auto") as client:
        assert client.post("/v1/correct", json={"text": texts[1]}).json()["corrected"] == meant[1]


def as_served(result):
    return result.to_dict() | {"unknown_spans": [[word.start, word.end] for word in result.unknown]}


def test_results_are_those_of_the_python_api(server, corrector):
    assert server.base_url.host == "127.0.0.1"
    assert server.post("/v1/correct", json={"text": NOISY}).json() == as_served(corrector.check(NOISY))
    results = server.post("/v1/correct", json={"texts": [NOISY, "", "🙂 qzxwvk"], "lang": "en"}).json()["results"]
    assert [(result["corrected"], result["unknown"]) for result in results] == [
        (CLEAN, []),
        ("", []),
        ("🙂 qzxwvk", ["qzxwvk"]),
    ]
    assert server.get("/v1/suggest", params={"word": "recieve", "top": 1}).json()["suggestions"][0]["text"] == "receive"


@pytest.mark.parametrize(
    ("syntax", "text"),
    [
        ("html", "<script>if (recieve ) go();</script><p class='a recieve'>I got a <b>l</b>eter &#xD800;qzxwvk.</p>"),
        ("latex", "I got a \\emph{leter} today. % we recieve it"),
        ("markdown", "I got a *leter* today.\n\n    we recieve it\n"),
        ("rst", "A leter\n=======\n\n.. we recieve it\n"),
        ("subtitles", "1\n00:00:01,000 --> 00:00:03,500\n<font color=recieve>I got a leter today.\n"),
        ("text", "I got a leter today.\nWe recieve it. # spellchan: ignore-line\n"),
    ],
)
def test_with_a_syntax_the_result_is_that_of_check_text(server, corrector, syntax, text):
    expected = as_served(check_text(corrector, text, syntax=syntax))
    assert "recieve" in expected["corrected"] and "etter" in expected["corrected"]
    assert server.post("/v1/correct", json={"text": text, "syntax": syntax}).json() == expected
    several = server.post("/v1/correct", json={"texts": [text, ""], "syntax": syntax}).json()["results"]
    assert several == [expected, {"corrected": "", "edits": [], "unknown": [], "unknown_spans": []}]


def test_without_a_syntax_all_of_a_text_is_prose(server, corrector):
    text = "# A title\n\n    We recieve it. <!-- spellchan: ignore-line -->\n"
    assert server.post("/v1/correct", json={"text": text}).json()["corrected"] == text.replace("recieve", "receive")


def test_an_edit_that_would_break_a_document_is_left_out(server):
    text = "# The adress\n\nSee [above](#the-adress). I got a leter.\n"
    reply = server.post("/v1/correct", json={"text": text, "syntax": "markdown"}).json()
    assert reply["corrected"] == text.replace("leter", "letter")


def test_options_hold_for_one_request_only(server):
    def corrected(text=NOISY, **options):
        return server.post("/v1/correct", json={"text": text, **options}).json()["corrected"]

    assert "leter" in corrected(words=["leter"])
    assert corrected(min_confidence=1) == NOISY
    assert corrected("Tlie end", channel="ocr") == "The end"
    assert corrected() == CLEAN


@pytest.mark.parametrize(
    ("body", "cause"),
    [
        (b'{"text": ', "not valid JSON"),
        (b'{"text": "\xff"}', "not valid JSON"),
        (b"[" * 100_000, "not valid JSON"),
        (b'{"text": "\\ud800"}', "lone surrogate"),
        (b'{"texts": ["a", "\\udfff"]}', "texts.1 holds a lone surrogate"),
        (b'{"text": "a", "words": ["\\ud800"]}', "lone surrogate"),
        (b'{"text": "a", "\\ud800": 1}', "surrogate"),
        (b'{"text": "a", "colour": 1}', "unknown option 'colour'"),
        (b'{"text": "a", "lang": "models/en"}', "unknown language"),
        (b'{"text": "a", "channel": "tests/fixtures/channel-v1.json"}', "channel"),
        (b'{"text": "a", "min_confidence": NaN}', "min_confidence"),
        (b'{"text": "a", "syntax": "docx"}', "syntax"),
        (b'{"text": "a", "texts": []}', "either"),
        (b"[]", "JSON object"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_bad_request_gets_a_4xx_with_its_cause(server, body, cause):
    response = server.post("/v1/correct", content=body, headers=JSON)
    assert response.status_code in (400, 422)
    assert cause in response.json()["detail"]


@pytest.mark.parametrize(
    "rest",
    [b"Content-Length: 9999999\r\n\r\n", b"Transfer-Encoding: chunked\r\n\r\n100001\r\n" + b"a" * 0x100001 + b"\r\n"],
    ids=["declared", "chunked"],
)
def test_a_large_body_is_refused_before_its_end(server, rest):
    with connect(server) as connection:
        connection.sendall(b"POST /v1/correct HTTP/1.1\r\nHost: x\r\n" + rest)
        assert connection.recv(12) == b"HTTP/1.1 413"


def test_a_long_request_does_not_hold_up_short_ones(monkeypatch):
    started, released, check = threading.Event(), threading.Event(), Corrector.check_many

    def held_check(self, texts):
        if len(texts[0]) > 100_000:
            started.set()
            assert released.wait(60)
        return check(self, texts)

    monkeypatch.setattr(Corrector, "check_many", held_check)
    with TestClient(create_app(ServerConfig())) as client, ThreadPoolExecutor(1) as pool:
        long = pool.submit(client.post, "/v1/correct", json={"text": "word " * 30_000})
        assert started.wait(60)
        assert client.get("/healthz").status_code == 200
        assert client.post("/v1/correct", json={"text": NOISY * 50}).status_code == 200
        released.set()
        assert long.result().status_code == 200


@pytest.mark.parametrize("workers", ["1", "2"])
@pytest.mark.posix
def test_sigterm_finishes_requests_in_flight_and_no_text_is_logged(serve, workers):
    body = json.dumps({"text": NOISY}).encode()
    with serve("--workers", workers) as client, connect(client) as connection:
        client.get("/v1/suggest?word=leter")
        head = f"POST /v1/correct HTTP/1.1\r\nHost: x\r\nExpect: 100-continue\r\nContent-Length: {len(body)}\r\n"
        connection.sendall(head.encode() + b"Content-Type: application/json\r\n\r\n")
        assert b"100 Continue" in connection.recv(99)
        client.process.terminate()
        with pytest.raises(subprocess.TimeoutExpired):
            client.process.wait(1)
        connection.sendall(body)
        assert CLEAN.encode() in connection.makefile("rb").read()
        assert "leter" not in client.process.stdout.read()
        assert client.process.wait() == 0


def test_cross_origin_access_and_the_body_limit_are_options(server, serve):
    origin = {"Origin": "https://app.example"}
    assert "access-control-allow-origin" not in server.get("/healthz", headers=origin).headers
    with serve("--allow-origin", origin["Origin"], "--max-body", "20") as client:
        assert client.get("/healthz", headers=origin).headers["access-control-allow-origin"] == origin["Origin"]
        assert client.post("/v1/correct", json={"text": NOISY}).status_code == 413


def test_a_port_in_use_is_explained(server, run):
    done = run("serve", "--port", server.base_url.port)
    assert (done.returncode, len(done.stderr.splitlines())) == (2, 1)
    assert "--port" in done.stderr


def test_schemathesis_finds_no_fault(server, tmp_path):
    pytest.importorskip("schemathesis")
    checks = "not_a_server_error,status_code_conformance,content_type_conformance,response_schema_conformance"
    command = [sys.executable, "-m", "schemathesis.cli", "run", str(server.base_url.join("/openapi.json"))]
    done = subprocess.run(
        [*command, "--seed=1", "--max-examples=20", f"--checks={checks}"], capture_output=True, text=True, cwd=tmp_path
    )
    assert done.returncode == 0, done.stdout
    assert "generated" in done.stdout


def test_the_real_languagetool_client_works_on_text_with_emoji(server):
    text = "🙂🙂 I got a leter form my bank 👩‍👩‍👧 and a recieve."
    with language_tool_python.LanguageTool("en-GB", remote_server=str(server.base_url)) as tool:
        assert tool.correct(text) == "🙂🙂 I got a letter from my bank 👩‍👩‍👧 and a receive."
        tool.disable_spellchecking()
        assert tool.check(text) == []


def test_languagetool_offsets_count_utf16_units_and_markup(server):
    parts = [
        {"text": "🙂 A "},
        {"markup": "<b title='teh 🙂'>"},
        {"text": "leter"},
        {"markup": "</b><p>", "interpretAs": "\n\n"},
    ]
    parts += [{"text": "We rec"}, {"markup": "<i>"}, {"text": "ieve teh mail."}]
    answer = server.post(
        "/v2/check",
        data={"data": json.dumps({"annotation": parts}), "language": "auto", "preferredVariants": "de-DE,en-GB"},
    ).json()
    whole = "".join(part.get("text", part.get("markup")) for part in parts).encode("utf-16-le")
    marked = [
        whole[2 * match["offset"] : 2 * (match["offset"] + match["length"])].decode("utf-16-le")
        for match in answer["matches"]
    ]
    assert marked == ["leter", "teh"]
    assert answer["language"]["code"] == "en-GB"
    assert {"name": "English (GB)", "code": "en", "longCode": "en-GB"} in server.get("/v2/languages").json()


@pytest.mark.parametrize(
    "form",
    [
        {"text": "a"},
        {"text": "a", "language": "xx"},
        {"language": "en"},
        {"data": "[1]", "language": "en"},
        {"data": '{"text": "\\ud800"}', "language": "en"},
    ],
)
def test_languagetool_errors_are_plain_400s(server, form):
    response = server.post("/v2/check", data=form)
    assert (response.status_code, response.text[:6]) == (400, "Error:")
