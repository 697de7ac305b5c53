"""The rows of the sentence model's embeddings, and which of them writers confuse."""

import zlib
from collections.abc import Iterator
from functools import cached_property
from itertools import combinations

import numpy as np
import numpy.typing as npt
from nltk.stem.snowball import SnowballStemmer

from spellchan.lexicon.lexicon import Flag, Relation
from spellchan.lm.context import VECTOR_STEPS
from spellchan.lm.sentence import TILE
from spellchan.lm.symbols import FIRST_CLASS, FIRST_WORD, class_row
from spellchan.model.model import CONTEXT_MODEL, Model
from spellchan.model.tables import read_tables

Integers = npt.NDArray[np.int64]
Floats = npt.NDArray[np.float32]

_NUMBER_ROW, _FIRST_REAL_WORD = FIRST_WORD + 1, FIRST_WORD + 5
_NAME_CAPITAL = 180
_RELATED_WEIGHT = 3.0  # homophones and listed confusions, against words that are merely alike


class Rows:
    """`vectors` maps each word of the model to its row in the context model, and `words` maps a row to one word."""

    def __init__(self, model: Model) -> None:
        self._lexicon = model.lexicon
        self._entries = [self._lexicon.entry(word) for word in range(len(self._lexicon))]
        self._spellings = list(self._lexicon.words)
        by_frequency = sorted(range(len(self._entries)), key=lambda word: self._entries[word]["prior"])
        self._ids = {self._row(word): word for word in by_frequency if self._entries[word]["vector"]}
        self.vectors = {self._spellings[word]: vector for word in by_frequency if (vector := self._vector(word))}
        self.words = {row: self._spellings[word] for row, word in sorted(self._ids.items())}
        self.checksum = zlib.crc32(repr(sorted(self.vectors.items())).encode())
        tables = read_tables(memoryview((model.folder / CONTEXT_MODEL).read_bytes()))
        known = np.frombuffer(tables["vectors"], np.int8).reshape(len(tables["bag_weights"]), -1) / np.float32(
            VECTOR_STEPS
        )
        self.starting_vectors: Floats = np.pad(known, ((FIRST_WORD, 0), (0, -known.shape[1] % TILE[0])))

    def __len__(self) -> int:
        return len(self.starting_vectors)

    def _vector(self, word: int) -> int:
        return self._entries[word]["vector"]

    def _row(self, word: int) -> int:
        return FIRST_WORD + self._vector(word)

    @cached_property
    def is_predicted(self) -> npt.NDArray[np.bool_]:
        """Punctuation and code are never candidates, so no time is spent on predicting them."""
        rows = np.arange(len(self))
        is_class = (rows >= FIRST_CLASS) & (rows < FIRST_WORD)
        return np.asarray(is_class | (rows == _NUMBER_ROW) | (rows >= _FIRST_REAL_WORD))

    @cached_property
    def classes(self) -> Integers:
        """Each word's suffix class. Any other row stands for itself."""
        return np.array([class_row(self.words[row]) if row in self.words else row for row in range(len(self))])

    @cached_property
    def stems(self) -> Integers:
        """A number that the forms of one word share."""
        stem, numbers = SnowballStemmer("english").stem, dict[object, int]()
        keys = (stem(self.words[row]) if row in self.words else row for row in range(len(self)))
        return np.array([numbers.setdefault(key, len(numbers)) for key in keys])

    def frequencies(self, counts: npt.NDArray[np.float64]) -> npt.NDArray[np.float64]:
        """Each row's share of the predicted tokens, smoothed."""
        smoothed = (counts + 1) * self.is_predicted
        return np.asarray(smoothed / smoothed.sum())

    def prior_offsets(self, counts: npt.NDArray[np.float64]) -> Floats:
        """ln of a word's frequency in training over that in the lexicon, which the judge takes for P(word)."""
        offsets, frequencies = np.zeros(len(self), np.float32), self.frequencies(counts)
        for row, word in self._ids.items():
            entry = self._entries[word]
            prior = entry["prior"] - entry["share"] * (entry["token"] != 0)  # a token's spellings share the row
            offsets[row] = np.log(frequencies[row]) - np.log(10) * prior
        return offsets

    def confusions(self) -> dict[tuple[int, int], float]:
        """Pairs of rows with their weights, in both orders: words one edit apart, related, or with the same stem."""
        weights: dict[tuple[int, int], float] = {}
        for one, other, weight in self._pairs():
            if one != other and self._is_common_word(one) and self._is_common_word(other):
                weights[one, other] = weights[other, one] = max(weight, weights.get((one, other), 0))
        return weights

    def _pairs(self) -> Iterator[tuple[int, int, float]]:
        by_stem: dict[int, list[int]] = {}
        for row, word in self._ids.items():
            by_stem.setdefault(self.stems[row], []).append(row)
            yield from ((row, self._row(other), 1) for other, _ in self._lexicon.deletes.within(self.words[row], 1))
            for other, relation, _ in self._lexicon.neighbours_of(word):
                if relation & (Relation.SAME_SOUND | Relation.CONFUSED | Relation.APOSTROPHE):
                    yield row, self._row(other), _RELATED_WEIGHT
        for forms in by_stem.values():
            yield from ((one, other, 1) for one, other in combinations(forms, 2))

    def _is_common_word(self, row: int) -> bool:
        entry = self._entries[self._ids[row]] if row in self._ids else None
        return entry is not None and entry["flags"] == Flag.SUGGESTED and entry["capital"] < _NAME_CAPITAL
