"""Estimating, mixing and pruning, against slow and obvious versions of each."""

import math
from collections import Counter

import numpy as np
import pytest
from ngram_samples import (
    all_ngrams,
    assert_same_model,
    assert_sums_to_one,
    listing,
    model,
    sentence_scores,
    sentences,
    vocabulary,
)

from spellchan.errors import InputError, OptionError
from spellchan.lm import counting
from spellchan.training.lm import kneser_ney, pruning
from spellchan.training.lm.interpolation import interpolate, restrict, unigram_table
from spellchan.training.lm.kneser_ney import estimate
from spellchan.training.lm.pruning import prune


def slow_kneser_ney(text, size, order, min_counts):
    """P(last word | the others) as a function of a tuple of ids."""
    raw = Counter(tuple(s[i : i + n]) for s in text for n in range(1, order + 1) for i in range(len(s) - n + 1))
    predecessors = Counter(ngram[1:] for ngram in raw)
    adjusted = {g: c if len(g) == order or g[0] == 1 else predecessors[g] for g, c in raw.items() if g != (1,)}
    discounts, followers = {}, {}
    for n in range(1, order + 1):
        t = Counter(count for ngram, count in adjusted.items() if len(ngram) == n)
        d = [k - (k + 1) * t[1] / (t[1] + 2 * t[2]) * t[k + 1] / t[k] if t[1] and t[k] else 0 for k in (1, 2, 3)]
        discounts[n] = d if min(d) > 0 else [0.5, 1, 1.5]
    for ngram in adjusted:
        followers.setdefault(ngram[:-1], []).append(ngram)

    def discounted(ngram):
        if raw[ngram] < max([1, *min_counts[: len(ngram)]]):
            return 0
        return adjusted[ngram] - discounts[len(ngram)][min(adjusted[ngram], 3) - 1]

    def probability(ngram):
        lower = probability(ngram[1:]) if len(ngram) > 1 else 1 / (size - 1)
        siblings = followers.get(ngram[:-1], [])
        total = sum(adjusted[sibling] for sibling in siblings)
        return (discounted(ngram) + (total - sum(map(discounted, siblings))) * lower) / total if total else lower

    return probability


def probability_of(table, words):
    """What a component contributes: nothing for a word it lacks, and no history from before such a word."""
    ids = []
    for word in words:
        ids = [*ids, table.vocabulary.index(word)] if word in table.vocabulary else []
    return 10 ** table.log10_probabilities([ids])[0] if ids else 0


@pytest.mark.slow
@pytest.mark.parametrize(
    ("size", "order", "min_counts"),
    [(300, 1, ()), (300, 2, ()), (300, 3, ()), (300, 3, (1, 2)), (300, 4, (3, 1, 4)), (6, 5, ()), (40, 6, (1, 1, 2))],
)
def test_estimate_equals_slow_kneser_ney(size, order, min_counts, monkeypatch):
    monkeypatch.setattr(counting, "_SLICE_WORDS", 100)
    monkeypatch.setattr(kneser_ney, "_BLOCK_NGRAMS", 50)
    table = model(size, 400, order, min_counts=min_counts)
    slow = slow_kneser_ney([s.tolist() for s in sentences(size, 400)], size, order, min_counts)
    for ids in sentences(size, 30) + sentences(size, 30, seed=1):
        expected = [slow(tuple(ids[:end].tolist()[-order:])) for end in range(2, len(ids) + 1)]
        assert sentence_scores(table, ids) == pytest.approx(np.log10(expected), abs=1e-5)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("size", "count", "min_counts"), [(20, 300, ()), (20, 300, (60, 2, 3)), (5, 900, ()), (9, 1, ())]
)
def test_estimate_sums_to_one(size, count, min_counts):
    assert_sums_to_one(model(size, count, 4, min_counts=min_counts))


def test_chunking_does_not_matter():
    chunks = [np.zeros(0, np.uint32), np.concatenate(sentences(50, 200))]
    assert_same_model(estimate(iter(chunks), vocabulary(50), 3), model(50, 200, 3), 0)


def test_text_shorter_than_the_order():
    table = estimate([np.array([1, 2], np.uint32)], vocabulary(4), 5)
    assert table.counts == [4, 1, 0, 0, 0]
    assert_sums_to_one(table)


def test_estimate_refuses_bad_input():
    with pytest.raises(InputError, match="no sentence"):
        estimate([], vocabulary(5), 3)
    with pytest.raises(OptionError, match="order"):
        model(5, 5, 7)
    for chunk in ([1, 3], [1, 3, 1, 2], [1, 9, 2]):
        with pytest.raises(ValueError, match="chunk"):
            estimate([np.array(chunk, np.uint32)], vocabulary(5), 3)


def test_interpolation_is_the_weighted_mean_of_the_components_that_know_the_history():
    narrow = estimate(sentences(10, 200, seed=1), [*vocabulary(8), "only", "here"], 2)
    tables = [model(14, 200, 3), narrow, unigram_table({"w" + "é" * 3 + "3": 5, "rare": 1})]
    weights = [5, 3, 2]
    mixed = interpolate(tables, weights)
    assert listing(mixed).keys() == {ngram for table in tables for ngram in listing(table)}
    for words, (log10, _) in listing(mixed).items():
        shares = [
            weight if len(words) == 1 or words[-2] == "<s>" or probability_of(table, words[-2:-1]) > 1e-90 else 0
            for table, weight in zip(tables, weights, strict=True)
        ]
        assert 10**log10 == pytest.approx(np.average([probability_of(t, words) for t in tables], weights=shares), 1e-4)
    assert_sums_to_one(mixed)


def test_mixing_a_model_with_itself_changes_nothing():
    table = model(60, 200, 3)
    assert_same_model(interpolate([table, table, model(70, 9, 2)], [1, 2, 0]), table, 1e-4)


@pytest.mark.parametrize("weights", [[], [0], [-1], [math.nan], [1, 1]])
def test_bad_weights_are_refused(weights):
    with pytest.raises(OptionError, match="weight"):
        interpolate([unigram_table({"a": 1})], weights)


@pytest.mark.parametrize("frequencies", [{}, {"a": -1, "b": 2}, {"a": math.nan}])
def test_bad_frequencies_are_refused(frequencies):
    with pytest.raises(InputError, match="frequencies"):
        unigram_table(frequencies)


@pytest.mark.parametrize(("size", "count"), [(20, 100), (7, 900)])
def test_restrict_drops_other_words_and_sums_to_one(size, count):
    table, keep = model(size, count, 3), vocabulary(size)[3::2]
    restricted = restrict(table, [*keep, "absent"])
    assert restricted.vocabulary == vocabulary(3) + keep
    assert listing(restricted).keys() == {g for g in listing(table) if set(g) <= set(restricted.vocabulary)}
    assert np.array_equal(restricted.unigram_log10[3:], table.unigram_log10[3::2])
    assert_sums_to_one(restricted)


@pytest.mark.slow
@pytest.mark.parametrize("limit", [0, 30, 200, 1000])
def test_prune_meets_the_limit_and_keeps_what_ngrams_need(limit):
    table = model(16, 400, 4)
    pruned = prune(table, limit)
    assert sum(pruned.counts) == max(limit, 16)
    kept = listing(pruned)
    assert kept.keys() <= listing(table).keys()
    assert all(g[1:] in kept and g[:-1] in kept for g in kept if len(g) > 1)
    assert_sums_to_one(pruned)


def test_pruning_cost_is_the_relative_entropy_of_dropping_one_ngram():
    table = model(12, 60, 2)
    before = 10 ** table.log10_probabilities(all_ngrams(12, 2))
    for index, cost in enumerate(pruning._divergence(*table.levels)):
        without = table.subset([np.ones(12, bool), np.arange(table.counts[1]) != index]).normalised()
        after = 10 ** without.log10_probabilities(all_ngrams(12, 2))
        assert cost == pytest.approx(np.sum(before * np.log(before / after)), abs=1e-5)


@pytest.mark.slow
def test_history_frequencies_follow_the_corpus():
    text = np.concatenate(sentences(12, 3000))
    table = model(12, 3000, 3)
    seen = Counter(zip(text.tolist(), text[1:].tolist(), strict=False))
    expected = [seen[a, b] * (b != 2) / np.count_nonzero(text != 2) for a, b in table.ngrams(2).ids.tolist()]
    assert pruning._history_frequencies(table)[1] == pytest.approx(expected, rel=0.1, abs=1e-3)


@pytest.mark.slow
def test_pruning_beats_a_count_cutoff_of_the_same_size():
    cut = model(200, 2000, 3, min_counts=(1, 4))
    pruned = prune(model(200, 2000, 3), sum(cut.counts))
    held_out = sentences(200, 300, seed=1)
    assert sum(sum(sentence_scores(pruned, s)) for s in held_out) > sum(sum(sentence_scores(cut, s)) for s in held_out)
