"""Run a converted masked model: the encoder in CTranslate2, and the head in NumPy, at the masks alone.

A score must not depend on what else is in the batch, and in int8 the last bit of one sum can change much. So only
sequences of one length go together, which needs no padding, and the head multiplies whole numbers, whose sums are exact
in whatever order BLAS takes them.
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
_EXACT = 2**24  # float32 holds every whole number up to here

# By process: a forked worker has none of its parent's threads, and would hang if it used or even freed their encoder.
_encoders: dict[tuple[int, Path], Any] = {}


class MaskedInput(NamedTuple):
    """`tokens` has `length` masks from `start` on."""

    tokens: tuple[int, ...]
    start: int
    length: int


class Prediction(NamedTuple):
    """A row for each mask: the input of the last layer with its scale, the highest logit, and their log-sum-exp."""

    whole: Any
    scales: Any
    tops: Any
    totals: Any


class Network:
    def __init__(self, folder: Path, head: Mapping[str, memoryview], epsilon: float) -> None:
        self._folder, self._epsilon = folder, epsilon
        self._dense, self._decoder = _Linear(head, "dense"), _Linear(head, "decoder")
        self._gain, self._shift = (np.frombuffer(head[f"norm.{part}"], np.float32) for part in ("weight", "bias"))

    def predict(
        self, queries: Sequence[MaskedInput], on_progress: OnProgress | None = None
    ) -> dict[MaskedInput, Prediction]:
        if not queries:
            return {}
        encoder, batches = self._encoder(), _batches(queries)
        queries = [query for batch in batches for query in batch]

        def encode(batch: list[MaskedInput]) -> Any:
            states = np.asarray(encoder.forward_batch([list(query.tokens) for query in batch]).last_hidden_state)
            return np.concatenate([states[at, start : start + length] for at, (_, start, length) in enumerate(batch)])

        states = []
        with ThreadPoolExecutor(encoder.num_encoders) as pool:
            for some, done in zip(pool.map(encode, batches), accumulate(map(len, batches)), strict=True):
                states.append(some)
                if on_progress:
                    on_progress(done / len(queries))
        ends = list(accumulate(query.length for query in queries))
        columns = (np.split(column, ends[:-1]) for column in self._head(np.concatenate(states)))
        return dict(zip(queries, map(Prediction, *columns), strict=True))

    def log_probability(self, prediction: Prediction, tokens: Sequence[int] | None = None) -> float:
        """log10, of these tokens under the masks, or else of the likeliest."""
        whole, scales, tops, totals = prediction
        logits = tops if tokens is None else self._decoder.apply(whole, scales, list(tokens)).diagonal()
        return float((logits - totals).sum()) / math.log(10)

    def _head(self, states: Any) -> Prediction:
        states = _gelu(self._dense.apply(*self._dense.whole(states), slice(None)))
        states -= states.mean(axis=1, keepdims=True)
        states /= np.sqrt((states * states).mean(axis=1, keepdims=True) + self._epsilon)
        whole, scales = self._decoder.whole(states * self._gain + self._shift)
        tops, sums = np.full(len(whole), -np.inf, np.float32), np.zeros(len(whole), np.float32)
        for start in range(0, self._decoder.size, _ROWS_AT_ONCE):
            logits = self._decoder.apply(whole, scales, slice(start, start + _ROWS_AT_ONCE))
            former, tops = tops, np.maximum(tops, logits.max(axis=1))
            logits -= tops[:, None]
            sums = sums * np.exp(former - tops) + np.exp(logits, out=logits).sum(axis=1)
        return Prediction(whole, scales, tops, tops + np.log(sums))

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

    def whole(self, inputs: Any) -> tuple[Any, Any]:
        """The inputs as whole numbers, as large as leaves every sum exact, and what each was multiplied by."""
        root = math.sqrt(inputs.shape[1])
        scales = (_EXACT / (127 * root) - root) / np.maximum(np.linalg.norm(inputs, axis=1, keepdims=True), 1e-12)
        return np.rint(inputs * scales), scales

    def apply(self, whole: Any, scales: Any, outputs: slice | list[int]) -> Any:
        products = whole @ self._rows[outputs].astype(np.float32).T
        products /= scales
        products /= self._scales[outputs]
        products += self._bias[outputs]
        return products


def _gelu(values: Any) -> Any:
    return 0.5 * values * (1 + np.tanh(math.sqrt(2 / math.pi) * (values + 0.044715 * values * values * values)))


def _batches(queries: Sequence[MaskedInput]) -> list[list[MaskedInput]]:
    """The largest come first, so that the threads end together."""

    def width(query: MaskedInput) -> int:
        return len(query.tokens)

    batches = []
    for length, alike in groupby(sorted(queries, key=width), width):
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
