"""Notebooks, AsciiDoc, Typst, captions and commit messages. In each sample, only `leter` is prose, and never `teh`."""

import json
import re
import shutil
import subprocess
from pathlib import Path

import nbformat
import pytest
import typst
from hypothesis import given
from hypothesis import strategies as st
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook, new_output, new_raw_cell

from spellchan.documents import check_text

ASCIIDOC = """\
= A leter to the bank
Ann Teh <teh@example.org>
:teh: teh value

// teh comment
[[teh-id]]
== The second leter

A *leter* with `teh`, +teh+, {teh} and https://teh.org[a leter^], see <<teh-id,the leter>>.footnote:[A leter.]
It has kbd:[teh], stem:[teh] and [.teh]#a leter#.

.A leter in a listing
[source,teh]
----
teh code
----

[source]
teh paragraph

  teh literal

////
teh block
////

NOTE: A leter came.

* A leter
** Another leter

A leter:: Our leter
image::teh.png[A leter,200,align=teh]

[cols="2,teh"]
|===
|A leter a|The leter
m|teh code |A leter
|===

[cols="2*,1m,l"]
|===
|One |Two |teh code |teh text
2+|Both |teh code

more of teh code
d|Our leter
|===

====
A leter within.
====

++++
<teh>teh</teh>
++++
"""
TYPST = """\
#set text(font: "teh")
#let teh(x) = {
  let teh = "teh"
  [A leter #x]
}
= A leter <teh>
A *leter* with `teh`, $"teh"$ and #emph[one leter], see @teh-b or #link("https://teh.org")[the leter].
// teh comment
/* teh /* teh */ teh */
#figure(teh("teh"), caption: [The leter in a figure]) <teh-b>
```teh
teh code
```
- A leter #footnote[Another leter.] and #teh("a") too
#if true [A leter] else [Our leter]
#text(lang: "de")[Das ist teh Text.] The last leter.
"""
SAMPLES = {
    "a.adoc": ASCIIDOC,
    "a.asc": ASCIIDOC,
    "a.typ": TYPST,
    "a.tex": "\\begin{lstlisting}[label=teh,caption={A \\emph{leter} in $teh$}]\nteh\n\\end{lstlisting}\n"
    "\\lstinputlisting[caption=The leter,label=teh]{teh.c}\n",
    "a.rst": ".. code-block:: teh\n   :caption: A leter\n   :name: teh\n\n   teh\n",
    "a.md": "```{code-block} teh\n:caption: A leter\n:name: teh\nteh\n```\n",
    "a.Rmd": '```{r teh, fig.cap="A leter in \\\\teh", fig.alt=\'The leter\', teh="teh"}\n'
    'plot(caption="teh end")\n```\n',
    "a.qmd": '```{python}\n#| label: teh\n#| fig-cap: "A leter"\n#| fig-alt: The leter\nteh\n```\n\n'
    '![A leter](teh.png){#teh fig-alt="The leter" teh="teh"}\n',
    "README": "A leter.\n",
    "COMMIT_EDITMSG": "fix(teh): send a leter\n\nThe leter was lost.\n\n    teh code\n\nSigned-off-by: Teh <a@b.c>\n"
    "# On teh branch\n# ------------------------ >8 ------------------------\ndiff --git a b\n+teh line\n",
    "MERGE_MSG": "A leter\n\n; Please enter the commit message for teh changes.\n#1 is a leter.\n",
}


@pytest.mark.parametrize("line_end", ["\n", "\r\n"])
@pytest.mark.parametrize("name", SAMPLES)
def test_the_prose_is_mended_and_all_else_stays(files, check, name, line_end):
    source = SAMPLES[name].replace("\n", line_end)
    files({name: source})
    _, lines, _ = check("--write", "--min-confidence=0.1")
    assert not [line for line in lines if "teh" in line]
    assert re.sub("l[ae]t?ter", "leter", Path(name).read_bytes().decode()) == source
    assert b"leter" not in Path(name).read_bytes()


@pytest.mark.slow
@pytest.mark.skipif(not shutil.which("asciidoctor"), reason="needs Asciidoctor on PATH")
def test_asciidoctor_shows_the_same_page(corrector):
    def page(source):
        return subprocess.run(
            ["asciidoctor", "-s", "-"], input=source, capture_output=True, text=True, check=True
        ).stdout

    source = ASCIIDOC + "\nWe recive a note\n----------------\n\nThe end.\n"
    mended = check_text(corrector.with_options(min_confidence=0.1), source, syntax="asciidoc").corrected
    assert "We receive a note\n-----------------\n" in mended
    assert re.sub("l[ae]t?ter", "leter", page(mended)) == page(source).replace("recive", "receive")


@pytest.mark.slow
def test_typst_compiles_the_result(corrector):
    assert typst.compile(
        check_text(corrector, TYPST).corrected.replace("font: ", "fill: red, region: none, font: ").encode()
    )


@pytest.mark.parametrize("link", ["<<_a_leter>>", "<<A leter,here>>", "xref:a.adoc#_a_leter[here]"])
def test_an_asciidoc_heading_that_a_link_names_is_kept(files, check, link):
    files({"a.adoc": "== A leter\n", "b.adoc": f"See {link}.\n"})
    assert "a link points to it" in check("--write")[2]


def test_a_key_is_no_asciidoc(files, check):
    files({"key.asc": "-----BEGIN PGP SIGNATURE-----\n\nA leter\n= abcd\n", "a.md": "All is well."})
    assert check() == (0, [], "spellchan: not read: 1 .asc; name a file to have it read\n")


def test_a_commit_message_is_mended_within_gits_folder(files, check):
    files({".git/HEAD": "", ".git/COMMIT_EDITMSG": "Send a leter\n"})
    assert check(".git/COMMIT_EDITMSG", "--write")[0] == 0
    assert Path(".git/COMMIT_EDITMSG").read_text() == "Send a letter\n"


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("a.po", 'msgid "A leter"\n'),
        ("a.org", "* A leter\n"),
        ("README", "#+TITLE: A leter\n"),
        ("a.txt", 'msgid "A leter"'),
    ],
)
def test_a_format_that_is_not_understood_is_not_written(files, check, name, text):
    files({name: text})
    status, _, message = check(name, "--write")
    assert (status, Path(name).read_text(), "is not understood, and was left as it is" in message) == (2, text, True)
    assert "was read as plain text" in check(name)[2]
    assert check(name, "--write", "--syntax=text")[0] == 0


def notebook(word="leter", comment="leter", **metadata):
    output = new_output("stream", text="A leter.")
    cells = [
        new_raw_cell("A leter."),
        new_markdown_cell(f'# Café\n\nI got a "{word}"\nwith `leter` and $leter$.\n\n```\nleter\n```'),
        new_code_cell(f"%time x = 1  # The {comment} was sent.\nprint('leter')", outputs=[output]),
        new_code_cell("%%writefile a\n# A leter."),
    ]
    for number, cell in enumerate(cells):
        cell.id = str(number)
    return nbformat.writes(new_notebook(cells=cells, metadata=metadata))


def test_a_notebooks_cells_are_named_and_mended(files, check):
    files({"a.ipynb": notebook()})
    (line,) = check()[1]
    assert re.fullmatch(r"a.ipynb:\d+:\d+: leter → letter \(cell 2\)", line)
    assert [edit["cell"] for edit in json.loads(check("--code", "--json")[1][0])["edits"]] == [2, 3]
    check("--write")
    assert Path("a.ipynb").read_text("utf-8") == notebook("letter")
    check("--write", "--code")
    assert Path("a.ipynb").read_text("utf-8") == notebook("letter", "letter")


@pytest.mark.parametrize("source", [["It is in the\n", "the house of a leter."], "It is in the\nthe house of a leter."])
@pytest.mark.parametrize("version", [3, 4])
def test_a_notebook_in_any_layout_stays_valid(corrector, source, version):
    cells = [{"source": source, "metadata": {"source": "A leter."}, "cell_type": "markdown"}]
    text = json.dumps({"cells": cells} if version == 4 else {"worksheets": [{"cells": cells}]})
    mended = json.loads(check_text(corrector, text, syntax="notebook").corrected)
    (cell,) = (mended if version == 4 else mended["worksheets"][0])["cells"]
    assert ("".join(cell["source"]), cell["metadata"]) == ("It is in the\nhouse of a letter.", {"source": "A leter."})


def test_a_notebook_that_cannot_be_read(files, check):
    files(
        {
            "a.ipynb": notebook()[:-5],
            "b.ipynb": "[]",
            "c.ipynb": notebook(kernelspec={"language": "julia", "name": "j", "display_name": "J"}),
        }
    )
    status, _, message = check("--code")
    assert status == 2
    for cause in ("a.ipynb is not valid JSON", "b.ipynb is no notebook", "c.ipynb has code in julia"):
        assert cause in message


def test_correct_and_clean_take_a_notebook(run, tmp_path):
    assert run("correct", stdin=notebook()).stdout == notebook("letter")
    (tmp_path / "a.ipynb").write_text(notebook(), "utf-8")
    run("clean", "a.ipynb", "--out", "out", "--channel=keyboard", cwd=tmp_path)
    assert (tmp_path / "out/a.ipynb").read_text("utf-8") == notebook("letter")


PIECES = [
    *'#[](){}$`"*_|+=<>@\\:.,\n ',
    "//",
    "/*",
    "----",
    "|===",
    "let ",
    "link:",
    "footnote:",
    "a leter was ",
    "<<",
    "[source]",
]


@given(st.sampled_from(["asciidoc", "typst", "commit"]), st.lists(st.sampled_from(PIECES), max_size=30).map("".join))
@pytest.mark.filterwarnings("ignore:.*is left unmade")
def test_any_text_can_be_read(corrector, syntax, source):
    mended = check_text(corrector, source, syntax=syntax).corrected
    assert re.sub(r"[\w -]", "", mended) == re.sub(r"[\w -]", "", source)
