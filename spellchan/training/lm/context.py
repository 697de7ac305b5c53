"""Train the context model (see spellchan/lm/context.pyx) by sampled softmax, in plain numpy.

Targets and noise words are drawn from the same flattened distribution, so a word's score comes to mean
log P(word | context) / P(word); a small penalty keeps the normaliser near 1, and the score can be used as it is.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any

import numpy as np
import numpy.typing as npt

from spellchan.lexicon.tables import Tables
from spellchan.lm.context import BAG_REACH, BAG_SMOOTHING, BOUNDARY, REACH, VECTOR_STEPS, WEIGHT_STEPS

Floats = npt.NDArray[np.float32]

DIMENSIONS = 128
HIDDEN = 256

_BATCH_TOKENS = 3000
_NOISE_WORDS = 512
_FLATTENING = 3e-4  # words commoner than this are targets less often than they occur
_BAG_FLATTENING = 5e-4
_WORD_DROPOUT = 0.04
_NORMALISER_PENALTY = 0.05
_LAYER_RATE = 2e-3
_VECTOR_RATE = 0.12
_VECTOR_INERTIA = 0.2  # a rare word keeps most of the vector it starts with
_VECTOR_SPREAD = 0.7
_OFFSETS = [offset for offset in range(-REACH, REACH + 1) if offset]


def train_context_model(
    sentences: Sequence[npt.NDArray[Any]],
    words: Sequence[str],
    initial: Mapping[str, Floats],
    *,
    epochs: int,
    progress: Callable[[float, float], None] = lambda done, loss: None,
) -> Tables:
    """`sentences` hold indexes of `words`, which open with <unk>, <num>, the two pauses and the sentence boundary."""
    rng = np.random.default_rng(0)
    counts = np.bincount(np.concatenate(sentences), minlength=len(words)) + 1.0
    network = _Network(_starting_vectors(words, initial, rng), counts / counts.sum(), rng)
    total, done = epochs * sum(len(sentence) + REACH for sentence in sentences), 0
    for _ in range(epochs):
        for batch in _batches(sentences, rng):
            loss = network.learn(batch, min(done / total * 50 + 0.05, 1.02 - done / total))
            done += len(batch) - REACH
            progress(done / total, loss)
    return network.tables()


def _starting_vectors(words: Sequence[str], initial: Mapping[str, Floats], rng: np.random.Generator) -> Floats:
    vectors = rng.normal(0, 0.1, (len(words), DIMENSIONS))
    rows = [row for row, word in enumerate(words) if word in initial]
    if rows:
        given = np.array([initial[words[row]] for row in rows])[:, :DIMENSIONS]
        given = given - given.mean(axis=0)
        vectors[rows, : given.shape[1]] = given * _VECTOR_SPREAD / given.std(axis=1, keepdims=True)
    return vectors.astype(np.float32)


def _batches(sentences: Sequence[npt.NDArray[Any]], rng: np.random.Generator) -> Iterator[npt.NDArray[np.int64]]:
    gap = np.full(REACH, BOUNDARY)
    pieces, size = [gap], 0
    for index in rng.permutation(len(sentences)):
        pieces += (sentences[index], gap)
        size += len(sentences[index]) + REACH
        if size >= _BATCH_TOKENS:
            yield np.concatenate(pieces).astype(np.int64)
            pieces, size = [gap], 0
    if size:
        yield np.concatenate(pieces).astype(np.int64)


class _Network:
    def __init__(self, vectors: Floats, frequencies: npt.NDArray[np.float64], rng: np.random.Generator) -> None:
        self.rng, self.vectors = rng, vectors
        self.vector_history = np.full(len(vectors), _VECTOR_INERTIA, np.float32)
        self.target_chance = np.minimum(np.sqrt(_FLATTENING / frequencies), 1)
        self.target_chance[BOUNDARY] = 0
        self.noise_bounds = np.cumsum(frequencies * self.target_chance)
        self.bag_weights = np.round(255 * _BAG_FLATTENING / (_BAG_FLATTENING + frequencies)).astype(np.float32) / 255
        self.bag_weights[: BOUNDARY + 1] = 0
        inputs = (len(_OFFSETS) + 1) * DIMENSIONS
        starts = {
            "hidden": rng.normal(0, inputs**-0.5, (inputs, HIDDEN)),
            "hidden_bias": np.zeros(HIDDEN),
            "output": rng.normal(0, 0.003, (HIDDEN + DIMENSIONS, DIMENSIONS)),
            "output_bias": np.zeros(DIMENSIONS),
        }
        self.layers = {name: start.astype(np.float32) for name, start in starts.items()}
        self.moments = {name: (np.zeros_like(layer), np.zeros_like(layer)) for name, layer in self.layers.items()}
        self.steps = 0

    def learn(self, tokens: npt.NDArray[np.int64], pace: float) -> float:
        rng, layers = self.rng, self.layers
        places = np.flatnonzero(rng.random(len(tokens)) < self.target_chance[tokens])
        if not len(places):
            return 0.0
        targets = tokens[places]
        noise = np.searchsorted(self.noise_bounds, rng.random(_NOISE_WORDS) * self.noise_bounds[-1])
        shown = np.where((rng.random(len(tokens)) < _WORD_DROPOUT) & (tokens != BOUNDARY), 0, tokens)
        seen = self.vectors[shown]
        bag = self._bags(shown, seen, places)
        inputs = np.concatenate([*(seen[places + offset] for offset in _OFFSETS), bag], axis=1)
        hidden = np.maximum(inputs @ layers["hidden"] + layers["hidden_bias"], 0)
        joined = np.concatenate([hidden, bag], axis=1)
        context = joined @ layers["output"] + layers["output_bias"]

        target_vectors, noise_vectors = self.vectors[targets], self.vectors[noise]
        target_scores = np.einsum("ij,ij->i", context, target_vectors)
        target_odds, noise_odds = (
            np.exp(np.minimum(target_scores, 30)),
            np.exp(np.minimum(context @ noise_vectors.T, 30)),
        )
        totals = noise_odds.sum(axis=1) + target_odds
        log_normalisers = np.log(totals / (_NOISE_WORDS + 1))
        pull = (1 + 2 * _NORMALISER_PENALTY * log_normalisers) / totals
        noise_slopes, target_slopes = noise_odds * pull[:, None], (target_odds * pull - 1)[:, None]

        context_slopes = noise_slopes @ noise_vectors + target_slopes * target_vectors
        hidden_slopes = (context_slopes @ layers["output"][:HIDDEN].T) * (hidden > 0)
        input_slopes = hidden_slopes @ layers["hidden"][:-DIMENSIONS].T
        seen_slopes = np.zeros_like(seen)
        for index, offset in enumerate(_OFFSETS):
            seen_slopes[places + offset] += input_slopes[:, index * DIMENSIONS : (index + 1) * DIMENSIONS]
        self._move_vectors(
            np.concatenate([shown, targets, noise]),
            np.concatenate([seen_slopes, target_slopes * context, noise_slopes.T @ context]),
            pace,
        )
        slopes = {
            "hidden": inputs.T @ hidden_slopes,
            "hidden_bias": hidden_slopes.sum(axis=0),
            "output": joined.T @ context_slopes,
            "output_bias": context_slopes.sum(axis=0),
        }
        self._move_layers(slopes, pace)
        return float(np.mean(log_normalisers - target_scores))

    def _bags(self, tokens: npt.NDArray[np.int64], vectors: Floats, places: npt.NDArray[np.int64]) -> Floats:
        """For each place, the weighted mean of the other words near it in its sentence."""
        boundaries = np.flatnonzero(tokens == BOUNDARY)
        after = np.searchsorted(boundaries, places)
        first = np.maximum(boundaries[after - 1], places - BAG_REACH - 1)
        last = np.minimum(boundaries[after], places + BAG_REACH)
        weights = self.bag_weights[tokens][:, None]
        weighted = np.concatenate([vectors * weights, weights], axis=1)
        running = np.cumsum(weighted, axis=0)
        sums = running[last] - running[first] - weighted[places]
        bags: Floats = 2 * sums[:, :-1] / (sums[:, -1:] + BAG_SMOOTHING)
        return bags

    def _move_vectors(self, rows: npt.NDArray[np.int64], slopes: Floats, pace: float) -> None:
        """Adagrad, with one history for each word."""
        distinct, where = np.unique(rows, return_inverse=True)
        cells = (where[:, None] * DIMENSIONS + np.arange(DIMENSIONS)).ravel()
        summed = np.zeros(len(distinct) * DIMENSIONS, np.float32)
        np.add.at(summed, cells, slopes.ravel())
        by_word = summed.reshape(-1, DIMENSIONS)
        self.vector_history[distinct] += np.einsum("ij,ij->i", by_word, by_word) / DIMENSIONS
        self.vectors[distinct] -= by_word * (pace * _VECTOR_RATE / np.sqrt(self.vector_history[distinct]))[:, None]

    def _move_layers(self, slopes: Mapping[str, Floats], pace: float) -> None:
        """Adam."""
        self.steps += 1
        rate = pace * _LAYER_RATE * (1 - 0.99**self.steps) ** 0.5 / (1 - 0.9**self.steps)
        for name, slope in slopes.items():
            mean, square = self.moments[name]
            mean += 0.1 * (slope - mean)
            square += 0.01 * (slope * slope - square)
            self.layers[name] -= (rate * (0.3 if name == "output" else 1)) * mean / (np.sqrt(square) + 1e-4)

    def tables(self) -> Tables:
        def whole(values: npt.NDArray[Any], steps: float, kind: Any) -> bytes:
            return bytes(
                np.clip(np.round(values * steps), -np.iinfo(kind).max, np.iinfo(kind).max).astype(kind).tobytes()
            )

        return {
            "vectors": whole(self.vectors, VECTOR_STEPS, np.int8),
            "bag_weights": whole(self.bag_weights, 255, np.uint8),
            **{name: whole(self.layers[name].T, WEIGHT_STEPS, np.int16) for name in ("hidden", "output")},
            **{
                name: whole(self.layers[name], WEIGHT_STEPS * VECTOR_STEPS, np.int32)
                for name in ("hidden_bias", "output_bias")
            },
        }
