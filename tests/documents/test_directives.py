"""In each sample `leter` is found, and every `recieve` is silenced."""

import pytest

from spellchan.cli import main
from spellchan.documents import check_text

GOT, GET = "I got a leter today.", "We recieve it daily."
COMMENTS = [
    ("markdown", "<!-- {} -->"),
    ("markdown", "<!--\n  {}\n-->"),
    ("markdown", "{{/* {} */}}"),
    ("markdown", "[//]: # ({})"),
    ("rst", ".. {}"),
    ("rst", "..\n   {}"),
    ("latex", "% {}"),
    ("latex", "%% TODO check; {}"),
    ("html", "<!--{}-->"),
    ("html", "{{# {} #}}"),
    ("text", "# {}"),
    ("text", "{}"),
]
VTT = "WEBVTT\n\n{}00:01.000 --> 00:03.000\n{}\n\n{}00:04.000 --> 00:06.000\n{}\n"
ASS = "[Events]\n{}Dialogue: 0,0,0,,,0,0,0,,{}\n{}Dialogue: 0,0,0,,,0,0,0,,{}\n"
SRT = "1\n00:00:01,000 --> 00:00:03,000\n{}{}\n\n2\n00:00:04,000 --> 00:00:06,000\n{}{}\n"


def found(corrector, text, syntax):
    return [edit.original for edit in check_text(corrector, text, syntax=syntax).edits]


@pytest.mark.parametrize("line_end", ["\n", "\r\n"], ids=["LF", "CRLF"])
@pytest.mark.parametrize(("syntax", "comment"), COMMENTS)
@pytest.mark.parametrize(
    "parts",
    [
        ["off", GET, GET, "on", GOT],
        [GOT, "off", GET],
        ["ignore-line", GET, GOT],
        [GET, GOT, "words zorblax, Recieve"],
    ],
    ids=["off-on", "off", "ignore-line", "words"],
)
def test_every_directive_works_in_every_comment(corrector, syntax, comment, parts, line_end):
    text = "\n\n".join(part if part in (GOT, GET) else comment.format(f"spellchan: {part}") for part in parts)
    assert found(corrector, text.replace("\n", line_end), syntax) == ["leter"]


@pytest.mark.parametrize(
    ("file", "comment"),
    [(VTT, "NOTE {}\n\n"), (ASS, "; {}\n"), (ASS, "Comment: 0,0,0,,,0,0,0,,{}\n"), (SRT, "{{{}}}")],
)
@pytest.mark.parametrize(("first", "second"), [("off", "on"), ("ignore-line", "on"), ("on", "words recieve")])
def test_subtitles_have_comments_too(corrector, file, comment, first, second):
    text = file.format(comment.format(f"spellchan: {first}"), GET, comment.format(f"spellchan: {second}"), GOT)
    assert found(corrector, text, "subtitles") == ["leter"]


@pytest.mark.parametrize(
    ("syntax", "text"),
    [
        ("markdown", f"{GET} <!-- spellchan: ignore-line -->\n{GOT}"),
        ("markdown", f"<!-- spellchan: ignore-line --> {GET}\n{GOT}"),
        ("markdown", f"{GOT} &amp; <!-- spellchan: off -->we &amp; recieve<!-- spellchan: on --> it."),
        ("markdown", f"---\n# spellchan: words recieve\ntitle: a\n---\n{GET} {GOT}"),
        ("latex", f"{GET} % spellchan: ignore-line\n{GOT}"),
        ("html", f"<p>{GOT}\n<img alt='{GET}'> <!-- spellchan: ignore-line -->"),
        ("text", f"{GET}  # spellchan: ignore-line\n{GOT}"),
    ],
)
def test_a_directive_may_share_a_line_with_text(corrector, syntax, text):
    assert found(corrector, text, syntax) == ["leter"]


@pytest.mark.parametrize(
    ("syntax", "example"),
    [
        ("markdown", "Write `<!-- spellchan: off -->` there."),
        ("markdown", "```\n<!-- spellchan: off -->\n```"),
        ("markdown", "# spellchan: off"),
        ("rst", "Write::\n\n    .. spellchan: off"),
        ("latex", "Write \\verb|% spellchan: off| or 5\\% spellchan: off."),
        ("html", "<a title='spellchan: off'>It</a> <code>&lt;!-- spellchan: off --></code>"),
        ("text", "Write `# spellchan: off` there, or say spellchan: off."),
    ],
)
def test_a_directive_that_is_shown_as_an_example_is_not_followed(corrector, syntax, example):
    assert "leter" in found(corrector, f"{example}\n\n{GOT}", syntax)


def test_listed_words_take_endings_and_are_suggested(corrector):
    text = "<!-- spellchan: words Zorblax -->\nThe Zorblax's ship met a Zorblaxx today."
    assert check_text(corrector, text, syntax="markdown").corrected == text.replace("Zorblaxx", "Zorblax")


def test_silenced_typos_are_not_learned_as_project_words(files, check):
    typos = "We keep a `configuraton` and a configuraton here.\n\n" * 30
    files({"a.md": f"<!-- spellchan: off -->\n\n{typos}", "b.md": "We keep a configuraton here."})
    assert check()[1] == ["b.md:1:11: configuraton → configuration"]


def test_words_hold_only_in_their_own_document(files, check):
    files({"a.md": f"<!-- spellchan: words leter -->\n{GOT}", "b.md": GOT})
    assert check()[1] == ["b.md:1:9: leter → letter"]


def test_a_mistyped_directive_is_pointed_out(files, check):
    files({"a.md": f"So.\n\n<!-- spellchan: of -->\n{GOT}"})
    status, lines, messages = check("a.md")
    assert (status, len(lines)) == (1, 1) and "a.md has an unknown directive on line 3" in messages


@pytest.mark.slow
def test_correct_and_clean_follow_directives(run, files, tmp_path):
    text = f"# spellchan: off\n{GET}\n# spellchan: on\n{GOT}\n"
    assert run("correct", "--syntax=text", stdin=text).stdout == text.replace("leter", "letter")
    files({"a.md": "<!-- spellchan: off -->\nOpen tlie win-\ndow.\n<!-- spellchan: on -->\n\nOpen tbe door.\n"})
    assert main(["clean", "a.md", "--out", "out", "--dehyphenate"]) == 0
    assert (tmp_path / "out/a.md").read_text() == (tmp_path / "a.md").read_text().replace("tbe", "the")


def test_a_directive_does_not_make_a_heading_of_plain_text(files, check):
    files({"a.txt": f"# spellchan: off\n\n{GET}\n# spellchan: On\n{GOT}"})
    assert check("a.txt")[1] == ["a.txt:5:9: leter → letter"]
