import json
import os
import re
from pathlib import Path

import jsonschema
import pytest

from spellchan.cli.reports import OUTPUT_FORMATS, sarif
from spellchan.cli.reports.fingerprints import line_hashes

TEXT = "# Notes\r\n\r\n🙂 I got a leter today. Put it on the\r\nthe table.\r\n"
NAME = "docs/a, b: 100%.md"
SCHEMA = Path(os.environ.get("REAL_TOOLS", os.devnull), "sarif-2.1.0.schema.json")


@pytest.fixture
def log(files, check):
    files({NAME: TEXT, "docs/bad.md": b"\0\1\2"})
    status, lines, _ = check("--output-format=sarif")
    assert status == 2
    return json.loads("".join(lines))


def test_github_gets_escaped_annotations_from_the_top_of_the_checkout(files, check, monkeypatch, tmp_path):
    files({NAME: TEXT})
    monkeypatch.setenv("GITHUB_WORKSPACE", str(tmp_path))
    monkeypatch.chdir("docs")
    escaped = "docs/a%2C b%3A 100%25.md"
    assert check("--output-format=github")[:2] == (
        1,
        [
            f"::error file={escaped},line=3,col=11,endLine=3,endColumn=15,title=spellchan::leter → letter",
            f"::error file={escaped},line=3,col=34,endLine=4,title=spellchan::the the → the",
        ],
    )


def test_sarif_s_fixes_give_the_corrected_text(log, monkeypatch):
    (run,) = log["runs"]
    starts, text = [0, *(found.end() for found in re.finditer("\n", TEXT))], TEXT
    for result in reversed(run["results"]):
        assert run["tool"]["driver"]["rules"][result["ruleIndex"]]["id"] == result["ruleId"]
        (change,) = result["fixes"][0]["artifactChanges"]
        assert change["artifactLocation"]["uri"].endswith("docs/a%2C%20b%3A%20100%25.md")
        region, new = change["replacements"][0].values()
        start, end = (starts[region[f"{side}Line"] - 1] + region[f"{side}Column"] - 1 for side in ("start", "end"))
        text = text[:start] + new["text"] + text[end:]
    assert text == "# Notes\r\n\r\n🙂 I got a letter today. Put it on the\r\ntable.\r\n"
    assert run["columnKind"] == "unicodeCodePoints" and not run["invocations"][0]["executionSuccessful"]


@pytest.mark.skipif(not SCHEMA.exists(), reason="needs the schema in REAL_TOOLS")
def test_sarif_is_valid_with_findings_and_without(log, files, check):
    files({"clean.md": "All is well."})
    status, lines, _ = check("clean.md", "--output-format=sarif")
    for one in (log, json.loads("".join(lines))):
        jsonschema.validate(one, json.loads(SCHEMA.read_bytes()), format_checker=jsonschema.FormatChecker())
    assert status == 0


def test_json_has_two_names(files, check):
    files({"a.md": TEXT})
    assert check("--output-format=json") == check("--json")


def test_unknown_words_come_with_their_counts_and_make_a_word_list(files, check):
    files({"a.md": "Qzxwvk met xqzvtk. I got a leter from `vvqqzz`.", "b.md": "The xqzvtk left. Xqzvtk is gone."})
    status, lines, _ = check("--unknown")
    assert (status, lines) == (0, ["xqzvtk\t3", "Qzxwvk\t1"])
    rare, frequent = map(json.loads, check("--unknown", "--json")[1])
    assert rare["word"] == "Qzxwvk"
    assert frequent == {"word": "xqzvtk", "count": 3, "path": "a.md", "line": 1, "column": 12}
    files({"ours.dic": "\n".join(lines)})
    assert check("--unknown", "--words=ours.dic")[1] == []


def test_sarif_has_what_github_requires(log):
    (run,) = log["runs"]
    for rule in run["tool"]["driver"]["rules"]:
        assert all(0 < len(rule[key]["text"]) < 1000 for key in ("shortDescription", "fullDescription", "help"))
    assert all(one["partialFingerprints"]["primaryLocationLineHash"] for one in run["results"])


def test_a_lines_hash_is_that_of_githubs_upload_action():
    """The values are from the tests of github/codeql-action."""
    assert dict(line_hashes("", [1])) == {1: "c129715d7a2bc9a3:1"}
    assert dict(line_hashes(" a\r\nb\n  \t\tc\r d", [1, 4])) == {1: "271789c17abda88f:1", 4: "a23a3dc5e078b07b:1"}
    assert dict(line_hashes("x\n" * 200, [3]))[3].endswith(":3")


def test_sarif_keeps_the_surest_of_too_many(files, check, monkeypatch):
    monkeypatch.setattr(sarif, "_MOST_RESULTS", 1)
    files({"a.md": "If you have starred a new job, we recieve them."})
    _, lines, message = check("--output-format=sarif")
    (result,) = json.loads("".join(lines))["runs"][0]["results"]
    assert "recieve" in result["message"]["text"] and "1 surest of 2" in message


@pytest.mark.parametrize(
    ("here", "workspace", "named"),
    [
        ("main", ".", "."),
        (".", ".", "main"),
        ("main/module", "main", "."),
        ("main", None, "link.md"),
        (".", None, "main"),
    ],
)
@pytest.mark.posix
def test_paths_are_real_and_count_from_the_repository(files, check, monkeypatch, here, workspace, named):
    files({"main/.git/HEAD": "", "main/module/a.md": TEXT} | ({"main/module/.git": ""} if workspace else {}))
    os.symlink("module/a.md", "main/link.md")
    monkeypatch.setenv("GITHUB_WORKSPACE", os.path.abspath(workspace) if workspace else "")
    monkeypatch.chdir(here)
    assert "file=module/a.md," in check("--output-format=github", named)[1][0]
    assert '"uri": "module/a.md"' in check("--output-format=sarif", named)[1][0]


@pytest.mark.parametrize("option", ["--diff", "--unknown", *(f"--output-format={name}" for name in OUTPUT_FORMATS)])
@pytest.mark.parametrize("name", ["::error::x.md", " \t::error::x.md", "a ##[error]x.md", "##vso[task.x].md"])
@pytest.mark.posix
def test_a_name_is_no_command_to_a_ci_service(files, check, option, name):
    files(
        {name: TEXT, f"{name}.txt": b"\0\1\2", "spellchan.toml": 'words = ["table\\t##[error]"]' * (option != "--diff")}
    )
    _, lines, message = check(option)
    for line in [*lines, *message.splitlines()]:
        if not line.startswith(("::error file=", "::error title=spellchan::")):
            assert not re.search(r"^\s*::|##\w*\[", line)
