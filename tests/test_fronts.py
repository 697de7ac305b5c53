"""Every front gives the same findings for a document. They differ only in whether they read a project's settings.

Each function below runs one front on a file, and gives the words that it would change, with their replacements.
"""

import json
import re
import subprocess
import sys
from pathlib import Path

import pytest
from starlette.testclient import TestClient

from scripts.benchmark.lsp_client import Client
from spellchan import Corrector
from spellchan.cli import main
from spellchan.documents import check_files, check_text
from spellchan.server.app import create_app
from spellchan.server.service import ServerConfig

pytestmark = pytest.mark.slow

SYNTAXES = {".html": "html", ".tex": "latex", ".txt": "text"}


def pairs(edits):
    return [(edit["original"], edit["replacement"]) for edit in edits]


def python_text(path, language, capfd):
    return pairs(
        check_text(Corrector.load(language), path.read_text("utf-8"), syntax=SYNTAXES[path.suffix]).to_dict()["edits"]
    )


def python_files(path, language, capfd):
    [(_, result)] = check_files(Corrector.load(language), path)
    return pairs(result.to_dict()["edits"])


def check_command(path, language, capfd):
    main(["check", "--json", f"--lang={language}", str(path)])
    return pairs(json.loads(capfd.readouterr().out)["edits"])


def correct_command(path, language, capfd):
    main(["correct", "--json", f"--lang={language}", f"--syntax={SYNTAXES[path.suffix]}", path.read_text("utf-8")])
    return pairs(json.loads(capfd.readouterr().out)["edits"])


def clean_command(path, language, capfd):
    main(["clean", str(path), "--out=out", "--channel=keyboard", f"--lang={language}", "--log=log"])
    return pairs(map(json.loads, Path("log").read_text().splitlines()))


def http_server(path, language, capfd):
    body = {"text": path.read_text("utf-8"), "syntax": SYNTAXES[path.suffix], "lang": language}
    return pairs(TestClient(create_app(ServerConfig())).post("/v1/correct", json=body).json()["edits"])


def language_server(path, language, capfd):
    client = Client(Path.cwd(), f"--lang={language}")
    try:
        diagnostics = client.open(path.absolute().as_uri(), path.read_text("utf-8"))
    finally:
        client.close()
    return [tuple(diagnostic["message"].split(" → ")) for diagnostic in diagnostics]


def ispell_pipe(path, language, capfd):
    command = [sys.executable, "-c", "import sys; from spellchan.cli.ispell import main; sys.exit(main())", "-a"]
    flags = ["-d", language, *{".html": ["-H"], ".tex": ["-t"]}.get(path.suffix, [])]
    done = subprocess.run([*command, *flags], input=b"^" + path.read_bytes(), capture_output=True, timeout=120)
    return re.findall(r"^& (\S+) \d+ \d+: ([^,\r\n]+)", done.stdout.decode(), re.MULTILINE)


READ_SETTINGS = [check_command, language_server, ispell_pipe]
FRONTS = [python_text, python_files, correct_command, clean_command, http_server, *READ_SETTINGS]

# Each is one line, which is all that the Ispell pipe sees at a time.
PAGE = (
    "<script>if (recieve ) go();</script><p class='a recieve'>I got a <b>leter</b> form my bank, and did not open it."
    '<p lang="de">Diese Funktoin gibt einen Wert zurück.<p lang="es">Es una funcion muy importante.'
)
ENGLISH = [("leter", "letter"), ("form", "from")]


@pytest.mark.parametrize("front", FRONTS)
@pytest.mark.parametrize(
    ("name", "text", "language", "expected"),
    [
        ("a.html", PAGE, "en", ENGLISH),
        ("a.html", PAGE, "auto", [*ENGLISH, ("Funktoin", "Funktion")]),
        (
            "a.tex",
            r"I got a \emph{leter} becuase of $recieve$. % spellchan: words leter",
            "en",
            [("becuase", "because")],
        ),
    ],
    ids=["one language", "auto", "directive"],
)
def test_the_findings_are_the_same(files, capfd, front, name, text, language, expected):
    files({name: text + "\n"})
    assert front(Path(name), language, capfd) == expected


@pytest.mark.parametrize("front", FRONTS)
def test_only_check_and_the_editors_read_a_projects_settings(files, capfd, front):
    files({"a.txt": "I got a leter today, and we recieve many.\n", "spellchan.toml": 'words = ["leter"]'})
    expected = [("leter", "letter")] * (front not in READ_SETTINGS) + [("recieve", "receive")]
    assert front(Path("a.txt"), "en", capfd) == expected
