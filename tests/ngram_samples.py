"""Seeded corpora and checks shared by the n-gram tests."""

import itertools

import numpy as np

from spellchan.training.lm.kneser_ney import estimate


def vocabulary(size):
    return ["<unk>", "<s>", "</s>", *(f"w{'é' * (i % 7)}{i}" for i in range(3, size))]


def sentences(size, count, seed=0):
    """Sentences with Zipfian words, <unk> among them, in which a word often decides the next."""
    rng = np.random.default_rng(seed)
    words = np.array([*range(3, size), 0])
    weights = 1 / np.arange(1, len(words) + 1)
    result = []
    for _ in range(count):
        picks = rng.choice(len(words), rng.integers(0, 12), p=weights / weights.sum())
        for i in range(1, len(picks)):
            if rng.random() < 0.4:
                picks[i] = (picks[i - 1] * 7 + 3) % len(words)
        result.append(np.array([1, *words[picks], 2], np.uint32))
    return result


def model(size, count, order, seed=0, min_counts=()):
    return estimate(sentences(size, count, seed), vocabulary(size), order, min_counts)


def all_ngrams(size, order):
    return np.array(list(itertools.product(range(size), repeat=order)))


def assert_sums_to_one(table):
    size = len(table.vocabulary)
    for order in range(1, table.order + 1):
        probabilities = 10 ** table.log10_probabilities(all_ngrams(size, order))
        np.testing.assert_allclose(probabilities.reshape(-1, size).sum(axis=1), 1, atol=2e-5)


def sentence_scores(table, sentence):
    ends = range(2, len(sentence) + 1)
    return [table.log10_probabilities([sentence[:end]])[0] for end in ends]


def listing(table):
    """{words: (log10 probability, back-off)}, which does not depend on how words are numbered."""
    return {
        tuple(table.vocabulary[i] for i in ids): (float(log10), float(backoff))
        for order in range(1, table.order + 1)
        for ids, log10, backoff in zip(*table.ngrams(order), strict=True)
    }


def assert_same_model(actual, expected, tolerance):
    actual, expected = listing(actual), listing(expected)
    assert actual.keys() == expected.keys()
    np.testing.assert_allclose([actual[key] for key in expected], list(expected.values()), atol=tolerance)
