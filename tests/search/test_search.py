import gzip
import json
import os
import shutil
import sqlite3
from contextlib import closing, suppress
from fnmatch import fnmatchcase
from pathlib import Path
from random import Random

import pytest
from hypothesis import given
from hypothesis import strategies as st

from spellchan import InputError, SpellchanError
from spellchan.search import Changes, Index, indexing, matching, update_index

LINES = """\
She flew from Munich to Toronto.
Fill in the form before you fly.
Alanis Morissette sang in Toronto.
Morissette was born far away from rainy Toronto.
Tchaikovsky wrote Swan Lake.
The govemrnent sold a rnodem liouse.
The government fell.
A café in München.
"""


def build(folder, text, **options):
    (folder / "a.txt").write_text(text, encoding="utf-8")
    update_index(folder / "index.db", folder / "a.txt", **options)
    return Index(folder / "index.db")


def lines(index, query, **options):
    return [hit.line for hit in index.search(query, **options).hits]


def marked(hit):
    return [hit.text[start:end] for start, end in hit.highlights]


@pytest.fixture(scope="module")
def index(tmp_path_factory):
    with build(tmp_path_factory.mktemp("index"), LINES, lines=True) as index:
        yield index


@pytest.mark.parametrize(
    ("query", "expected"),
    [
        ("TORONTO flew", [1]),
        ('"from munich"', [1]),
        ('"munich from"', []),
        ("toronto AND NOT morissette", [1]),
        ("swan OR cafe", [5, 8]),
        ("toronto /2 munich", [1]),
        ("toronto /1 munich", []),
        ("toronto /5 toronto", []),
        ("m*nchen", [8]),
        ('"fl* from"', [1]),
        ("zzz* OR swan", [5]),
        ("swan zzz*", []),
        ("swan NOT zzz*", [5]),
        ("(SPELL(moriset) /3 toron*to) OR SOUNDEX(chaikofski)", [3, 5]),
        ("SPELL(modern) SPELL(house)", [6]),
        ("'; DROP TABLE files; --", []),
        ("terms: swan", []),
        (" ?! ", []),
    ],
)
def test_queries(index, query, expected):
    assert sorted(lines(index, query)) == expected


def test_hits_are_ranked_by_distance_and_highlighted(index):
    hits = index.search("SPELL(government)").hits
    assert [(hit.distance, marked(hit)) for hit in hits] == [(0, ["government"]), (2, ["govemrnent"])]


@pytest.mark.parametrize(
    ("query", "meant"),
    [
        ("flew form munich", "flew from munich"),
        ('"flew form munich" NOT swan', '"flew from munich" NOT swan'),
        ("morisette tornto", "morissette toronto"),
        ("flew from munich", None),
        ("form", None),
        ("swan sang", None),
        ("form from", "far from"),  # not "from from", which has more hits
        ("xylophone", None),
    ],
)
def test_did_you_mean(index, query, meant):
    assert index.search(query).did_you_mean == meant


def test_words_in_a_row_outweigh_words_that_share_a_file(tmp_path):
    with build(tmp_path, LINES) as index:
        assert index.search("flew form munich").did_you_mean == "flew from munich"
        assert lines(index, "swan lake") == [5]


@pytest.mark.parametrize(
    ("query", "column"),
    [
        ("a (b", 3),
        ("a) b", 2),
        ('a "b', 3),
        ("a OR", 5),
        ("NOT a", 1),
        ("a /0 b", 3),
        ("SPELL(a b)", 1),
        ("a *", 3),
        ("(" * 500, 13),
        ("a " * 100, 129),
    ],
)
def test_a_malformed_query_is_refused_with_its_column(index, query, column):
    with pytest.raises(InputError, match=f"column {column} "):
        index.search(query)


@pytest.mark.parametrize("query", ['27" monitor', "monitor (27", "NOT monitor*", "/27 monitor OR", "SPELL(monitor"])
def test_a_literal_query_has_no_operators(tmp_path, query):
    with build(tmp_path, 'A 27" monitor or not a spell\nA lamp\n', lines=True) as index:
        assert lines(index, query, literal=True) == [1]
        assert index.search('27" moniter (', literal=True).did_you_mean == '27" monitor ('


def test_the_deepest_and_longest_queries_run(index):
    assert lines(index, "swan OR x NOT y z /2 (" * 12 + "lake" + ")" * 12) == [5]
    assert lines(index, " /9 ".join(["swan", "lake"] * 32)) == [5]


def test_expansion_is_bounded(tmp_path):
    with build(tmp_path, " ".join(f"w{n}" for n in range(6000))) as index, pytest.raises(InputError, match="letters"):
        index.search("w*")


@given(st.lists(st.sampled_from([*"()\"*'\0 -:^{淘\udc80", " OR ", " NOT ", " /2 ", "SPELL(", "SOUNDEX(", "form"])))
def test_any_query_is_answered_or_refused_with_its_column(index, pieces):
    try:
        assert all(hit.highlights for hit in index.search("".join(pieces)).hits)
    except InputError as error:
        assert "of the query" in str(error)


WORDS = ["aa", "ab", "ba", "bb", "cc"]
DOCUMENTS = [Random(seed).choices(WORDS, k=2 + seed % 6) for seed in range(60)]
pattern = st.sampled_from([*WORDS, "a*", "*b", "z*"])
leaf = st.tuples(st.sampled_from(["word", "phrase", "/1", "/3"]), pattern, pattern)
tree = st.recursive(leaf, lambda part: st.tuples(st.sampled_from(["AND", "OR", "NOT"]), part, part), max_leaves=5)


def written(node):
    kind, a, b = node
    if kind.isupper():
        return f"({written(a)} {kind} {written(b)})"
    return {"word": a, "phrase": f'"{a} {b}"'}.get(kind, f"{a} {kind} {b}")


def holds(node, words):
    kind, a, b = node
    if kind.isupper():
        a, b = holds(a, words), holds(b, words)
        return {"AND": a and b, "OR": a or b, "NOT": a and not b}[kind]
    first, second = ([at for at, word in enumerate(words) if fnmatchcase(word, side)] for side in (a, b))
    gaps = {"phrase": {1}, "/1": {-1, 1}, "/3": {-3, -2, -1, 1, 2, 3}}
    return bool(first) if kind == "word" else any(j - i in gaps[kind] for i in first for j in second)


@pytest.fixture(scope="module")
def random_index(tmp_path_factory):
    with build(tmp_path_factory.mktemp("random"), "\n".join(map(" ".join, DOCUMENTS)), lines=True) as index:
        yield index


@pytest.mark.slow
@given(tree, st.sampled_from([1, 200]))
def test_queries_agree_with_brute_force(random_index, node, most_combinations):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(matching, "_MAX_COMBINATIONS", most_combinations)
        found = lines(random_index, written(node), top=100)
    assert sorted(found) == [line for line, words in enumerate(DOCUMENTS, 1) if holds(node, words)]


def test_reindexing_adds_updates_and_removes(tmp_path):
    out = tmp_path / "index.db"
    for name in ("kept", "changed", "deleted"):
        (tmp_path / name).write_text(f"{name} zorblat" if name == "kept" else f"{name} quixel")
    assert update_index(out, tmp_path) == Changes(added=3)
    with Index(out) as index:
        assert [index.search(query).did_you_mean for query in ("zorblet", "quixl")] == [None, "quixel"]
        (tmp_path / "deleted").unlink()
        (tmp_path / "changed").write_text("anew")
        (tmp_path / "new").write_text("zorblat")
        assert update_index(out, tmp_path) == Changes(added=1, updated=1, removed=1, unchanged=1)
        assert [index.search(query).did_you_mean for query in ("zorblet", "quixl")] == ["zorblat", None]
        assert [len(lines(index, query)) for query in ("quix*", "anew", "zorblat")] == [0, 1, 2]


def test_an_interrupted_update_changes_nothing(tmp_path, monkeypatch):
    def interrupt(*_):
        raise KeyboardInterrupt

    with build(tmp_path, "old") as index:
        monkeypatch.setattr(indexing._IndexWriter, "_count_terms", interrupt)
        with suppress(KeyboardInterrupt):
            build(tmp_path, "new")
        assert (lines(index, "old"), lines(index, "new")) == ([1], [])


def test_an_unreadable_file_keeps_its_entry(tmp_path):
    path, out = tmp_path / "a.jsonl", tmp_path / "index.db"
    path.write_text('{"text": "old"}\n')
    update_index(out, path, field="text")
    path.write_text('{"text": "new"}\n{broken\n')
    assert "line 2" in update_index(out, path, field="text").failures[0]
    with Index(out) as index:
        assert (lines(index, "ol*"), lines(index, "ne*")) == ([1], [])


HOCR = """<html><body><div class="ocr_page"><p class="ocr_par">
<span class="ocr_line"><span class="ocrx_word">one</span></span>
<span class="ocr_line"><span class="ocrx_word">an</span> <span class="ocrx_word">example</span></span>
</p></div></body></html>"""


@pytest.mark.parametrize("by_line", [False, True])
@pytest.mark.parametrize(
    ("name", "content", "field"),
    [
        ("a.txt", "one\r\n\r\nan example\r\n".encode("utf-16"), None),
        ("a.txt.gz", gzip.compress(b"one\r\ran example"), None),
        ("a.csv", b'id,text\n1,one\n2,"an example"\n', "text"),
        ("a.jsonl", b'{"text": "one \\ud800"}\n{"text": ""}\n{"text": "one\\nan \\u0065xample"}\n', "text"),
        ("a.html", HOCR.encode(), None),
    ],
    ids=["text", "gzip", "csv", "jsonl", "hocr"],
)
def test_formats(tmp_path, name, content, field, by_line):
    (tmp_path / name).write_bytes(content)
    update_index(tmp_path / "index.db", tmp_path / name, field=field, lines=by_line)
    with Index(tmp_path / "index.db") as index:
        assert [(hit.line, hit.text) for hit in index.search("example").hits] == [(3, "an example")]
    assert (tmp_path / name).read_bytes() == content


def test_a_word_broken_across_lines_is_found_whole(tmp_path):
    with build(tmp_path, "an exam-\nple of a blue-\neyed cat") as index:
        assert marked(index.search("example").hits[0]) == ["exam- ple"]
        assert lines(index, "eyed") == [3]


@pytest.mark.slow
def test_a_long_line_is_one_document_and_gives_a_short_snippet(tmp_path):
    with build(tmp_path, "first " + "filler words " * 20_000 + "last\x1b[2J\nnext", lines=True) as index:
        (hit,) = index.search("last NOT next").hits
        assert len(hit.text) < 250 and "\x1b" not in hit.text and marked(hit) == ["last"]
        assert (lines(index, "first last"), lines(index, "next")) == ([1], [2])


def test_no_other_file_is_overwritten(tmp_path):
    (tmp_path / "a.txt").write_text(LINES, encoding="utf-8")
    (tmp_path / "b.txt").write_text("b")
    with closing(sqlite3.connect(tmp_path / "other.db")) as database:
        database.execute("CREATE TABLE mine (a)")
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}
    for out, source in (("a.txt", "b.txt"), ("b.txt", "a.txt"), ("other.db", "a.txt"), ("new.db", "missing")):
        with pytest.raises(SpellchanError):
            update_index(tmp_path / out, tmp_path / source)
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before


def test_version_1_is_migrated_only_by_an_update(fixtures, files):
    path = shutil.copy(fixtures / "search" / "index-v1.db", "index.db")
    with Index(path) as index:
        assert index.search("toronto").hits[0].page is None
        assert Path(path).read_bytes() == (fixtures / "search" / "index-v1.db").read_bytes()
        with closing(sqlite3.connect(path)) as database, database:  # so that the fixture's file counts as still there
            database.execute("UPDATE files SET place = ?", (os.fsencode(fixtures / "prose.txt"),))
        before = index.search("toronto").hits
        files({"new.txt": "A zorblax."})
        assert update_index(path, "new.txt").added == 1
        assert (index.search("toronto").hits, len(index.search("zorblax").hits)) == (before, 1)


def test_version_2_is_read(fixtures):
    with Index(fixtures / "search" / "index-v2.db") as index:
        assert [(hit.path, hit.page, hit.line) for hit in index.search("toronto").hits] == [("a.pdf", 2, 1)]


def test_version_1_is_read_and_a_newer_or_damaged_index_refused(fixtures, tmp_path):
    path = shutil.copy(fixtures / "search" / "index-v1.db", tmp_path / "index.db")
    with Index(path) as index:
        assert [(hit.path, hit.line) for hit in index.search("SPELL(moriset) /3 toronto").hits] == [("a.txt", 3)]
    with closing(sqlite3.connect(path)) as database:
        database.execute("PRAGMA user_version = 3")
    with pytest.raises(InputError, match="upgrade"):
        Index(path)
    path.write_bytes(path.read_bytes()[:1500])
    with pytest.raises(InputError, match="damaged"):
        Index(path)


@pytest.mark.slow
def test_the_commands(run, tmp_path):
    source, out = tmp_path / "a.txt", tmp_path / ("a%3Fb#.db" if os.name == "nt" else "a?b#.db")
    source.write_text(LINES, encoding="utf-8")
    assert run("index", source, "--out", out, "--lines").returncode == 0
    assert run("search", out, "swan").stdout == f"{source}:5: Tchaikovsky wrote [Swan] Lake.\n"
    done = run("search", out, "--json", "--top=1", stdin="flew form munich\n(\ntoronto\n")
    first, second, third = map(json.loads, done.stdout.splitlines())
    assert (first["did_you_mean"], first["hits"]) == ("flew from munich", [])
    assert "column 2" in second["error"] and done.returncode == 2
    assert [{"path", "line", "text", "distance"} <= set(hit) for hit in third["hits"]] == [True]
