import functools
import math

import pytest
from hypothesis import given
from hypothesis import strategies as st
from rapidfuzz.distance import OSA

from spellchan.channel.costs import END, START, Channel, pack_rules, unpack_rules
from spellchan.lexicon.lexicon import Flag, Lexicon
from spellchan.lexicon.packing import EntryFields, lexicon_tables
from spellchan.model.model import open_model
from spellchan.scanned.search import LookalikeSearch, Trie

PLAIN = {"substitution": 4.0, "insertion": 3.5, "deletion": 3.0, "transposition": 2.5}


def words(longest, shortest=1):
    return st.text("abcя", min_size=shortest, max_size=longest)


@st.composite
def rule_sets(draw):
    rules = {}
    for meant, seen in draw(st.lists(st.tuples(words(3, 0), words(3, 0)), max_size=12)):
        start, end = draw(st.sampled_from([("", ""), ("", ""), (START, ""), ("", END)]))
        if meant != seen:
            rules[start + meant + end, start + seen + end] = draw(st.integers(1, 20)) / 4
    return rules


def lexicon_of(spellings):
    return Lexicon(lexicon_tables(dict.fromkeys(spellings, EntryFields(0, -4, 0)), str))


def slow_cost(meant, seen, rules, plain):
    @functools.cache
    def cost(a, b):
        if not a and not b:
            return 0
        options = [
            c + cost(a[len(m) :], b[len(s) :]) for (m, s), c in rules.items() if a.startswith(m) and b.startswith(s)
        ]
        has_a, has_b = (bool(side) and side[0] not in START + END for side in (a, b))
        if a and a[:1] == b[:1]:
            options.append(cost(a[1:], b[1:]))
        if has_a:
            options.append(plain["deletion"] + cost(a[1:], b))
        if has_b:
            options.append(plain["insertion"] + cost(a, b[1:]))
        if has_a and has_b:
            options.append(plain["substitution"] + cost(a[1:], b[1:]))
            if a[:2] == b[1::-1]:
                options.append(plain["transposition"] + cost(a[2:], b[2:]))
        return min(options, default=math.inf)

    anchored = [
        c + cost((START + meant + END)[len(m) :], (START + seen + END)[len(s) :])
        for (m, s), c in rules.items()
        if m.startswith(START) and (START + meant + END).startswith(m) and (START + seen + END).startswith(s)
    ]
    return min([cost(meant + END, seen + END), *anchored])


@pytest.mark.slow
@given(st.sets(words(11), min_size=1, max_size=60), words(11, 0), st.integers(0, 2))
def test_the_delete_index_finds_what_brute_force_does(spellings, query, edits):
    lexicon = lexicon_of(spellings)
    found = {lexicon.words[word]: distance for word, distance in lexicon.deletes.within(query, edits)}
    assert found == {word: OSA.distance(word, query) for word in spellings if OSA.distance(word, query) <= edits}


@pytest.mark.slow
@pytest.mark.parametrize("query", ["teh", "acress", "recieving", "internationl", "unforchunately"])
def test_the_shipped_index_finds_what_brute_force_does(query):
    lexicon = open_model("en").lexicon
    near = (index for index, word in enumerate(lexicon.words) if OSA.distance(word, query, score_cutoff=2) <= 2)
    expected = [index for index in near if lexicon.entry(index)["flags"] & Flag.SUGGESTED]
    assert [word for word, _ in lexicon.deletes.within(query, 2)] == expected


@pytest.mark.slow
@given(rule_sets(), words(7), words(7))
def test_the_weighted_distance_is_the_cheapest_alignment(rules, meant, seen):
    channel, expected = Channel([pack_rules(rules)], **PLAIN), slow_cost(meant, seen, rules, PLAIN)
    assert channel.distance(meant, seen) == expected
    assert channel.distance(meant, seen, expected) == expected
    assert channel.distance(meant, seen, expected - 0.1) == math.inf
    assert ["".join(side) for side in zip(*channel.align(meant, seen), strict=True)] == [meant, seen]


@pytest.mark.slow
@given(rule_sets())
def test_rules_survive_packing(rules):
    assert unpack_rules(pack_rules(rules)) == rules


@pytest.mark.slow
@given(rule_sets(), st.sets(words(5), min_size=1, max_size=10), words(6))
def test_the_trie_search_finds_what_brute_force_does_by_the_rules(rules, spellings, seen):
    channel = Channel([pack_rules(rules)], **PLAIN | dict.fromkeys(["transposition", "deletion", "substitution"], 99))
    lexicon = lexicon_of(spellings)
    found = {lexicon.words[word]: cost for word, cost in LookalikeSearch(channel).within(Trie(lexicon), seen, 8)}
    assert found == {word: channel.distance(word, seen) for word in spellings if channel.distance(word, seen) <= 8}


@pytest.mark.slow
@given(rule_sets(), st.sets(words(5), min_size=1, max_size=10), words(6))
def test_the_trie_search_never_underestimates_the_cost_of_a_guessed_letter(rules, spellings, seen):
    channel, lexicon = Channel([pack_rules(rules)], **PLAIN | {"transposition": 99}), lexicon_of(spellings)
    found = LookalikeSearch(channel).within(Trie(lexicon), seen, 8)
    assert all(channel.distance(lexicon.words[word], seen) <= cost <= 8 for word, cost in found)
