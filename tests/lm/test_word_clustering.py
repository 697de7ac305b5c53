"""Exchange clustering, against the likelihood it claims to maximise."""

import numpy as np
import pytest
from ngram_samples import sentences

from spellchan.errors import OptionError
from spellchan.training.clustering import cluster_words


def log_likelihood(text, assignment):
    classes = assignment[text].astype(int)
    pairs = (classes[:-1] * 1000 + classes[1:])[text[:-1] != 2]
    pair_counts, counts = (np.unique(values, return_counts=True)[1] for values in (pairs, classes))
    return np.sum(pair_counts * np.log(pair_counts)) - 2 * np.sum(counts * np.log(counts))


def test_no_single_move_improves_the_result():
    text = np.concatenate(sentences(60, 400))
    assignment = cluster_words([text], 60, 10, 3)
    reached = log_likelihood(text, assignment)
    for word in range(3, 60):
        for other in range(3, 10):
            moved = assignment.copy()
            moved[word] = other
            assert log_likelihood(text, moved) <= reached + 1e-3


def test_words_that_share_a_slot_share_a_class():
    slots = np.arange(3, 33).reshape(3, 10)
    rng = np.random.default_rng(0)
    text = [np.array([1, *map(rng.choice, slots), 2], np.uint32) for _ in range(500)]
    assignment = cluster_words(text, 33, 6, 3)
    assert sorted(tuple(set(assignment[slot])) for slot in slots) == [(3,), (4,), (5,)]


def test_fixed_and_unseen_words_and_determinism():
    assignment = cluster_words(sentences(40, 500), 50, 12, 5)
    assert assignment.dtype == np.uint16
    assert assignment[:5].tolist() == [0, 1, 2, 3, 4]
    assert set(assignment[5:40]) == set(range(5, 12))
    assert not assignment[40:].any()
    assert np.array_equal(assignment, cluster_words(sentences(40, 500), 50, 12, 5))


def test_no_text():
    assert cluster_words([], 5, 8, 3).tolist() == [0, 1, 2, 0, 0]


@pytest.mark.parametrize("classes", [3, 100_000])
def test_impossible_class_counts_are_refused(classes):
    with pytest.raises(OptionError, match="classes"):
        cluster_words(sentences(10, 5), 10, classes, 3)
