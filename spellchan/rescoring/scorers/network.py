"""Run a converted masked model: the encoder in CTranslate2, and the output head in NumPy, at the masked positions only.

A score must not depend on what else is in the batch, and with int8 weights the last bit of one sum can change it much.
So a batch has sequences of only one length, which needs no padding, and the head multiplies integers, whose sums are
exact in whatever order BLAS adds them.
"""

import math
import multiprocessing
import os
from collections.abc import Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from itertools import accumulate, groupby
from pathlib import Path
from typing import Any, NamedTuple

import ctranslate2
import numpy as np
from threadpoolctl import threadpool_limits

from spellchan.errors import ModelError
from spellchan.rescoring.scorers.scorer import OnProgress
from spellchan.system.cores import usable_cores

_BATCH_TOKENS = 320  # larger ones gain little, and make a server's short requests wait longer
_ROWS_AT_ONCE = 2048  # of the vocabulary
_EXACT = 2**24  # float32 holds every integer up to here

# By process: a forked worker lacks its parent's threads, and would hang if it used or even freed the parent's encoder.
_encoders: dict[tuple[int, Path], Any] = {}


class MaskedInput(NamedTuple):
    """`tokens` has `length` masks from `start` on."""

    tokens: tuple[int, ...]
    start: int
    length: int


class Prediction(NamedTuple):
    """For each mask: the last layer's quantised input and its scale, the top logit, and the logits' log-sum-exp."""

    quantised: Any
    scales: Any
    max_logits: Any
    log_normalisers: Any


class MaskedNetwork:
    def __init__(self, folder: Path, head: Mapping[str, memoryview], epsilon: float) -> None:
        self._folder, self._epsilon = folder, epsilon
        self._dense, self._decoder = _Linear(head, "dense"), _Linear(head, "decoder")
        self._gain, self._shift = (np.frombuffer(head[f"norm.{part}"], np.float32) for part in ("weight", "bias"))

    def predict(
        self, inputs: Sequence[MaskedInput], on_progress: OnProgress | None = None
    ) -> dict[MaskedInput, Prediction]:
        if not inputs:
            return {}
        encoder, batches = self._encoder(), _batches(inputs)
        inputs = [one for batch in batches for one in batch]

        def encode(batch: list[MaskedInput]) -> Any:
            states = np.asarray(encoder.forward_batch([list(one.tokens) for one in batch]).last_hidden_state)
            return np.concatenate([states[at, start : start + length] for at, (_, start, length) in enumerate(batch)])

        states = []
        with ThreadPoolExecutor(encoder.num_encoders) as pool:
            for some, done in zip(pool.map(encode, batches), accumulate(map(len, batches)), strict=True):
                states.append(some)
                if on_progress:
                    on_progress(done / len(inputs))
        ends = list(accumulate(one.length for one in inputs))
        columns = (np.split(column, ends[:-1]) for column in self._head(np.concatenate(states)))
        return dict(zip(inputs, map(Prediction, *columns), strict=True))

    def log_probability(self, prediction: Prediction, tokens: Sequence[int] | None = None) -> float:
        """The log10 probability of these tokens at the masks, or else of the likeliest tokens."""
        quantised, scales, max_logits, log_normalisers = prediction
        logits = max_logits if tokens is None else self._decoder.apply(quantised, scales, list(tokens)).diagonal()
        return float((logits - log_normalisers).sum()) / math.log(10)

    def _head(self, states: Any) -> Prediction:
        """The softmax is normalised over the vocabulary in chunks, so that the full logits are never in memory."""
        states = _gelu(self._dense.apply(*self._dense.quantise(states), slice(None)))
        states -= states.mean(axis=1, keepdims=True)
        states /= np.sqrt((states * states).mean(axis=1, keepdims=True) + self._epsilon)
        quantised, scales = self._decoder.quantise(states * self._gain + self._shift)
        max_logits, sums = np.full(len(quantised), -np.inf, np.float32), np.zeros(len(quantised), np.float32)
        for start in range(0, self._decoder.size, _ROWS_AT_ONCE):
            logits = self._decoder.apply(quantised, scales, slice(start, start + _ROWS_AT_ONCE))
            previous, max_logits = max_logits, np.maximum(max_logits, logits.max(axis=1))
            logits -= max_logits[:, None]
            sums = sums * np.exp(previous - max_logits) + np.exp(logits, out=logits).sum(axis=1)
        return Prediction(quantised, scales, max_logits, max_logits + np.log(sums))

    def _encoder(self) -> Any:
        key = (os.getpid(), self._folder)
        if key not in _encoders:
            try:
                _encoders[key] = ctranslate2.Encoder(
                    str(self._folder), compute_type="int8", inter_threads=_threads(), intra_threads=1
                )
            except (RuntimeError, ValueError) as error:
                raise ModelError(f"cannot run the model in {self._folder}: {error}") from None
        return _encoders[key]


class _Linear:
    def __init__(self, head: Mapping[str, memoryview], name: str) -> None:
        self._scales, self._bias = (np.frombuffer(head[f"{name}.{part}"], np.float32) for part in ("scales", "bias"))
        self.size = len(self._bias)
        self._rows = np.frombuffer(head[f"{name}.rows"], np.int8).reshape(self.size, -1)

    def quantise(self, inputs: Any) -> tuple[Any, Any]:
        """The inputs scaled to integers, as large as keeps every sum exact, and each row's scale."""
        root = math.sqrt(inputs.shape[1])
        scales = (_EXACT / (127 * root) - root) / np.maximum(np.linalg.norm(inputs, axis=1, keepdims=True), 1e-12)
        return np.rint(inputs * scales), scales

    def apply(self, quantised: Any, scales: Any, outputs: slice | list[int]) -> Any:
        products = quantised @ self._rows[outputs].astype(np.float32).T
        products /= scales
        products /= self._scales[outputs]
        products += self._bias[outputs]
        return products


def _gelu(values: Any) -> Any:
    return 0.5 * values * (1 + np.tanh(math.sqrt(2 / math.pi) * (values + 0.044715 * values * values * values)))


def _batches(inputs: Sequence[MaskedInput]) -> list[list[MaskedInput]]:
    """Batches of inputs of one length. The largest come first, so that the threads finish together."""

    def width(one: MaskedInput) -> int:
        return len(one.tokens)

    batches = []
    for length, alike in groupby(sorted(inputs, key=width), width):
        group, size = list(alike), max(_BATCH_TOKENS // length, 1)
        batches += [group[start : start + size] for start in range(0, len(group), size)]
    return sorted(batches, key=lambda batch: -len(batch) * width(batch[0]))


def _threads() -> int:
    """All cores, unless the user says otherwise or this is one worker of several."""
    if (given := os.environ.get("OMP_NUM_THREADS", "")).isdecimal() and int(given):
        return int(given)
    if multiprocessing.parent_process() is None:
        return usable_cores()
    threadpool_limits(1, "blas")
    return 1
