"""In each sample `leter` is the one typo in prose; every `recieve` stands where nothing may be edited."""

import json

import pytest
from hypothesis import given
from hypothesis import strategies as st

from spellchan import OptionError
from spellchan.cli import main
from spellchan.documents import check_text
from spellchan.documents.blocks import BLOCK_CHARACTERS, blocks, prose_cut
from spellchan.documents.formats import SYNTAXES, recognise
from spellchan.search import Index, update_index

GOT = "I got a leter today."
CUE = "1\n00:00:01,000 --> 00:00:03,500\n"
SAMPLES = {
    "markdown": [
        f"---\ntitle: we recieve\n---\n{GOT}",
        f"+++\ntitle = 'we recieve'\n+++\n\n{GOT}",
        f"See [recieve] and [recieve][] and [it][recieve]. {GOT}\n\n[recieve]: a.md",
        f"So.[^recieve]\n\n[^recieve]: {GOT}",
        f"$$\nwe recieve\n\nit\n$$\n\nLet $a = recieve + b$ be. {GOT}",
        f"Done. <!-- we\n\nrecieve it\n--> {GOT}",
        f"import {{ recieve }} from './a'\n\nexport const a = {{\n\n  b: recieve\n}}\n\n{GOT}",
        f"Pick <Day on={{() => recieve }} /> or {{ recieve }} now. {GOT}",
        f'!!! note "Title"\n\n    {GOT}\n\n    ```\n    we recieve\n    ```',
        f'!!! tip "{GOT}"\n    Type `recieve`.\n\n        we recieve',
        f"Term\n: {GOT}\n\n:::note\n\n    we recieve\n\n:::",
        f"````md\n```\nwe recieve\n````\n\n{GOT}",
        f"- Ünï 🙂 [Ключ recieve]\n- {GOT}\n\n[ключ recieve]: a.md",
        f'=== "Linux"\n\n    {GOT}',
        f"> - Type `we recieve` here.\n>   {GOT}",
        f"| a | b |\n|---|---|\n| `we recieve` | {GOT} |",
        f"![{GOT}](recieve)",
        f'<div lang="fr">\n\nNous recieve.\n\n</div>\n\n{GOT}',
        "I got a _leter_ today, as [[recieve]] and <https://a.org/recieve> say.",
        "I got a **[leter](recieve)** today.",
        "Ask [Recieve](https://recieve.org/) about my [leter](https://a.org/) today.",
        "It costs $5, and I got a leter for $6.",
    ],
    "rst": [
        f".. code-block:: python\n\n   we recieve\n\n{GOT}",
        f".. note:: {GOT}\n   :name: recieve",
        f".. figure:: recieve\n   :class: recieve\n\n   {GOT}",
        f".. image:: a.png\n   :alt: {GOT}",
        f".. function:: recieve (a)\n\n   :param recieve: {GOT}\n   :rtype: recieve",
        f".. unknown-directive::\n\n   we recieve\n\n.. we recieve\n   and recieve\n\n{GOT}",
        f"- Type this::\n\n      we recieve\n\n  {GOT}",
        f">>> we recieve\nrecieve\n\n{GOT}",
        f"See ``we recieve``, :math:`a recieve b`, `we recieve`_, recieve_ and |recieve|. {GOT}",
        "I got a :ref:`leter <recieve>` today.",
        "I got a *leter*\n================\n",
    ],
    "latex": [
        "I got a \\emph{leter} today. % we recieve\n",
        "\\section[recieve]{The leter}\\label{recieve}",
        f"\\newcommand{{\\be}}{{\\begin{{equation}} recieve}} {GOT}",
        f"See \\url{{a.org/b%20recieve}} and \\verb|we recieve|. {GOT}",
        f"Let $a \\text{{ if $b$ }} recieve$ and \\[ recieve \\] be. {GOT}",
        f"\\begin{{align*}} recieve \\end{{align*}}\\begin{{minted}}{{sh}}\n$ recieve\n\\end{{minted}} {GOT}",
        f"\\begin{{figure}}[recieve]\\caption{{{GOT}}}\\end{{figure}}",
        f"\\mymacro{{recieve}} \\citep[recieve]{{a, recieve}} \\mynote{{{GOT}}}",
        "I got a \\href{recieve}{leter} from \\foreignlanguage{french}{nous recieve}.",
        f'Na\\"ive Erd\\H{{o}}s is dif\\-fer\\-ent. {GOT}',
    ],
    "html": [
        '<p class="we recieve" onclick="a < recieve">I got a <b>leter</b> today.</p>',
        f"<script>if (a<b) recieve </script><style>a recieve</style><!-- recieve --><p>{GOT}",
        f"<pre><b>we</b> recieve</pre><p>Type <code>we recieve</code>. {GOT}",
        f'<img src="recieve" alt="{GOT}">',
        f'<p lang="de">Wir <i>recieve</i><p>{GOT} <span translate="no">we recieve</span>',
        "<p>The caf&eacute; sent a&nbsp;leter to {{ recieve }} {% if recieve %}today.",
    ],
    "subtitles": [
        f'{CUE}<font color="recieve">I got a\r\nleter today.</font>\r\n',
        f"WEBVTT\n\nNOTE we recieve\n\nrecieve\n00:01.000 --> 00:03.500 recieve\n<v recieve>{GOT}\n",
        f"[Events]\nFormat: Layer, Name, Text\nDialogue: 0,recieve,{{\\fn recieve}}Hi, you.\\N{GOT}",
    ],
    "text": [
        f"```py\nwe recieve\n\nand recieve\n```\nType `we recieve it`. {GOT}",
        f"Title\n~~~~~\n{GOT}\n\nNext\n~~~~~\n",
    ],
}


@pytest.mark.parametrize("line_end", ["\n", "\r\n"], ids=["LF", "CRLF"])
@pytest.mark.parametrize(("syntax", "text"), [(syntax, text) for syntax, texts in SAMPLES.items() for text in texts])
def test_only_the_typo_in_prose_is_edited(corrector, syntax, text, line_end):
    text = text.replace("\r\n", "\n").replace("\n", line_end)
    result = check_text(corrector, text, syntax=syntax)
    assert [(edit.start, edit.original) for edit in result.edits] == [(text.index("leter"), "leter")]
    assert result.corrected == text.replace("leter", "letter")


@pytest.mark.parametrize(
    ("syntax", "text"),
    [
        ("markdown", "It is much **better** [then](a.md) the old one."),
        ("rst", "It is much *better* then the\nold one."),
        ("latex", "It is much \\emph{better}~then the old one."),
        ("html", "It is much <em>better</em> <a href='a'>then</a> the old one."),
        ("subtitles", f"{CUE}It is much better\n\n{CUE}then the old one.\n"),
    ],
)
def test_a_sentence_runs_on_through_markup(corrector, syntax, text):
    assert check_text(corrector, text, syntax=syntax).corrected == text.replace("then", "than")


@pytest.mark.parametrize(
    ("text", "corrected"),
    [
        ("It stands for **S**imple **M**ail.", None),
        ("It stands for **D**iffrent mail.", "It stands for **D**ifferent mail."),
        ("The `int`s and the $n$th are fine.", None),
        ("Please open the win **dow** now.", None),
        ("> Put it on the\n> the table.", "> Put it on the\n> table."),
    ],
)
def test_an_edit_never_moves_letters_across_markup(corrector, text, corrected):
    assert check_text(corrector, text, syntax="markdown").corrected == (corrected or text)


PIECES = [
    *"[]()<>{}`*_$\\|!#%&:~\n\r\t \xad",
    "\n\n",
    "leter",
    " the ",
    "```",
    "<b>",
    "</b>",
    "&amp;",
    ".. ",
    "-->",
    CUE,
]


@pytest.mark.slow
@pytest.mark.parametrize("syntax", SYNTAXES)
@given(st.lists(st.sampled_from(PIECES), max_size=30).map("".join))
def test_any_text_keeps_its_markup_and_its_lines(corrector, syntax, text):
    result = check_text(corrector, text, syntax=syntax)
    assert all(text[edit.start : edit.end] == edit.original for edit in result.edits)
    assert all(one.end <= other.start for one, other in zip(result.edits, result.edits[1:], strict=False))
    assert [c for c in result.corrected if c in "[]<>{}`*$\\\n"] == [c for c in text if c in "[]<>{}`*$\\\n"]


@pytest.mark.parametrize(
    ("name", "head", "format"),
    [
        ("a.MD.gz", "", "Markdown"),
        ("", "<!DOCTYPE html>", "HTML"),
        ("a.html", "<div class='ocr_page'>", "hOCR"),
        ("a.txt", "Title\n\n.. note:: It is.", "reStructuredText"),
        ("", "% A paper\n\\documentclass{article}", "LaTeX"),
        ("", CUE, "subtitles"),
        ("a.txt", "# 1 of them\nwent home.", "text"),
    ],
)
def test_the_name_or_else_the_content_gives_the_format(name, head, format):
    assert recognise(head, name).name == format


def test_an_unknown_syntax_is_refused(corrector):
    with pytest.raises(OptionError, match="markdown"):
        check_text(corrector, GOT, syntax="word")


def test_a_stream_is_not_cut_inside_fenced_code():
    fence = "```\n" + "We recieve it.\n\n" * 2000 + "```\n"
    text = "It is so.\n" * (BLOCK_CHARACTERS // 11) + fence + "It is so.\n\n" * BLOCK_CHARACTERS
    cut = list(blocks([text], prose_cut))
    assert "".join(cut) == text and len(cut) > 2 and any(fence in block for block in cut)


@pytest.mark.slow
def test_correct_detects_the_format_of_standard_input(run):
    page = f"<!DOCTYPE html>\n<p class='we recieve'>{GOT}</p>\n"
    assert run("correct", stdin=page).stdout == page.replace("leter", "letter")
    assert run("correct", "--syntax=latex", f"{GOT} % recieve").stdout == "I got a letter today. % recieve\n"
    explained = json.loads(run("correct", "--json", "--explain", stdin=page).stdout)
    assert [found["edit"]["start"] for found in explained["explanations"]] == [page.index("leter")]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("a.md", "Open tbe door.\n\n```\ntlie code\n```\n"),
        ("a.srt", f"{CUE}{{\\an8}}<i>Open tbe door.</i>\r\n"),
        ("a.html", "<div id='tlie'>Open tbe door.</div>\n"),
        ("a.tex", "Open tbe door. \\label{tlie}\n"),
    ],
)
def test_clean_changes_only_the_prose(tmp_path, name, text):
    (tmp_path / name).write_bytes(text.encode())
    assert main(["clean", str(tmp_path / name), "--out", str(tmp_path / "out")]) == 0
    assert (tmp_path / "out" / name).read_bytes().decode() == text.replace("tbe", "the")


def test_a_search_finds_prose_and_code_but_no_tags(tmp_path):
    (tmp_path / "a.html").write_text("<div class='banner'>\n<p>Call <code>frobnicate</code>\n<b>to</b>day.</p></div>")
    update_index(tmp_path / "index.db", tmp_path / "a.html")
    with Index(tmp_path / "index.db") as index:
        found = {word: [hit.line for hit in index.search(word).hits] for word in ("frobnicate", "today", "banner")}
    assert found == {"frobnicate": [2], "today": [3], "banner": []}
