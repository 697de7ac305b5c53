"""The language server with a second pass, whose scorer waits at a gate until the test opens it."""

from multiprocessing.connection import Listener
from pathlib import Path

import gated_scorer
import pytest

from scripts.benchmark.lsp_client import Client, between
from spellchan import ModelError

pytestmark = pytest.mark.slow

# The second pass adds a finding to the first paragraph, withdraws that of the second, and keeps that of the third.
TEXT = "The dog buried its bond in the garden.\n\nPlease fill out this from.\n\nWe recieve it.\n"
FIRST, SECOND = ["from → form", "recieve → receive"], ["bond → bone", "recieve → receive"]
FILLER = "\n" + "    x = 1\n" * 700  # long enough to be checked in parts; code, to leave the error rate as it is


class Editor:
    def __init__(self, client, gate):
        self.client, self.gate, self.uri = client, gate, Path("a.md").absolute().as_uri()

    def open(self, text=TEXT):
        return messages(self.client.open(self.uri, text))

    def change(self, text, *corners):
        return messages(self.client.change(self.uri, text, *corners))

    def waiting(self):
        """What the scorer is about to do. It goes on at the next `finish`, or `gate.send`."""
        assert self.gate.poll(60)
        return self.gate.recv()

    def finish(self):
        """Let the scorer do all that it asks to, and give the next diagnostics."""
        while self.client._arrived.empty():
            if self.gate.poll(0.01):
                self.gate.recv()
                self.gate.send(None)
        return messages(self.client.diagnostics(self.uri))

    def fixes(self, line=0, **context):
        asked = {"textDocument": {"uri": self.uri}, "range": between((line, 0), (line, 99))}
        found = self.client.request("textDocument/codeAction", asked | {"context": {"diagnostics": [], **context}})
        return [
            [(edit["range"]["start"]["line"], edit["newText"]) for edit in action["edit"]["changes"][self.uri]]
            for action in found["result"]
            if "edit" in action
        ]

    def told(self):
        return [one["params"]["message"] for one in self.client.received if one.get("method") == "window/showMessage"]


def messages(diagnostics):
    return [one["message"] for one in diagnostics]


@pytest.fixture
def editor(files, tmp_path):
    """Every test also shows that the server ends, wherever its scorer is waiting."""
    with Listener() as listener:
        client = Client(tmp_path, "--deep", program=[gated_scorer.__file__, listener.address])
        with listener.accept() as gate:
            yield Editor(client, gate)
            assert client.close() == 0 and "Error in server" not in str(client.received)


def test_the_first_pass_answers_while_the_model_loads_and_scores(editor):
    assert editor.open() == FIRST and editor.waiting() == "load"
    assert editor.change("A leter.\n", (5, 0)) == [*FIRST, "leter → letter"]
    editor.gate.send(None)
    assert "bond" in editor.waiting()
    assert editor.change("", (5, 0), (6, 0)) == FIRST and editor.fixes(2)[0] == [(2, "form")]


def test_the_second_pass_replaces_the_findings_and_their_fixes(editor):
    assert (editor.open(), editor.finish()) == (FIRST, SECOND)
    assert editor.fixes(0)[0] == [(0, "bone")] and editor.fixes(2, only=["quickfix"]) == []
    assert editor.fixes(only=["source.fixAll"]) == [[(0, "bone"), (4, "receive")]]


def test_the_findings_of_an_outdated_text_are_never_published(editor):
    editor.open()
    assert editor.waiting() == "load"
    assert editor.change("hat", (0, 19), (0, 23)) == FIRST
    version = editor.client.received[-1]["params"]["version"]
    editor.gate.send(None)
    assert editor.finish() == ["recieve → receive"] and editor.client.received[-1]["params"]["version"] == version


@pytest.mark.parametrize("filler", ["", FILLER], ids=["short", "long"])
def test_findings_stay_and_move_while_the_user_types(editor, filler):
    editor.open(TEXT + filler)
    assert editor.finish() == SECOND
    assert editor.change("I got a leter form my bank.\n\n", (0, 0)) == ["leter → letter", "form → from", *SECOND]
    assert "bank" in editor.waiting()
    assert editor.change("old ", (2, 4))[2:] == SECOND
    assert editor.fixes(2)[0] == [(2, "bone")] and editor.fixes(4, only=["quickfix"]) == []
    assert editor.fixes(only=["source.fixAll"])[0][-2:] == [(2, "bone"), (6, "receive")]
    editor.client.notify("textDocument/didSave", {"textDocument": {"uri": editor.uri}})
    assert messages(editor.client.diagnostics(editor.uri))[2:] == SECOND
    editor.gate.send(None)
    assert editor.finish() == ["leter → letter", "form → from", *SECOND]


def test_an_added_word_loses_its_finding_at_once(editor):
    editor.open(TEXT + "\nIt is diffrent.\n")
    assert editor.finish() == [*SECOND, "diffrent → different"]
    command = {"command": "spellchan.addToUser", "arguments": ["diffrent", editor.uri]}
    editor.client.request("workspace/executeCommand", command)
    assert messages(editor.client.received[-2]["params"]["diagnostics"]) == FIRST
    assert editor.finish() == SECOND


def test_a_closed_document_gets_no_more_findings(editor):
    editor.open()
    assert editor.waiting() == "load"
    closed, editor.uri = editor.uri, Path("b.md").absolute().as_uri()
    editor.client.notify("textDocument/didClose", {"textDocument": {"uri": closed}})
    assert editor.client.diagnostics(closed) == [] and editor.open() == FIRST
    editor.gate.send(None)
    assert editor.finish() == SECOND
    assert sum(one.get("params", {}).get("uri") == closed for one in editor.client.received) == 2


@pytest.mark.parametrize("error", [ModelError("no network"), RuntimeError("no network")])
def test_a_failure_is_shown_once_and_the_first_pass_goes_on(editor, error):
    for _ in range(2):
        assert editor.open() == FIRST and editor.waiting() == "load"
        editor.gate.send(error)
        assert editor.finish() == FIRST
        assert editor.change("A leter.\n", (5, 0)) == [*FIRST, "leter → letter"]
    (message,) = editor.told()
    assert "second pass failed" in message and "no network" in message
    editor.client.notify("textDocument/didSave", {"textDocument": {"uri": editor.uri}})
    editor.client.diagnostics(editor.uri)
    assert editor.finish()[:2] == SECOND
