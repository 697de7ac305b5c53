import gzip

import pytest

from scripts.model_sources import prose as prose_module
from scripts.model_sources.english_prose import PROSE, SOTU
from scripts.model_sources.prose import ProseSource, clean_paragraphs, prose, tidy
from scripts.model_sources.prose_readers import html_paragraphs, mail_paragraphs, wordnet_glosses


@pytest.mark.parametrize(
    ("rough", "clean"),
    [
        ("Wages rose , then  fell .", "Wages rose, then fell."),
        ("Oslo ( ; ) is a city (; founded 1040).", "Oslo is a city (founded 1040)."),
        ("A soft\u00adware\n  licence.", "A software licence."),
        ("He fired a .22 rifle . . . twice.", "He fired a .22 rifle . . . twice."),
    ],
)
def test_tidy(rough, clean):
    assert tidy(rough) == clean


def test_only_new_running_text_is_kept():
    long = "The river runs east through the hills to the sea."
    rough = ["Early life", "TABLE 1: 20 30 40.", long, long, f"It is old. {long}", "Call f(x_y) now. Then go home."]
    assert list(clean_paragraphs(rough)) == [long, "It is old.", "Then go home."]


def test_inline_code_stays_in_its_sentence_as_no_word():
    page = "<h1>Title</h1><p>Use <code>ls</code> here. It is <em>quick</em> &amp; safe.</p><pre>x = 1.</pre>"
    assert list(clean_paragraphs(html_paragraphs(page))) == ["Use x0 here. It is quick & safe."]


def test_mail_keeps_only_what_the_sender_wrote():
    raw = b"Subject: Is it so?\n\nSomeone wrote:\n> It is not so.\n\nI think it\nis so.\n\n-- \nA motto goes here.\n"
    assert list(clean_paragraphs(mail_paragraphs(raw))) == ["I think it is so."]


def test_wordnet_definitions_and_examples_come_apart(tmp_path):
    path = tmp_path / "usr/share/dictd/wn.dict.dz"
    path.parent.mkdir(parents=True)
    path.write_bytes(
        gzip.compress(b'cup\n    n 1: (sport) a small open\n         vessel; "he won the cup" [syn: {mug}]\n')
    )
    assert list(clean_paragraphs(wordnet_glosses(tmp_path), sentences=False)) == [
        "a small open vessel",
        "he won the cup",
    ]


def test_prose_is_read_once_and_then_comes_from_the_cache(tmp_path, monkeypatch):
    monkeypatch.setattr(prose_module, "fetch", lambda package, cache: cache)
    once = iter(["The café is open."])
    source = ProseSource("tiny", SOTU, "fiction", lambda folder: once)
    assert list(prose(source, tmp_path)) == list(prose(source, tmp_path)) == ["The café is open."]


def test_sources_do_not_share_a_cache_file():
    assert len({source.name for source in PROSE}) == len(PROSE)
