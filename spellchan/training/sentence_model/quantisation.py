"""A trained network as the tables that spellchan/lm/sentence.pyx reads."""

import torch
from torch import Tensor

from spellchan.lm.sentence import SIGMOID_BITS, SIGMOID_SIZE, STEPS, TILE
from spellchan.training.sentence_model.network import SentenceNetwork

# A rare word's embedding is a rough estimate anyway. With few levels it compresses to half, which the wheel needs.
_LEVELS, _RARE_LEVELS = 127, 7
_RARE_SHARE = 6e-5  # of the tokens


def quantised(network: SentenceNetwork, word_bias: Tensor, shares: Tensor) -> dict[str, bytes]:
    """`word_bias` is added to each row's score, in nats. `shares` are the rows' shares of the tokens."""
    encoder, rows = network.requires_grad_(False).eval().encoder, torch.arange(len(word_bias))
    matrices = {"inputs": network.inputs(rows), "outputs": network.outputs(rows)}
    matrices |= {"hidden": encoder.hidden.weight, "context": encoder.output.weight}
    biases = {"hidden.bias": encoder.hidden.bias, "context.bias": encoder.output.bias, "outputs.bias": word_bias}
    for name, lstm in (("left", encoder.left), ("right", encoder.right)):
        matrices |= {f"{name}.input": lstm.input.weight, f"{name}.recurrent": lstm.recurrent.weight}
        biases[f"{name}.shapes"] = lstm.input(network.shapes)
    tables = {name: _integers(bias * STEPS, torch.int16) for name, bias in biases.items()}
    inputs = (torch.arange(SIGMOID_SIZE, dtype=torch.float64) - SIGMOID_SIZE // 2) / STEPS
    tables["sigmoid"] = _integers(inputs.sigmoid() * 2**SIGMOID_BITS, torch.int16)
    for name, matrix in matrices.items():
        is_embedding = name in ("inputs", "outputs")
        levels = torch.where(shares < _RARE_SHARE, _RARE_LEVELS, _LEVELS) if is_embedding else _LEVELS
        scales = matrix.abs().amax(1).clamp(min=1e-9) / levels
        weights = matrix / scales[:, None]
        if not is_embedding:
            weights = weights.view(len(weights) // TILE[0], TILE[0], -1, TILE[1]).transpose(1, 2)
        tables |= {name: _integers(weights, torch.int8), f"{name}.scales": scales.numpy().tobytes()}
    return tables


def _integers(values: Tensor, kind: torch.dtype) -> bytes:
    limit = torch.iinfo(kind).max
    return bytes(values.round().clamp(-limit, limit).to(kind).numpy().tobytes())
