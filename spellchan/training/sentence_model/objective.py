"""The loss. A word's score is its pointwise mutual information with the context, ln P(word | context) / P(word).

Two terms estimate that same quantity. The first is a softmax over the vocabulary: exact for the commonest words, and
sampled for the rest. A penalty keeps its normaliser near 1, so that a score can be used on its own. The second is
conditional noise-contrastive estimation: it tells the word from a few that writers confuse it with, which a sample of
the vocabulary would seldom include.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
import numpy.typing as npt
import torch
from torch import Tensor
from torch.nn import functional

from spellchan.training.sentence_model.rows import Integers, Rows

_EXACT_WORDS = 128
_SAMPLED_WORDS = 192
_RIVALS = 3
_RIVAL_WEIGHT = 3.0
_NORMALISER_PENALTY = 0.1


class Losses(NamedTuple):
    """Means in nats: of the softmax, of telling a word from one rival, and of what is minimised."""

    softmax: Tensor
    rival: Tensor
    total: Tensor


class Objective:
    def __init__(self, rows: Rows, counts: npt.NDArray[np.float64]) -> None:
        frequencies = rows.frequencies(counts)
        self._log_frequencies = np.log(np.maximum(frequencies, 1e-30))
        self._exact = np.argsort(-frequencies)[:_EXACT_WORDS]
        proposal = frequencies**0.75
        proposal[self._exact] = 0
        self._proposal_bounds = np.cumsum(proposal / proposal.sum())
        # A sampled word stands for all the words of the tail, in proportion to P(word) / its chance of being drawn.
        self._log_weights = self._log_frequencies - np.log(
            np.maximum(proposal / proposal.sum() * _SAMPLED_WORDS, 1e-30)
        )
        self._log_weights[self._exact] = self._log_frequencies[self._exact]
        self._index_rivals(rows.confusions() or {(0, 0): 1}, frequencies)  # row 0 is never a target

    def _index_rivals(self, confusions: dict[tuple[int, int], float], frequencies: npt.NDArray[np.float64]) -> None:
        """A rival is drawn by the pair's weight times the square root of its frequency."""
        pairs = sorted(confusions)
        words, self._rivals = np.array(pairs).T
        weights = np.array([confusions[pair] for pair in pairs]) * np.sqrt(frequencies[self._rivals])
        self._totals = np.bincount(words, weights, len(frequencies))
        self._starts, self._rival_bounds = np.cumsum(self._totals) - self._totals, np.cumsum(weights)
        # ln P(word) + ln P(rival | word), up to what is the same in both directions
        self._pair_priors = self._log_frequencies / 2 - np.log(np.maximum(self._totals, 1e-30))

    def __call__(
        self, contexts: Tensor, targets: Integers, embed: Callable[[Tensor], Tensor], rng: np.random.Generator
    ) -> Losses:
        """`embed` gives the output embeddings of some rows."""
        strata = (np.arange(_SAMPLED_WORDS) + rng.random(_SAMPLED_WORDS)) / _SAMPLED_WORDS
        noise = np.concatenate([self._exact, np.searchsorted(self._proposal_bounds, strata * (1 - 1e-9))])
        draws = self._starts[targets, None] + rng.random((len(targets), _RIVALS)) * self._totals[targets, None]
        has_rivals = self._totals[targets, None] > 0
        drawn = self._rivals[np.minimum(np.searchsorted(self._rival_bounds, draws), len(self._rivals) - 1)]
        rivals = np.where(has_rivals, drawn, targets[:, None])
        words = np.concatenate([targets[:, None], rivals], axis=1)

        distinct, where = np.unique(np.concatenate([noise, words.ravel()]), return_inverse=True)
        vectors, index = embed(torch.from_numpy(distinct)), torch.from_numpy(where)
        word_vectors = vectors.index_select(0, index[len(noise) :]).view(*words.shape, -1)
        scores = (word_vectors * contexts[:, None]).sum(2)
        logits = torch.addmm(_floats(self._log_weights[noise]), contexts, vectors[index[: len(noise)]].T)
        # The target counts once, exactly, and so not again among the noise.
        logits = logits.masked_fill(torch.from_numpy(targets[:, None] == noise), -30)
        own = scores[:, 0] + _floats(self._log_frequencies[targets])
        log_normalisers = torch.logaddexp(logits.logsumexp(1), own)
        softmax = (log_normalisers - own).mean()

        leads = scores[:, :1] - scores[:, 1:] + _floats(self._pair_priors[targets, None] - self._pair_priors[rivals])
        rival = (functional.softplus(-leads) * _floats(has_rivals)).mean()
        total = softmax + _RIVAL_WEIGHT * rival + _NORMALISER_PENALTY * log_normalisers.square().mean()
        return Losses(softmax, rival, total)


def _floats(values: npt.NDArray[np.generic]) -> Tensor:
    return torch.from_numpy(values.astype(np.float32))
