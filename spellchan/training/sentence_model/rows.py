"""The rows of the sentence model's embeddings, and which of them writers confuse."""

from collections.abc import Callable, Iterable, Iterator
from functools import cached_property
from itertools import combinations

import numpy as np
import numpy.typing as npt

from spellchan.lexicon.confusables import MOSTLY_NAME
from spellchan.lexicon.lexicon import Flag, Relation
from spellchan.lm.symbols import FIRST_CLASS, FIRST_SPELLED_VECTOR, FIRST_WORD, RowIndex, class_row
from spellchan.model.model import Model

Integers = npt.NDArray[np.int64]
Floats = npt.NDArray[np.float32]

DIMENSIONS = 128

_NUMBER_ROW, _FIRST_SPELLED_ROW = FIRST_WORD + 1, FIRST_WORD + FIRST_SPELLED_VECTOR
_RELATED_WEIGHT = 3.0  # homophones and listed confusions, against words that are merely alike
_RELATED = Relation.SAME_SOUND | Relation.CONFUSED | Relation.APOSTROPHE
_USUAL_RULE_COST = 2.0  # a pair that the channel confuses at this cost has the weight 1
_MIN_STEM = 4


class Rows:
    """`words` maps a row to its commonest spelling, which for a suffix starts with a hyphen."""

    def __init__(
        self,
        model: Model,
        index: RowIndex,
        rules: Iterable[tuple[str, str, float]] = (),
        starting_vectors: Floats | None = None,
        stem: Callable[[str], str] | None = None,
    ) -> None:
        """`rules` are the channels' (meant, seen, cost). Where both are words, as in Chinese, they are confused."""
        self.index, self._lexicon, self._rules = index, model.lexicon, rules
        self._endings = sorted(model.settings.get("endings", ()), key=len, reverse=True)
        self._stem = stem or self._without_endings
        self._has_capital_nouns = bool(model.settings.get("capital_nouns"))
        self._spellings = list(self._lexicon.words)
        self._entries = [self._lexicon.entry(word) for word in range(len(self._lexicon))]
        by_frequency = sorted(range(len(self._entries)), key=lambda word: self._entries[word]["prior"])
        self._ids = {self._row(word): word for word in by_frequency if self._spellings[word] in index.vectors}
        self.words = {FIRST_WORD + vector: spelling for spelling, vector in index.vectors.items()}
        self.words |= {row: self._spellings[word] for row, word in self._ids.items()}
        given = np.zeros((len(index), DIMENSIONS), np.float32) if starting_vectors is None else starting_vectors
        self.starting_vectors: Floats = np.pad(given, ((FIRST_WORD, 0), (0, 0)))

    def __len__(self) -> int:
        return len(self.starting_vectors)

    def _row(self, word: int) -> int:
        return FIRST_WORD + self.index.vector(self._spellings[word])

    def _without_endings(self, word: str) -> str:
        ending = next((one for one in self._endings if word.endswith(one) and len(word) - len(one) >= _MIN_STEM), "")
        return self._without_endings(word.removesuffix(ending)) if ending else word

    @cached_property
    def is_predicted(self) -> npt.NDArray[np.bool_]:
        """Code, commas and the ends of sentences are never candidates, so no time is spent on predicting them."""
        rows = np.arange(len(self))
        is_class = (rows >= FIRST_CLASS) & (rows < FIRST_WORD)
        return np.asarray(is_class | (rows == _NUMBER_ROW) | (rows >= _FIRST_SPELLED_ROW))

    @cached_property
    def classes(self) -> Integers:
        """The row for each word's last two letters. Any other row stands for itself."""
        return np.array([class_row(self.words[row]) if row in self.words else row for row in range(len(self))])

    @cached_property
    def fallbacks(self) -> Integers:
        """The row that each word would have if it were not listed."""
        rows = self.classes.copy()
        for row, word in self.words.items():
            if vector := self.index.suffix_vector(word):
                rows[row] = FIRST_WORD + vector
        return rows

    @cached_property
    def stems(self) -> Integers:
        """A number that the forms of one word share, also as the head of a compound."""
        numbers = dict[object, int]()
        keys = (self._stem(self.words[row].removeprefix("-")) if row in self.words else row for row in range(len(self)))
        return np.array([numbers.setdefault(key, len(numbers)) for key in keys])

    def frequencies(self, counts: npt.NDArray[np.float64]) -> npt.NDArray[np.float64]:
        """Each row's share of the predicted tokens, smoothed."""
        smoothed = (counts + 1) * self.is_predicted
        return np.asarray(smoothed / smoothed.sum())

    def prior_offsets(self, counts: npt.NDArray[np.float64]) -> Floats:
        """ln of a word's frequency in training over that in the lexicon, which the judge takes for P(word)."""
        offsets, frequencies = np.zeros(len(self), np.float32), self.frequencies(counts)
        sharers = np.bincount([FIRST_WORD + vector for vector in self.index.vectors.values()], minlength=len(self))
        for row, word in self._ids.items():
            entry = self._entries[word]
            is_shared = sharers[row] > 1 and entry["share"] > -1
            offsets[row] = np.log(frequencies[row]) - np.log(10) * (entry["prior"] - entry["share"] * is_shared)
        return offsets

    def confusions(self) -> dict[tuple[int, int], float]:
        """Pairs of rows with their weights, in both orders: words one edit apart, related, or with the same stem."""
        pairs = [
            (self._row(one), self._row(other), weight)
            for one, other, weight in self._word_pairs()
            if self._is_common_word(one) and self._is_common_word(other)
        ]
        vectors = self.index.vectors
        pairs += [
            (FIRST_WORD + vectors[meant], FIRST_WORD + vectors[seen], 2 ** (_USUAL_RULE_COST - cost))
            for meant, seen, cost in self._rules
            if meant in vectors and seen in vectors
        ]
        weights: dict[tuple[int, int], float] = {}
        for one, other, weight in pairs:
            if one != other and min(one, other) >= _FIRST_SPELLED_ROW:
                weights[one, other] = weights[other, one] = max(weight, weights.get((one, other), 0))
        return weights

    def _word_pairs(self) -> Iterator[tuple[int, int, float]]:
        for word in self._ids.values():
            yield from ((word, other, 1) for other, _ in self._lexicon.deletes.within(self._spellings[word], 1))
            neighbours = self._lexicon.neighbours_of(word)
            yield from ((word, other, _RELATED_WEIGHT) for other, relation, _ in neighbours if relation & _RELATED)
        by_stem: dict[str, list[int]] = {}
        for word, spelling in enumerate(self._spellings):
            if self._is_common_word(word) and self.index.vector(spelling):
                by_stem.setdefault(self._stem(spelling), []).append(word)
        for forms in by_stem.values():
            yield from ((one, other, 1) for one, other in combinations(forms, 2))

    def _is_common_word(self, word: int) -> bool:
        entry = self._entries[word]
        return entry["flags"] == Flag.SUGGESTED and (self._has_capital_nouns or entry["capital"] < MOSTLY_NAME)
