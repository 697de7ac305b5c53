import random

import numpy as np
import pytest

from spellchan.lm.context import ContextModel
from spellchan.training.lm.context import train_context_model


@pytest.mark.slow
def test_the_context_model_learns_from_neighbours_and_topic(monkeypatch):
    # A small network, and no subsampling of common words: in a toy language all of them are common.
    for name, value in {
        "DIMENSIONS": 16,
        "HIDDEN": 16,
        "_SUBSAMPLING": 1,
        "_BAG_SUBSAMPLING": 1,
        "_BATCH_TOKENS": 200,
    }.items():
        monkeypatch.setattr(f"spellchan.training.lm.context.{name}", value)
    words = [
        "<unk>",
        "<num>",
        ",",
        ";",
        "<s>",
        *["the", "in", "its", "orbit", "wings", "and", "so", "on", "planet", "plane", "it's", "good"],
    ]
    patterns = ["the planet and so on in its orbit", "the plane and so on in its wings", "it's good"]
    rng = random.Random(0)
    sentences = [np.array([words.index(word) for word in rng.choice(patterns).split()]) for _ in range(6000)]
    vectors = dict(zip(words, np.random.default_rng(1).normal(size=(len(words), 16)), strict=True))
    model = ContextModel(train_context_model(sentences, words, vectors, epochs=2))

    def preferred(sentence, gap, *options):
        affinities = model.affinities([*map(words.index, sentence.split())], gap, [*map(words.index, options)])
        return options[affinities.index(max(affinities))]

    assert preferred(patterns[0], 1, "plane", "planet") == "planet"
    assert preferred(patterns[1], 1, "planet", "plane") == "plane"
    assert preferred(patterns[0], 6, "it's", "its") == "its"
