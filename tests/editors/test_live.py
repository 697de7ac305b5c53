import random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from spellchan import Corrector
from spellchan.decoding.usage import Usage
from spellchan.documents.checker import Checker
from spellchan.documents.formats import recognise
from spellchan.editors.buffer import Buffer
from spellchan.editors.live import LiveDocument
from spellchan.text.lines import Lines
from spellchan.text.splicing import spliced

SENTENCES = ["The meeting was held on Monday.", "We wrote to them becuase of it.", "Nobody came.", "It rained all day."]
SHAPES = {
    "text": ["{}\n\n", "{}\n", "```\n{}\n```\n\n"],
    "markdown": [
        "{}\n\n",
        "# {}\n\n",
        "- {}\n\n    {}\n\n",
        "```\n{}\n\n{}\n```\n\n",
        "See [key]. *{}*\n\n[key]: a\n\n",
        ":::{{code-block}}\n{}\n\n{}\n:::\n\n",
        "::: {{lang=fr}}\n{}\n\n{}\n:::\n\n",
    ],
    "rst": ["{}\n\n", ".. note::\n\n   {}\n\n", "So::\n\n   {}\n\n   {}\n\n", "=  =\na  {}\n\nb  {}\n=  =\n\n"],
    "latex": ["{}\n\n", "\\emph{{{}}} % {}\n", "\\begin{{verbatim}}\n{}\n\n{}\n\\end{{verbatim}}\n"],
    "html": ["<p>{}</p>", "<p>{}\n", "<pre>{}\n\n{}</pre>\n", "<div lang=fr>\n<p>{}<p>{}</div>"],
    "subtitles": ["1\n00:00:01,000 --> 00:00:03,000\n{}\n\n"],
}
TYPED = [
    " becuase ",
    "\n",
    "\n\n",
    "\n```\n",
    "<!--",
    "-->",
    "%",
    "{",
    "}",
    "$$",
    "</div>",
    "\n:::\n",
    "\n%%\n",
    "\n\\iffalse ",
    "\\fi ",
    "\n\n=  =\n",
    "\n<!-- spellchan: off -->\n",
]


def document(syntax, paragraphs):
    rng = random.Random(0)
    shapes = rng.choices(SHAPES[syntax], k=paragraphs)
    return "".join(shape.format(*(" ".join(rng.choices(SENTENCES, k=3)) for _ in "ab")) for shape in shapes)


def typos(live):
    return [(finding.start, finding.end) for finding in live.findings if finding.edit.original == "becuase"]


@pytest.mark.slow
@pytest.mark.parametrize("syntax", SHAPES)
@settings(max_examples=25)
@given(st.lists(st.tuples(st.floats(0, 1), st.sampled_from([0, 0, 1, 40]), st.sampled_from(TYPED)), max_size=5))
def test_after_any_edits_the_findings_are_those_of_a_whole_check(corrector, syntax, edits):
    text, format = document(syntax, 130), recognise("", syntax=syntax)
    live = LiveDocument(Checker(corrector), Usage(), format, text)
    for share, removed, typed in edits:
        at = int(share * len(text))
        live.update(text := text[:at] + typed + text[at + removed :])
    assert typos(live) == typos(LiveDocument(Checker(corrector), Usage(), format, text))


@pytest.mark.slow
@pytest.mark.parametrize("syntax", SHAPES)
def test_typing_reads_and_checks_only_what_is_near(corrector, syntax, monkeypatch):
    text, format, parsed, checked = document(syntax, 3000), recognise("", syntax=syntax), [], []
    live = LiveDocument(Checker(corrector), Usage(), format, text)
    at, before = typos(live)[len(typos(live)) // 2][1], len(typos(live))
    parse, check = type(format).passages, Corrector.check_many

    def counted_check(self, texts):
        texts = list(texts)
        checked.extend(len(text) for text, _ in texts)
        return check(self, texts)

    monkeypatch.setattr(type(format), "passages", lambda *given: parsed.append(len(given[1])) or parse(*given))
    monkeypatch.setattr(Corrector, "check_many", counted_check)
    live.update(text := f"{text[:at]} we recieve it{text[at:]}")
    assert len(text) > 200_000 and parsed and checked and sum(parsed + checked) < 30_000
    assert len(typos(live)) == before
    assert "we receive it" in spliced(text, live.safe_fixes())


FRENCH = "une adresse\n\n" * 90  # too short to be told by its words
MARKED = [
    ("html", "<p>It is <i lang=fr>une adresse @</i> here.</p>\n"),
    ("html", f"<div lang='fr'>{FRENCH.replace('une', '<p>une')}@</div>\n"),
    ("html", f"<div xml:lang='fr-CA'>{FRENCH}@\n\n{FRENCH}</div>\n"),
    ("markdown", 'It is <span lang="fr">une adresse @</span> here.\n\n'),
    ("markdown", f'<div lang="fr">\n\n{FRENCH}@</div>\n\n'),
    ("markdown", "It is [une adresse @]{lang=fr} here.\n\n"),
    ("markdown", f"::: {{lang=fr}}\n\n{FRENCH}@\n:::\n\n"),
    ("subtitles", "1\n00:00:01,000 --> 00:00:03,000\nIt is <lang fr>une adresse @</lang> here.\n\n"),
    ("latex", "It is \\textfrench{une adresse @} here.\n\n"),
    ("latex", f"\\begin{{french}}\n{FRENCH}@\\end{{french}}\n\n"),
    ("latex", f"{{\\selectlanguage{{french}}\n{FRENCH}@}}\n\n"),
    ("latex", "It is \\foreignlanguage{french}{une adresse @} here.\n\n"),
    ("latex", f"\\begin{{otherlanguage}}{{french}}\n{FRENCH}@\\end{{otherlanguage}}\n\n"),
    ("latex", f"\\selectlanguage{{french}}\n{FRENCH}@\\selectlanguage{{english}}\n\n"),
]


@pytest.mark.slow
@pytest.mark.parametrize("language", ["auto", "en"])
@pytest.mark.parametrize("typed", ["mon adresse", "mon adresse\n\n", "\n\nmon adresse.\n\n"])
@pytest.mark.parametrize(("syntax", "marked"), MARKED, ids=range(len(MARKED)))
def test_a_language_that_the_markup_names_holds_after_an_edit(language, syntax, marked, typed):
    typed = typed.strip() if syntax == "subtitles" or "It is [" in marked else typed  # which an empty line would end
    around = "".join(SHAPES[syntax][0].format(" ".join(SENTENCES)) for _ in range(30))
    text, format = around + marked + around, recognise("", syntax=syntax)
    live = LiveDocument(Checker(Corrector.load(language)), Usage(), format, text.replace("@", ""))
    live.update(text := text.replace("@", typed))
    assert spliced(text, live.safe_fixes()) == text.replace("becuase", "because")
    assert {finding.edit.original for finding in live.findings} == {"becuase"}


@pytest.mark.slow
def test_a_change_of_the_named_language_takes_effect():
    text = "<p>Nobody came to the meeting.</p>\n" * 300 + f"<div lang=fr>{FRENCH.replace('une', '<p>une')}"
    text += "<p>Ich habe ihm den Brief noch nicht geschikt, und das ist nicht gut.</div>"
    live = LiveDocument(Checker(Corrector.load("auto")), Usage(), recognise("", syntax="html"), text)
    live.update(text.replace("=fr", "=de"))
    assert live.findings
    live.update(text)
    assert not live.findings


def test_a_document_takes_its_words_out_of_the_project_again(corrector):
    usage, text = Usage(), document("text", 200)
    live = LiveDocument(Checker(corrector), usage, recognise(""), text)
    whole = usage.word_count
    live.update(f"Two words.\n\n{text}")
    assert usage.word_count == whole + 2
    live.close()
    assert usage.word_count == 0


@given(st.text("a\r\n\x0c\u2028", max_size=12), st.integers(0, 12), st.integers(0, 12), st.text("a\r\n", max_size=3))
def test_lines_follow_a_change(text, one, other, typed):
    lines, (start, end) = Lines(text), sorted(min(at, len(text)) for at in (one, other))
    lines.replace(start, end, typed)
    fresh = Lines(text[:start] + typed + text[end:])
    assert [lines.span(line) for line in range(len(lines))] == [fresh.span(line) for line in range(len(fresh))]


@pytest.mark.slow
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16", "utf-32"])
@given(st.text("aé漢🙂\n\ud83d", max_size=20))
def test_positions_and_offsets_are_inverse(encoding, text):
    buffer = Buffer(text, encoding)
    places = [buffer.range(offset, offset)["start"] for offset in range(len(text) + 1)]
    assert [buffer.offset(**place) for place in places] == list(range(len(text) + 1))
