"""Text as batches of symbols. The pieces of a batch have one length, so nothing is padded."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence

import numpy as np
import numpy.typing as npt

from spellchan.lm.symbols import BEGIN, RowIndex, spellings, text_symbols
from spellchan.text.tokens import TokenizedText, Tokenizer

Symbols = npt.NDArray[np.uint16]  # the last axis is (row, shape)

MAX_PIECE = 32  # a longer sentence is cut, which also teaches the model to start in mid-sentence
_MIN_PIECE = 4
_CODE_SPAN = re.compile(r"`[^`]+`")


def encoded(paragraphs: Iterable[str], tokenizer: Tokenizer, index: RowIndex) -> Symbols:
    parts = [text_symbols(_tokenized(paragraph, tokenizer), index) for paragraph in paragraphs]
    return np.frombuffer(b"".join(parts), np.int32).reshape(-1, 2).astype(np.uint16)


def counted(paragraphs: Iterable[str], tokenizer: Tokenizer) -> Counter[str]:
    """How often each word and each punctuation mark occurs."""
    counts = Counter[str]()
    for paragraph in paragraphs:
        counts.update(spellings(_tokenized(paragraph, tokenizer)))
    return counts


def _tokenized(paragraph: str, tokenizer: Tokenizer) -> TokenizedText:
    """Code spans are protected, as they are when a document is checked."""
    return tokenizer.tokenize(paragraph, [found.span() for found in _CODE_SPAN.finditer(paragraph)])


class Batches:
    """A fixed, shuffled sequence of batches, so that a run can be resumed at any of them.

    Each text comes with the number of times that it is read; a fraction reads that share of its sentences.
    """

    def __init__(self, texts: Sequence[tuple[Symbols, float]], tokens_per_batch: int) -> None:
        rng = np.random.default_rng(0)
        self._texts = texts
        self.symbols = np.concatenate([text for text, _ in texts])
        pieces, offset = [], 0
        for text, epochs in texts:
            first = np.flatnonzero(text[:, 0] == BEGIN)
            sentences = np.stack([first + offset, np.diff(first, append=len(text))], axis=1)
            times = (epochs + rng.random(len(sentences))).astype(int)
            pieces.append(_cut(np.repeat(sentences, times, axis=0), rng))
            offset += len(text)
        starts, lengths = rng.permutation(np.concatenate(pieces)).T
        batches = []
        for length in range(_MIN_PIECE, MAX_PIECE + 1):
            if len(alike := starts[lengths == length]):
                count = max(round(len(alike) * length / tokens_per_batch), 1)
                batches += [(part, length) for part in np.array_split(alike, count)]
        self._batches = [batches[at] for at in rng.permutation(len(batches))]
        self.token_count = sum(len(part) * (length - 2) for part, length in self._batches)

    def counts(self, row_count: int) -> npt.NDArray[np.float64]:
        """How often each row is expected to be read."""
        counts = [epochs * np.bincount(text[:, 0], minlength=row_count) for text, epochs in self._texts]
        return np.asarray(np.sum(counts, axis=0), np.float64)

    def __len__(self) -> int:
        return len(self._batches)

    def __getitem__(self, number: int) -> Symbols:
        """Of the shape (length, pieces, 2). A piece's first and last symbols are context only."""
        starts, length = self._batches[number]
        return np.asarray(self.symbols[starts + np.arange(length)[:, None]])


def _cut(sentences: npt.NDArray[np.int64], rng: np.random.Generator) -> npt.NDArray[np.int64]:
    """Cut (start, length) pairs at random into pieces that overlap by two, so that each token is predicted once."""
    pieces = []
    while len(sentences):
        pieces.append(sentences[sentences[:, 1] <= MAX_PIECE])
        starts, lengths = sentences[sentences[:, 1] > MAX_PIECE].T
        heads = rng.integers(MAX_PIECE // 2, np.minimum(lengths - MAX_PIECE // 4, MAX_PIECE) + 1)
        pieces.append(np.stack([starts, heads], axis=1))
        sentences = np.stack([starts + heads - 2, lengths - heads + 2], axis=1)
    return np.concatenate(pieces)
