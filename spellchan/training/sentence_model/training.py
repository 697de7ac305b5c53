"""The training loop. It saves a checkpoint every few minutes, and a run that is started again goes on from there."""

import multiprocessing
import os
import sys
import zlib
from collections.abc import Callable, Iterator
from pathlib import Path

import numpy as np
import torch
from torch import Tensor

from spellchan.errors import SpellchanError
from spellchan.training.sentence_model.batches import Batches, Symbols
from spellchan.training.sentence_model.network import HAS_BFLOAT16, SentenceNetwork
from spellchan.training.sentence_model.objective import Losses, Objective
from spellchan.training.sentence_model.rows import Rows

TOKENS_PER_BATCH = 5632

_RATE = 3e-3
_WEIGHT_DECAY = 0.05
_WARM_UP_STEPS = 50
_DECAY_SHARE = 0.7  # the rate falls to 0 over this last part of the run
_MOMENTUM = 0.9
_WORD_DROPOUT = 0.025  # read as its suffix, as a misspelled word would be
_CASE_DROPOUT = 0.06  # of pieces, read in lower case, as hasty writers type them
_STEPS_PER_CHECKPOINT = 400
_MAX_STALENESS = 8  # batches


class Trainer:
    """The matrices are trained by Muon, which orthogonalises each update, and the biases and shapes by Adam."""

    def __init__(self, network: SentenceNetwork, rows: Rows, batches: Batches) -> None:
        self.network, self.rows, self.batches = network.share_memory(), rows, batches
        self._objective = Objective(rows, batches.counts(len(rows)))
        self._matrices = [values for values in network.encoder.parameters() if values.ndim == 2]
        self._momenta = [torch.zeros_like(matrix) for matrix in self._matrices]
        others = [network.shapes, *(values for values in network.encoder.parameters() if values.ndim < 2)]
        self._adam = torch.optim.Adam(others, _RATE, betas=(_MOMENTUM, 0.98))
        self._taken = multiprocessing.Value("i", 0)  # the number of batches that the processes have begun

    def run(self, checkpoint: Path | None, held_out: Batches, say: Callable[[str], object], jobs: int = 1) -> None:
        """Further processes update the shared weights without locks (Hogwild), whenever a core is idle."""
        torch.set_num_threads(1)
        torch.set_flush_denormal(True)
        if checkpoint and checkpoint.exists():
            self._load(checkpoint)
        if self._taken.value >= len(self.batches):
            return
        jobs = jobs if sys.platform == "linux" else 1  # the workers are forked, which is safe only there
        workers = [
            multiprocessing.get_context("fork").Process(target=self._assist, daemon=True) for _ in range(jobs - 1)
        ]
        for worker in workers:
            worker.start()
        for count, step in enumerate(self._steps(), 1):
            self._learn(step)
            if count % _STEPS_PER_CHECKPOINT == 0:
                self._save(checkpoint)
                say(self._progress(held_out))
        for worker in workers:
            worker.join()
        self._save(checkpoint)
        say(self._progress(held_out))

    def _assist(self) -> None:
        os.nice(19)
        for step in self._steps():
            self._learn(step)

    def _steps(self) -> Iterator[int]:
        while True:
            with self._taken.get_lock():
                if (step := self._taken.value) >= len(self.batches):
                    return
                self._taken.value += 1
            yield step

    def _progress(self, held_out: Batches) -> str:
        softmax, rival = self.measure(held_out)
        done = f"batch {self._taken.value} of {len(self.batches)}"
        return f"{done}: the loss on held-out text is {softmax:.3f}, and {rival:.4f} between words that are confused"

    def measure(self, batches: Batches) -> tuple[float, float]:
        rng = np.random.default_rng(0)
        with torch.no_grad():
            losses = [self._losses(batches[at], batches[at], rng) for at in range(len(batches))]
        return float(np.mean([one.softmax for one in losses])), float(np.mean([one.rival for one in losses]))

    def _losses(self, inputs: Symbols, batch: Symbols, rng: np.random.Generator) -> Losses:
        targets = batch[1:-1, :, 0].ravel().astype(np.int64)
        gaps = np.flatnonzero(self.rows.is_predicted[targets])
        contexts = self.network(torch.from_numpy(inputs.astype(np.int64)), torch.from_numpy(gaps))
        return self._objective(contexts, targets[gaps], self.network.outputs, rng)

    def _learn(self, step: int) -> None:
        rng, batch, began = np.random.default_rng(step), self.batches[step], -_MAX_STALENESS - 1
        while self._taken.value - began > _MAX_STALENESS:  # a process that was kept waiting starts again
            began = self._taken.value
            self.network.zero_grad()
            self._losses(self._damaged(batch, rng), batch, rng).total.backward()
        scale = min(began / _WARM_UP_STEPS, 1, (1 - (began - 1) / len(self.batches)) / _DECAY_SHARE)
        torch.nn.utils.clip_grad_norm_(self.network.parameters(), 1.0)
        self._adam.param_groups[0]["lr"] = rate = scale * _RATE
        self._adam.step()
        with torch.no_grad():
            for matrix, momentum in zip(self._matrices, self._momenta, strict=True):
                assert matrix.grad is not None
                direction = _orthogonalised(matrix.grad + _MOMENTUM * momentum.mul_(_MOMENTUM).add_(matrix.grad))
                # This factor gives the update the size that Adam's would have.
                matrix.mul_(1 - rate * _WEIGHT_DECAY).sub_(direction, alpha=rate * 0.2 * max(matrix.shape) ** 0.5)
            self.network.inputs.update(scale)
            self.network.outputs.update(scale)

    def _damaged(self, batch: Symbols, rng: np.random.Generator) -> Symbols:
        rows, shapes = batch[..., 0], batch[..., 1]
        rows = np.where(rng.random(rows.shape) < _WORD_DROPOUT, self.rows.fallbacks[rows], rows)
        shapes = np.where(rng.random(rows.shape[1]) < _CASE_DROPOUT, shapes - shapes % 4, shapes)
        return np.stack([rows, shapes], axis=2).astype(np.uint16)

    def _data_checksum(self) -> int:
        return zlib.crc32(self.batches.symbols.tobytes(), len(self.batches))

    def _save(self, path: Path | None) -> None:
        if path is None:
            return
        state = (self._data_checksum(), self._taken.value, self.network.state_dict(), self._adam.state_dict())
        torch.save(state, path.with_suffix(".partial"))
        path.with_suffix(".partial").replace(path)

    def _load(self, path: Path) -> None:
        checksum, self._taken.value, network, adam = torch.load(path, weights_only=True)
        if checksum != self._data_checksum():
            raise SpellchanError(f"{path} is from a run on other text or words; delete it to start again")
        self.network.load_state_dict(network)
        self._adam.load_state_dict(adam)


def _orthogonalised(matrix: Tensor) -> Tensor:
    """Newton-Schulz iteration brings the singular values near 1. PyTorch's own always uses bfloat16."""
    if matrix.shape[0] > matrix.shape[1]:
        return _orthogonalised(matrix.T).T
    matrix = (matrix / (matrix.norm() + 1e-9)).to(torch.bfloat16 if HAS_BFLOAT16 else torch.float32)
    for _ in range(4):
        gram = matrix @ matrix.T
        matrix = torch.addmm(matrix, torch.addmm(gram, gram, gram, beta=-4.775, alpha=2.0315), matrix, beta=3.4445)
    return matrix.float()
