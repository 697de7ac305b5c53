"""Train the context model (see spellchan/lm/context.pyx) by sampled softmax, in plain numpy.

Targets and negative samples are drawn from the same subsampled unigram distribution, so a word's score approaches
log P(word | context) / P(word). A small penalty keeps the normaliser near 1 (self-normalisation), so the score can be
used without a softmax.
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
_NEGATIVE_SAMPLES = 512
_SUBSAMPLING = 3e-4  # words commoner than this are targets less often than they occur
_BAG_SUBSAMPLING = 5e-4
_WORD_DROPOUT = 0.04
_NORMALISER_PENALTY = 0.05
_LAYER_RATE = 2e-3
_VECTOR_RATE = 0.12
_INITIAL_SQUARES = 0.2  # Adagrad's initial sum, so that a rare word keeps most of its starting vector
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
    """`sentences` hold indexes of `words`, which start with <unk>, <num>, the two pauses and the sentence boundary."""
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
        self.vector_squares = np.full(len(vectors), _INITIAL_SQUARES, np.float32)
        self.target_probability = np.minimum(np.sqrt(_SUBSAMPLING / frequencies), 1)
        self.target_probability[BOUNDARY] = 0
        self.noise_bounds = np.cumsum(frequencies * self.target_probability)
        self.bag_weights = np.round(255 * _BAG_SUBSAMPLING / (_BAG_SUBSAMPLING + frequencies)).astype(np.float32) / 255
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

    def learn(self, tokens: npt.NDArray[np.int64], rate_scale: float) -> float:
        """One gradient step, with the learning rates multiplied by `rate_scale`. Returns the batch's loss."""
        rng, layers = self.rng, self.layers
        positions = np.flatnonzero(rng.random(len(tokens)) < self.target_probability[tokens])
        if not len(positions):
            return 0.0
        targets = tokens[positions]
        noise = np.searchsorted(self.noise_bounds, rng.random(_NEGATIVE_SAMPLES) * self.noise_bounds[-1])
        kept = np.where((rng.random(len(tokens)) < _WORD_DROPOUT) & (tokens != BOUNDARY), 0, tokens)
        embedded = self.vectors[kept]
        bag = self._bags(kept, embedded, positions)
        inputs = np.concatenate([*(embedded[positions + offset] for offset in _OFFSETS), bag], axis=1)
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
        log_normalisers = np.log(totals / (_NEGATIVE_SAMPLES + 1))
        scale = (1 + 2 * _NORMALISER_PENALTY * log_normalisers) / totals
        noise_gradients, target_gradients = noise_odds * scale[:, None], (target_odds * scale - 1)[:, None]

        context_gradients = noise_gradients @ noise_vectors + target_gradients * target_vectors
        hidden_gradients = (context_gradients @ layers["output"][:HIDDEN].T) * (hidden > 0)
        input_gradients = hidden_gradients @ layers["hidden"][:-DIMENSIONS].T
        embedded_gradients = np.zeros_like(embedded)
        for index, offset in enumerate(_OFFSETS):
            embedded_gradients[positions + offset] += input_gradients[:, index * DIMENSIONS : (index + 1) * DIMENSIONS]
        self._update_vectors(
            np.concatenate([kept, targets, noise]),
            np.concatenate([embedded_gradients, target_gradients * context, noise_gradients.T @ context]),
            rate_scale,
        )
        gradients = {
            "hidden": inputs.T @ hidden_gradients,
            "hidden_bias": hidden_gradients.sum(axis=0),
            "output": joined.T @ context_gradients,
            "output_bias": context_gradients.sum(axis=0),
        }
        self._update_layers(gradients, rate_scale)
        return float(np.mean(log_normalisers - target_scores))

    def _bags(self, tokens: npt.NDArray[np.int64], vectors: Floats, positions: npt.NDArray[np.int64]) -> Floats:
        """For each position, the weighted mean of the other words near it in its sentence."""
        boundaries = np.flatnonzero(tokens == BOUNDARY)
        after = np.searchsorted(boundaries, positions)
        first = np.maximum(boundaries[after - 1], positions - BAG_REACH - 1)
        last = np.minimum(boundaries[after], positions + BAG_REACH)
        weights = self.bag_weights[tokens][:, None]
        weighted = np.concatenate([vectors * weights, weights], axis=1)
        running = np.cumsum(weighted, axis=0)
        sums = running[last] - running[first] - weighted[positions]
        bags: Floats = 2 * sums[:, :-1] / (sums[:, -1:] + BAG_SMOOTHING)
        return bags

    def _update_vectors(self, rows: npt.NDArray[np.int64], gradients: Floats, rate_scale: float) -> None:
        """Adagrad, with one sum of squared gradients for each word."""
        distinct, where = np.unique(rows, return_inverse=True)
        cells = (where[:, None] * DIMENSIONS + np.arange(DIMENSIONS)).ravel()
        summed = np.zeros(len(distinct) * DIMENSIONS, np.float32)
        np.add.at(summed, cells, gradients.ravel())
        by_word = summed.reshape(-1, DIMENSIONS)
        self.vector_squares[distinct] += np.einsum("ij,ij->i", by_word, by_word) / DIMENSIONS
        self.vectors[distinct] -= (
            by_word * (rate_scale * _VECTOR_RATE / np.sqrt(self.vector_squares[distinct]))[:, None]
        )

    def _update_layers(self, gradients: Mapping[str, Floats], rate_scale: float) -> None:
        """Adam."""
        self.steps += 1
        rate = rate_scale * _LAYER_RATE * (1 - 0.99**self.steps) ** 0.5 / (1 - 0.9**self.steps)
        for name, gradient in gradients.items():
            mean, square = self.moments[name]
            mean += 0.1 * (gradient - mean)
            square += 0.01 * (gradient * gradient - square)
            self.layers[name] -= (rate * (0.3 if name == "output" else 1)) * mean / (np.sqrt(square) + 1e-4)

    def tables(self) -> Tables:
        def quantised(values: npt.NDArray[Any], steps: float, kind: Any) -> bytes:
            return bytes(
                np.clip(np.round(values * steps), -np.iinfo(kind).max, np.iinfo(kind).max).astype(kind).tobytes()
            )

        return {
            "vectors": quantised(self.vectors, VECTOR_STEPS, np.int8),
            "bag_weights": quantised(self.bag_weights, 255, np.uint8),
            **{name: quantised(self.layers[name].T, WEIGHT_STEPS, np.int16) for name in ("hidden", "output")},
            **{
                name: quantised(self.layers[name], WEIGHT_STEPS * VECTOR_STEPS, np.int32)
                for name in ("hidden_bias", "output_bias")
            },
        }
