import json
import re
from itertools import combinations

import pytest
from hypothesis import given
from hypothesis import strategies as st
from nltk import edit_distance
from rapidfuzz.distance import OSA, Levenshtein

from spellchan import SpellchanError
from spellchan.lexicon.phonetic import SOUND_KEYS
from spellchan.search import Lookup, align
from spellchan.search.lookup import soundex

LETTERS = "abcdü[😀"
word = st.text(LETTERS, min_size=1, max_size=9) | st.text("ab", min_size=1, max_size=11)
counts = st.dictionaries(word | st.text("ab", max_size=2).map(lambda end: "a" * 70 + end), st.integers(1, 5))


def ranked(counts):
    return sorted(counts, key=lambda word: (-counts[word], word))


@pytest.fixture(scope="module")
def english():
    return Lookup.load("en")


@pytest.mark.slow
@given(counts, word, st.integers(0, 4))
def test_within_agrees_with_brute_force_before_and_after_the_delete_index_is_built(counts, query, edits):
    near = [(word, distance) for word in ranked(counts) if (distance := OSA.distance(query, word)) <= edits]
    lookup = Lookup(counts)
    for _ in range(102):
        assert lookup.within(query, edits) == sorted(near, key=lambda row: row[1])


@pytest.mark.slow
@given(st.sets(word, min_size=110, max_size=130), st.integers(0, 3))
def test_pairs_agree_with_brute_force(words, edits):
    expected = [(a, b, OSA.distance(a, b)) for a, b in combinations(sorted(words), 2) if OSA.distance(a, b) <= edits]
    assert sorted(Lookup(words).pairs(edits)) == expected


@pytest.mark.slow
@given(counts, st.text(LETTERS, max_size=2))
def test_completion_agrees_with_brute_force(counts, prefix):
    assert Lookup(counts).complete(prefix) == [word for word in ranked(counts) if word.startswith(prefix)]


@pytest.mark.slow
@given(counts, st.text("aaabb[😀***?", max_size=6))
def test_wildcards_agree_with_brute_force(counts, pattern):
    expression = "".join({"*": ".*", "?": "."}.get(c, re.escape(c)) for c in re.sub(r"\*+", "*", pattern))
    assert Lookup(counts).wildcard(pattern) == [word for word in ranked(counts) if re.fullmatch(expression, word)]


@pytest.mark.slow
@given(counts, word, st.sampled_from([0.1, 0.4, 1]), st.sampled_from([2, 3]))
def test_overlap_agrees_with_brute_force(counts, query, least, size):
    def kgrams(word):
        return set(zip(*(f"${word}$"[shift:] for shift in range(size)), strict=False))

    overlaps = {word: len(kgrams(word) & kgrams(query)) / len(kgrams(word) | kgrams(query)) for word in counts}
    assert dict(Lookup(counts).overlapping(query, least, size)) == {w: o for w, o in overlaps.items() if o >= least}


@pytest.mark.slow
@given(counts, word)
def test_sounds_agree_with_brute_force(counts, query):
    lookup = Lookup(counts)
    for find, key in ((lookup.soundex, soundex), (lookup.sounds_like, SOUND_KEYS["metaphone"])):
        assert find(query) == [word for word in ranked(counts) if key(word) == key(query) != ""]


@given(st.text("abc", max_size=8), st.text("abc", max_size=8), st.tuples(*[st.integers(1, 4)] * 3))
def test_alignment_agrees_with_other_implementations_and_adds_up(a, b, costs):
    assert align(a, b).distance == edit_distance(a, b)
    assert align(a, b, transposition=1).distance == OSA.distance(a, b)
    distance, pieces = align(a, b, insertion=costs[0], deletion=costs[1], substitution=costs[2])
    assert distance == Levenshtein.distance(a, b, weights=costs)
    assert distance == sum(costs[2 if x and y else 1 if x else 0] for x, y in pieces if x != y)
    assert ("".join(x for x, _ in pieces), "".join(y for _, y in pieces)) == (a, b)


def test_a_channel_makes_its_likely_confusions_cheap(scanner):
    likely = align("modern", "rnodern", corrector=scanner)
    assert ("m", "rn") in likely.pieces
    assert likely.distance < align("modern", "xodern", corrector=scanner).distance


@pytest.mark.slow
def test_the_english_lexicon(english):
    assert english.overlapping("bordroom")[0][0] == "boardroom"
    assert english.complete("th")[0] == "the"
    assert "general" in english.wildcard("gen*ra*")
    assert "physics" in english.sounds_like("fiziks")
    assert soundex("Herman") == soundex("Hermann") == "H655"


@pytest.mark.parametrize(
    "mistake",
    [
        lambda: Lookup("word"),
        lambda: Lookup([b"word"]),
        lambda: Lookup(["a"]).within("a", -1),
        lambda: Lookup(["a"]).wildcard("a" * 2000),
        lambda: Lookup(["a"]).overlapping("a", 0),
        lambda: align("a", "b", insertion=float("nan")),
        lambda: align("a" * 2000, "b"),
    ],
)
def test_invalid_arguments_are_refused(mistake):
    with pytest.raises(SpellchanError):
        mistake()


@pytest.mark.slow
@pytest.mark.parametrize(
    ("arguments", "distance"),
    [("oslo snow", "3"), ("cat act --damerau", "1"), ("intention execution --substitution 2", "8")],
)
def test_the_command_compares(run, arguments, distance):
    assert run("lookup", "--distance", *arguments.split()).stdout.splitlines()[0] == distance


@pytest.mark.slow
def test_the_command_looks_in_a_list(run, tmp_path):
    path = tmp_path / "names.txt"
    path.write_text("München\t3\r\n\r\nHerman\r\nHermann\t7\r\n", encoding="utf-16")
    assert run("lookup", "--words", path, stdin="m*nchen\n\nhermen\n").stdout == "München\n\nHerman\tHermann\n"
    assert run("lookup", "--words", path, "--pairs").stdout == "Hermann\tHerman\t1\n"
    answer = json.loads(run("lookup", "--words", path, "--soundex", "--json", "--top=1", "harmon").stdout)
    assert answer["matches"] == [{"word": "Hermann", "code": "H655"}]
    assert run("lookup", "--prefix", "--soundex", "a").returncode == 2
