"""What LanguageTool's real clients send and read."""

import json
import os
import shutil
import socket
import subprocess
from urllib.parse import urlencode

import pytest

pytestmark = pytest.mark.slow

TYPO = "“Good” — I got a leter today."
FORM = urlencode({"text": TYPO, "language": "en-US"})
JAVA = """
import java.net.URI;
import java.net.http.*;

class Check {
    public static void main(String[] given) throws Exception {
        var request = HttpRequest.newBuilder(URI.create(given[0])).POST(HttpRequest.BodyPublishers.ofString(given[1]));
        var client = HttpClient.newHttpClient();
        for (int i = 0; i < 2; i++)
            System.out.println(client.send(request.build(), HttpResponse.BodyHandlers.ofString()).body());
    }
}
"""


def replacements(reply):
    return [match["replacements"][0]["value"] for match in reply["matches"]]


def check(server, text, language="en-US", **fields):
    return server.post("/v2/check", data={"text": text, "language": language, **fields}).json()


def sent(server, data):
    connection = socket.create_connection((server.base_url.host, server.base_url.port), timeout=60)
    connection.sendall(data.encode())
    return connection


def head(length):
    return f"POST /v2/check HTTP/1.1\r\nHost: x\r\nContent-Length: {length}\r\n\r\n"


@pytest.mark.parametrize(
    "request_options",
    [
        {
            "content": FORM,
            "headers": {"Connection": "Upgrade, HTTP2-Settings", "Upgrade": "h2c", "HTTP2-Settings": "AAMAAABk"},
        },
        {"content": FORM, "headers": {"Content-Type": "application/json"}},
        {"content": f"language=en&text={TYPO}"},
        {"files": {"text": (None, TYPO), "language": (None, "en")}},
    ],
    ids=["h2c", "mislabelled", "not percent-encoded", "multipart"],
)
def test_any_body_is_a_form(server, request_options):
    reply = server.post("/v2/check", **request_options).json()
    assert (replacements(reply), reply["matches"][0]["offset"]) == (["letter"], TYPO.index("leter"))


def test_a_body_that_is_no_utf8_is_refused(server):
    assert "UTF-8" in server.post("/v2/check", content="language=en&text=caf%E9").text


@pytest.mark.skipif(not shutil.which("javac"), reason="needs a JDK")
def test_javas_own_client(server, tmp_path):
    (tmp_path / "Check.java").write_text(JAVA)
    command = ["java", tmp_path / "Check.java", str(server.base_url.join("/v2/check")), FORM]
    replies = subprocess.run(command, capture_output=True, check=True).stdout.decode(errors="replace").splitlines()
    assert [replacements(json.loads(reply)) for reply in replies] == [["letter"]] * 2


@pytest.mark.skipif("REAL_TOOLS" not in os.environ, reason="needs the tools that .ci/run installs")
def test_pylanguagetool(server):
    command = [
        f"{os.environ['REAL_TOOLS']}/bin/pylanguagetool",
        "--no-color",
        "--api-url",
        str(server.base_url.join("/v2/")),
    ]
    done = subprocess.run(command, input="I got a leter today.", capture_output=True, text=True)
    assert "English" in done.stdout and "I got a letter today." in done.stdout, done.stderr


def test_a_client_that_half_closes_gets_the_reply(server):
    body = FORM + "&padding=&text=" + "It+was+late.+" * 500 + "A+leter."
    with sent(server, head(len(body)) + body) as connection:
        connection.shutdown(socket.SHUT_WR)
        assert replacements(json.loads(connection.makefile("rb").read().partition(b"\r\n\r\n")[2])) == ["letter"]


def test_half_a_request_times_out(server):
    halves = [sent(server, part) for part in (head(99) + "text=", "POST /v2/ch", "")]
    assert [connection.makefile("rb").read()[:12] for connection in halves] == [b"HTTP/1.1 408", b"HTTP/1.1 408", b""]
    for connection in halves:
        connection.close()


@pytest.mark.posix
def test_half_a_request_does_not_delay_shutdown(serve):
    with serve() as client, sent(client, head(99)) as connection:
        client.get("/healthz")
        client.process.terminate()
        assert connection.recv(12) == b"HTTP/1.1 408"
        assert (client.process.wait(60), client.process.stdout.read()) == (0, "")


def test_a_text_of_the_stated_length_fits_in_any_script(server):
    longest = int(server.post("/v2/maxtextlength", content=b"\0").text)
    assert server.post("/v2/configinfo", content="language=en").json()["parameter"] == {"maxTextLength": longest}
    assert check(server, "—" * longest)["matches"] == []


def test_a_client_that_asks_for_each_mode_in_turn_gets_a_match_once(server):
    assert [len(check(server, TYPO, mode=mode)["matches"]) for mode in ("allButTextLevelOnly", "textLevelOnly")] == [
        1,
        0,
    ]


def test_speller_rule_ids(server, serve):
    def ids(client, **fields):
        text = "I got a leter form my bank about a zxqvbrunkle."
        return [match["rule"]["id"] for match in check(client, text, **fields)["matches"]]

    released = ["SPELLCHAN_SPELLING", "SPELLCHAN_CONTEXT", "SPELLCHAN_UNKNOWN_WORD"]
    new = ["SPELLCHAN_SPELLING_RULE", "SPELLCHAN_CONTEXT", "SPELLCHAN_SPELLER_RULE"]
    with serve("--speller-rule-ids") as other:
        for client, expected in ((server, released), (other, new)):
            assert ids(client) == [rule["ruleId"] for rule in client.get("/v2/configinfo").json()["rules"]] == expected
            assert ids(client, disabledRules=f"{released[0]},{new[2]}") == ["SPELLCHAN_CONTEXT"]


@pytest.mark.parametrize(
    ("text", "code", "found"),
    [
        ("I got a leter today.", "en-US", ["letter"]),
        ("recieve", "en-US", ["receive"]),
        ("", "en-US", []),
        ("Погода была прекрастная.", "ru-RU", ["прекрасная"]),
        ("Погода була чудова, і ми довго гуляли.", "uk", []),
        ("Das Wetter war gestern schreklich.", "de-DE", ["schrecklich"]),
        ("Het weer was gisteren heerlyk en we gingen wandelen.", "nl", []),
    ],
)
def test_auto_corrects_only_a_language_that_is_served(server, text, code, found):
    reply = check(server, text, "auto")
    detected = reply["language"]["detectedLanguage"]
    assert (detected["code"], replacements(reply)) == (code, found)
    assert 0 <= detected["confidence"] <= 1


def test_the_private_network_is_open_only_to_allowed_origins(serve):
    asking = {"Access-Control-Request-Method": "POST", "Access-Control-Request-Private-Network": "true"}
    with serve("--allow-origin", "https://app.example") as client:
        replies = [
            client.options("/v2/check", headers=asking | {"Origin": f"https://{name}.example"})
            for name in ("app", "other")
        ]
    assert [reply.headers.get("access-control-allow-private-network") for reply in replies] == ["true", None]
