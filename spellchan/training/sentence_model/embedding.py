"""Word embeddings for training: made of shared parts, and updated sparsely."""

import numpy as np
import torch
from torch import Tensor, nn
from torch.nn import functional

from spellchan.training.sentence_model.rows import Rows

_START = 1e-8  # added to each sum of squared gradients, so that a rare word keeps most of its starting vector
_DECAY = 0.995


class WordEmbedding(nn.Module):
    """A word's vector is the sum of vectors for itself, its stem and two suffixes, so rare forms borrow strength.

    A batch touches few rows, so they are updated apart from the layers: by Adagrad, with one decaying sum a row.
    """

    parts: Tensor
    table: Tensor
    squares: Tensor

    def __init__(self, rows: Rows, scale: float, rate: float) -> None:
        """The vectors start as those of `rows`, times `scale`."""
        super().__init__()
        count, start = len(rows), torch.from_numpy(rows.starting_vectors)
        table = torch.zeros(4 * count, start.shape[1])
        table[:count] = scale * (start + 0.1 * torch.randn(start.shape))
        parts = np.stack(
            [np.arange(count), count + rows.stems, 2 * count + rows.classes, 3 * count + rows.fallbacks], 1
        )
        self.register_buffer("parts", torch.from_numpy(parts))
        self.register_buffer("table", table)
        self.register_buffer("squares", torch.zeros(4 * count))
        self.rate = rate

    def forward(self, rows: Tensor) -> Tensor:
        """In training, call this once before each `update`."""
        self._rows, where = self.parts[rows].unique(return_inverse=True)
        self._vectors = self.table.index_select(0, self._rows).requires_grad_(self.training)
        return functional.embedding_bag(where, self._vectors, mode="sum")

    def update(self, rate_scale: float) -> None:
        gradients = self._vectors.grad
        assert gradients is not None
        self.squares[self._rows] = squares = _DECAY * self.squares[self._rows] + gradients.square().mean(1)
        steps = gradients * (-rate_scale * self.rate * (squares + _START).rsqrt())[:, None]
        self.table.index_add_(0, self._rows, steps)
