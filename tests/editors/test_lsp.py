"""Through the protocol itself. Whatever the server sends is also read by lsprotocol's own classes."""

import os
import re
from pathlib import Path

import pytest
from lsprotocol import converters, types

from scripts.benchmark.lsp_client import Client, between

pytestmark = pytest.mark.slow

GOT = "I got a leter today."
CONVERTER = converters.get_converter()


@pytest.fixture
def start(files, tmp_path):
    clients = []

    def start(*arguments, **options):
        clients.append(Client(tmp_path, *arguments, **options))
        return clients[-1]

    yield start
    for client in clients:
        assert client.close() == 0
        for message in client.received:
            if "method" in message:
                CONVERTER.structure(message, types.METHOD_TO_TYPES[message["method"]][0])
                assert "Error in server" not in str(message)


def uri(name):
    return Path(name).absolute().as_uri()


def messages(diagnostics):
    return [one["message"] for one in diagnostics]


def actions(client, name, span, **context):
    asked = {"textDocument": {"uri": name}, "range": span, "context": {"diagnostics": [], **context}}
    found = client.request("textDocument/codeAction", asked)["result"]
    return {CONVERTER.structure(action, types.CodeAction).title: action for action in found}


def applied(text, action):
    """As an editor that counts in UTF-16 would."""
    lines = [line.encode("utf-16-le") for line in re.findall(r"[^\r\n]*(?:\r\n?|\n|\Z)", text)]
    (edits,), data = action["edit"]["changes"].values(), b"".join(lines)
    for edit in reversed(edits):
        start, end = (len(b"".join(lines[: at["line"]])) + 2 * at["character"] for at in edit["range"].values())
        data = data[:start] + edit["newText"].encode("utf-16-le") + data[end:]
    return data.decode("utf-16-le")


@pytest.mark.parametrize(("encoding", "column"), [(None, 15), ("utf-8", 20), ("utf-32", 13)])
def test_positions_are_right_after_emoji_and_any_line_end(start, encoding, column):
    client = start(capabilities={"general": {"positionEncodings": [encoding]}} if encoding else None)
    (found,) = client.open(uri("a.md"), f"One.\r\nTwo\u2028and\x0cthree.\r\r\n🙂🙂 é {GOT}")
    assert found["range"] == between((3, column), (3, column + 5))
    assert client.change(uri("a.md"), "t", (3, column + 2)) == []
    (found,) = client.change(uri("a.md"), "\r\nWe recieve it.", (3, 999))
    assert found["range"] == between((4, 3), (4, 10))
    assert messages(client.change(uri("a.md"), GOT)) == ["leter → letter"]


def test_each_format_is_read_by_its_name_or_by_what_the_editor_calls_it(start):
    client = start()
    for name, language, text in [
        (uri("a.rst"), "plaintext", f".. we recieve\n\n{GOT}"),
        (uri("a.srt"), "", f"1\n00:00:01,000 --> 00:00:03,500\n<font color=recieve>{GOT}"),
        (uri("page"), "html", f"<p class='we recieve'>{GOT}"),
        ("untitled:Untitled-1", "latex", f"{GOT} % we recieve"),
        ("untitled:Untitled-2", "markdown", f"    we recieve\n\n{GOT}"),
    ]:
        assert messages(client.open(name, text, language)) == ["leter → letter"]


def test_the_actions_fix_choose_and_fix_the_file(start):
    client, text = start(), f"🙂 {GOT}\r\n\r\nIt is **d**iffrent when put on the\r\nthe table.\r\n"
    first, *_ = client.open(uri("a.md"), text)
    offered = actions(client, uri("a.md"), between((0, 12), (0, 12)))
    best, other, *_ = offered.values()
    assert (best["isPreferred"], best["diagnostics"], other["isPreferred"]) == (True, [first], False)
    assert applied(text, best) == text.replace("leter", "letter")
    assert applied(text, other) == text.replace("leter", other["title"][14:-1])
    (whole,) = actions(client, uri("a.md"), between((1, 0), (1, 0)), only=["source.fixAll"]).values()
    assert applied(text, whole) == "🙂 I got a letter today.\r\n\r\nIt is **d**ifferent when put on the\r\ntable.\r\n"
    assert offered[whole["title"]]["edit"] == whole["edit"]
    assert actions(client, uri("a.md"), first["range"], only=["refactor"]) == {}


def test_a_fix_keeps_the_rules_of_a_title_and_the_links_of_other_files(start, files):
    text = "The leter\n=========\n\nThe adress\n----------\n"
    files({"spellchan.toml": "", "a.rst": text, "b.md": "See [it](a.html#the-adress)."})
    client = start()
    first, second = client.open(uri("a.rst"), text)
    mended = text.replace("leter\n", "letter\n=")
    assert applied(text, actions(client, uri("a.rst"), first["range"])["Replace with “letter”"]) == mended
    held, *_, whole = actions(client, uri("a.rst"), second["range"]).values()
    assert "a link points" in held["disabled"]["reason"] and "edit" not in held and applied(text, whole) == mended


def test_an_edit_names_its_version_where_the_editor_takes_that(start):
    client = start(capabilities={"workspace": {"workspaceEdit": {"documentChanges": True}}})
    client.open(uri("a.md"), "")
    (found,) = client.change(uri("a.md"), GOT)
    changed = {"uri": uri("a.md"), "version": client.received[-1]["params"]["version"]}
    edits = [action["edit"] for action in actions(client, uri("a.md"), found["range"]).values() if "edit" in action]
    assert edits[0] == {
        "documentChanges": [{"textDocument": changed, "edits": [{"range": found["range"], "newText": "letter"}]}]
    }
    assert changed["version"] and all(edit["documentChanges"][0]["textDocument"] == changed for edit in edits)


@pytest.mark.posix
def test_no_word_is_added_outside_the_project_and_no_fifo_is_read(start, files):
    files({"theirs.toml": "", "top/a.md": GOT, "other/spellchan.toml": 'word-files = ["pipe"]'})
    os.symlink("../theirs.toml", "top/spellchan.toml")
    os.mkfifo("other/pipe")
    client = start()
    client.open(uri("top/a.md"), GOT)
    client.request(
        "workspace/executeCommand", {"command": "spellchan.addToProject", "arguments": ["leter", uri("top/a.md")]}
    )
    assert "leads out of the project" in str(client.received) and not Path("theirs.toml").read_text()
    assert "no regular file" in messages(client.open(uri("other/a.md"), GOT))[0]


def test_fixing_the_file_leaves_what_is_in_doubt(start):
    client, text = start(), "If you have starred a new job, we recieve them."
    assert len(client.open(uri("a.md"), text)) == 2
    (whole,) = actions(client, uri("a.md"), between((0, 0), (0, 0)), only=["source"]).values()
    assert applied(text, whole) == text.replace("recieve", "receive")


def test_a_layout_file_is_fixed_whole_as_check_would(start, files, check):
    words = "".join(
        f"<span class='ocrx_word' title='bbox {n}0 0 {n}9 9'>{word}</span> " for n, word in enumerate(GOT.split(), 1)
    )
    text = f"<html><div class='ocr_page'><span class='ocr_line'>{words}</span></div></html>"
    client = start()
    (found,) = client.open(uri("a.hocr"), text)
    offered = actions(client, uri("a.hocr"), found["range"])
    files({"a.hocr": text})
    assert check("--write", "a.hocr")[0] == 0
    assert applied(text, offered["Fix all sure errors in this file"]) == Path("a.hocr").read_text() != text


@pytest.mark.parametrize("whose", ["the project's", "your user"])
def test_an_added_word_is_kept_and_clears_every_document(start, user_folder, check, files, whose):
    files({"a.md": GOT})
    client = start()
    (found,), _ = client.open(uri("a.md"), GOT), client.open(uri("docs/b.md"), GOT)
    command = actions(client, uri("a.md"), found["range"])[f"Add “leter” to {whose} words"]["command"]
    assert command["command"] in client.capabilities["executeCommandProvider"]["commands"]
    client.received.clear()
    assert "error" not in client.request("workspace/executeCommand", command)
    assert [message["params"]["diagnostics"] for message in client.received[:-1]] == [[], []]
    assert "leter" in (user_folder / "words.txt" if "user" in whose else Path("spellchan.toml")).read_text()
    assert check("a.md")[0] == ("user" in whose)
    assert "error" in client.request("workspace/executeCommand", command | {"arguments": ["a\nb", uri("a.md")]})


def test_the_project_s_settings_and_vocabulary_are_used_and_followed(start, files):
    files({"docs/b.md": "Run `tarn` to begin, since tarn is our tool. " * 5, "spellchan.toml": 'exclude = ["old"]'})
    client = start(capabilities={"workspace": {"didChangeWatchedFiles": {"dynamicRegistration": True}}})
    assert client.open(uri("a.md"), "You can tarn the job here.") == []
    assert client.open(uri("old/a.md"), GOT) == []
    assert "spellchan.toml" in str(next(one for one in client.received if "register" in one.get("method", "")))
    files({"spellchan.toml": 'exclude = ["docs"]'})
    client.notify("workspace/didChangeWatchedFiles", {"changes": [{"uri": uri("spellchan.toml"), "type": 2}]})
    assert [message.split()[0] for message in messages(client.diagnostics(uri("a.md")))] == ["tarn"]


def test_a_document_that_is_opened_and_closed_counts_once(start, files):
    text = "We keep a configuraton here."
    files({"a.md": text})
    client = start()
    client.open(uri("b.md"), "So that the project stays.")
    for _ in range(12):
        assert len(client.open(uri("a.md"), text)) == 1
        client.notify("textDocument/didClose", {"textDocument": {"uri": uri("a.md")}})
        assert client.diagnostics(uri("a.md")) == []


def test_broken_settings_are_reported_once_and_may_be_mended(start, files):
    files({"spellchan.toml": "wrods = []"})
    client = start()
    assert client.open(uri("a.md"), GOT) == (shown := client.change(uri("a.md"), " ", (0, 0)))
    (told,) = [one["params"]["message"] for one in client.received if one.get("method") == "window/showMessage"]
    assert "unknown key 'wrods'" in told and messages(shown) == [told.removeprefix("spellchan: ")]
    files({"spellchan.toml": "words = []"})
    assert messages(client.change(uri("a.md"), " ", (0, 0))) == ["leter → letter"]


def test_flags_win_over_the_settings(start, files):
    files({"spellchan.toml": 'lang = "zh"'})
    assert messages(start("--lang=ru", "--stdio").open(uri("a.md"), "Я получил писмо.")) == ["писмо → письмо"]


@pytest.mark.parametrize(("name", "language"), [("a.py", "python"), ("untitled", "python")])
def test_a_source_files_comments_are_checked_and_its_strings_never_fixed(start, name, language):
    client, text = start(), f'leter = "{GOT}"  # {GOT}\n' + "x = 1\n" * 2000
    assert messages(client.open(uri(name), text, language)) == ["leter → letter"] * 2
    whole = between((0, 0), (1, 0))
    (action,) = actions(client, uri(name), whole, only=["source.fixAll"]).values()
    assert applied(text, action) == text.replace("# I got a leter", "# I got a letter")
    assert messages(client.change(uri(name), "recieved = 2\n", (1, 0)))[-1] == "recieved → received"


def test_with_the_setting_the_projects_code_teaches_words(start, files):
    files({"spellchan.toml": "code = true", "b.py": "def make_bindle(): pass\n"})
    assert start().open(uri("a.md"), "The bindle is sent to the bank.") == []


def test_a_far_change_of_asciidoc_is_followed(start):
    client = start()
    assert len(client.open(uri("a.adoc"), "\n\n" + "All is well.\n\n" * 900 + GOT)) == 1
    assert client.change(uri("a.adoc"), "____\n----", (0, 0)) == []
