"""The network in PyTorch. spellchan/lm/sentence.pyx computes the same function with integers."""

import torch
from torch import Tensor, nn

from spellchan.lm.symbols import SHAPE_COUNT
from spellchan.training.sentence_model.embedding import WordEmbedding
from spellchan.training.sentence_model.rows import Rows

STATE = 128
HIDDEN = 384
# Half precision doubles the speed of a processor that has instructions for it, and slows any other down.
HAS_BFLOAT16: bool = getattr(torch.cpu, "_is_avx512_bf16_supported", bool)()


class Lstm(nn.Module):
    """Unlike PyTorch's own, it multiplies each distinct input of a batch only once, which saves a third of the time."""

    def __init__(self, dimensions: int, size: int) -> None:
        super().__init__()
        self.input, self.recurrent = nn.Linear(dimensions, 4 * size), nn.Linear(size, 4 * size, bias=False)
        with torch.no_grad():
            self.input.bias[size : 2 * size] += 1  # the forget gate starts open

    def forward(self, vectors: Tensor, sequence: Tensor) -> Tensor:
        """The state after each step. `sequence` has the shape (steps, pieces), and indexes `vectors`."""
        size, states, cell = self.recurrent.in_features, list[Tensor](), None
        for gates in self.input(vectors).index_select(0, sequence.flatten()).split(sequence.shape[1]):
            if states:
                gates = torch.addmm(gates, states[-1], self.recurrent.weight.T)
            # tanh(x) = 2 sigmoid(2x) - 1, and the factor inside is left to the weights.
            write, keep, read, value = gates.sigmoid().split(size, dim=1)
            written = write * (2 * value - 1)
            cell = written if cell is None else torch.addcmul(written, keep, cell)
            states.append(read * cell.tanh())
        return torch.stack(states)


class Encoder(nn.Module):
    def __init__(self, dimensions: int, state: int, hidden: int) -> None:
        super().__init__()
        self.left, self.right = Lstm(dimensions, state), Lstm(dimensions, state)
        self.hidden, self.output = nn.Linear(2 * state, hidden), nn.Linear(hidden, dimensions)

    def forward(self, vectors: Tensor, sequence: Tensor, gaps: Tensor) -> Tensor:
        before, after = self.left(vectors, sequence[:-2]), self.right(vectors, sequence[2:].flip(0)).flip(0)
        joined = torch.cat([before, after], 2).flatten(0, 1).index_select(0, gaps)
        contexts: Tensor = self.output(self.hidden(joined).relu_())
        return contexts


class SentenceNetwork(nn.Module):
    def __init__(self, rows: Rows, state: int = STATE, hidden: int = HIDDEN) -> None:
        super().__init__()
        dimensions = rows.starting_vectors.shape[1]
        self.inputs, self.outputs = WordEmbedding(rows, 0.7, 0.08), WordEmbedding(rows, 0.3, 0.025)
        self.shapes = nn.Parameter(torch.zeros(SHAPE_COUNT, dimensions))
        self.encoder = Encoder(dimensions, state, hidden)

    def forward(self, symbols: Tensor, gaps: Tensor) -> Tensor:
        """The context vectors of some gaps. `symbols` is a batch, and `gaps` index its flattened inner tokens."""
        distinct, sequence = (symbols[..., 0] * SHAPE_COUNT + symbols[..., 1]).unique(return_inverse=True)
        vectors = self.inputs(distinct // SHAPE_COUNT) + self.shapes.index_select(0, distinct % SHAPE_COUNT)
        with torch.autocast("cpu", torch.bfloat16, enabled=HAS_BFLOAT16 and self.training):
            contexts: Tensor = self.encoder(vectors, sequence, gaps)
        return contexts.float()
