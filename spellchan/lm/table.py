"""A back-off n-gram model in numpy arrays: the form in which models are estimated, mixed, pruned and converted.

    P(w | h) = p(h w) if the table lists h w, else backoff(h) · P(w | h without its first word)

The n-grams of one order make a level. Each links to two n-grams one level down: its context (all but the last word)
and its suffix (all but the first). A table always lists both, so the formula above, applied to a whole level, is two
array look-ups and no search. Unigrams link to index 0, the empty n-gram.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

Integers = NDArray[np.integer[Any]]
Floats = NDArray[np.floating[Any]]
Mask = NDArray[np.bool_]

SPECIAL_WORDS = ("<unk>", "<s>", "</s>")
UNKNOWN, BEGIN, END = range(3)
NEVER = -99.0  # ARPA's stand-in for log10 of zero
_NO_MASS = 1e-6  # less than this is the rounding error of a sum of float32 probabilities


class Ngrams(NamedTuple):
    """N-grams of one order as a file lists them: a row of word ids each, in any sequence."""

    ids: Integers
    log10: Floats
    backoff: Floats


@dataclass(frozen=True, eq=False)
class Level:
    """The n-grams of one order, sorted by context and then by last word. Probabilities and back-offs are log10."""

    context: Integers
    word: Integers
    suffix: Integers
    log10: Floats
    backoff: Floats

    def __len__(self) -> int:
        return len(self.word)

    @classmethod
    def of_unigrams(cls, log10: Floats) -> "Level":
        """A first level with no back-offs."""
        empty = np.zeros(len(log10), np.int32)
        words = np.arange(len(log10), dtype=np.int32)
        return cls(empty, words, empty, log10.astype(np.float32), np.zeros(len(log10), np.float32))


@dataclass(frozen=True, eq=False, repr=False)
class NgramTable:
    """A back-off model. `levels[0]` has one unigram for each word of `vocabulary`, which opens with SPECIAL_WORDS."""

    vocabulary: list[str]
    levels: list[Level]

    @classmethod
    def from_ngrams(cls, words: Sequence[str], orders: Sequence[Ngrams]) -> "NgramTable":
        """Build a table from n-grams of order 1, 2, ... whose ids index `words`, among which no word repeats.

        A context or suffix that is not listed is added with the probability that backing off gives it.
        """
        vocabulary = list(dict.fromkeys([*SPECIAL_WORDS, *words]))
        new_ids = word_ids(words, vocabulary)
        rows = [new_ids[ngrams.ids] for ngrams in orders]
        # spans[n][s] is the index, in the level last built, of the words of rows[n] that start at column s.
        spans: list[list[Integers]] = [list(ids.T) for ids in rows]
        levels = [Level.of_unigrams(np.full(len(vocabulary), NEVER))]
        for depth, ngrams in enumerate(orders):
            if depth:
                levels.append(_extend_spans(levels[-1], depth, rows, spans))
            levels[depth].log10[spans[depth][0]] = np.maximum(ngrams.log10, NEVER)
            if depth + 1 < len(orders):
                levels[depth].backoff[spans[depth][0]] = np.maximum(ngrams.backoff, NEVER)
        return cls(vocabulary, levels)

    @property
    def order(self) -> int:
        """The length of the longest n-grams."""
        return len(self.levels)

    @property
    def counts(self) -> list[int]:
        """How many n-grams there are of order 1, 2, ..."""
        return [len(level) for level in self.levels]

    @property
    def unigram_log10(self) -> Floats:
        """log10 probability of each word of the vocabulary, with no history."""
        return self.levels[0].log10

    def ngrams(self, order: int) -> Ngrams:
        """All n-grams of one order, spelled out as word ids."""
        level = self.levels[order - 1]
        ids = np.empty((len(level), order), np.int32)
        index: Integers = np.arange(len(level))
        for depth in reversed(range(order)):
            ids[:, depth] = self.levels[depth].word[index]
            index = self.levels[depth].context[index]
        return Ngrams(ids, level.log10, level.backoff)

    def log10_probabilities(self, ngrams: ArrayLike) -> Floats:
        """log10 P(last word | the words before it) for each row of a two-dimensional array of word ids."""
        ids = np.asarray(ngrams, np.int64)[:, -self.order :]
        result = self.unigram_log10[ids[:, -1]].astype(np.float64)
        spans: Integers = ids  # the index of the n-gram that starts at each column, -1 where there is none
        for depth in range(1, ids.shape[1]):
            level, contexts = self.levels[depth], spans[:, -2]
            result[contexts >= 0] += self.levels[depth - 1].backoff[contexts[contexts >= 0]]
            spans = _find(pair_keys(level.context, level.word), pair_keys(spans[:, :-1], ids[:, depth:]))
            found = spans[:, -1] >= 0
            result[found] = level.log10[spans[found, -1]]
        return result

    def subset(self, keep: Sequence[Mask]) -> "NgramTable":
        """The n-grams marked in each level, which must include their contexts and suffixes. No value changes."""
        new_words = np.cumsum(keep[0], dtype=np.int32) - 1
        new_index = np.zeros(1, np.int32)
        levels = []
        for level, kept in zip(self.levels, keep, strict=True):
            links = new_index[level.context[kept]], new_words[level.word[kept]], new_index[level.suffix[kept]]
            levels.append(Level(*links, level.log10[kept], level.backoff[kept]))
            new_index = np.cumsum(kept, dtype=np.int32) - 1
        return NgramTable([word for word, kept in zip(self.vocabulary, keep[0], strict=True) if kept], levels)

    def normalised(self) -> "NgramTable":
        """The same n-grams, with the back-offs that make the probabilities after every history sum to one."""
        levels = [self.levels[0]]
        for level in self.levels[1:]:
            lower = levels[-1]
            left, left_below = leftover_mass(lower, level)
            # A history that lists every word cannot back off, so its own probabilities are scaled to fit.
            full = (left_below < _NO_MASS) & (left < 1)
            backoff = np.log10(np.maximum(left, _NO_MASS) / np.maximum(left_below, _NO_MASS))
            levels[-1] = replace(lower, backoff=np.where(full, 0, backoff).astype(np.float32))
            excess = np.log10(np.where(full, 1 - left, 1)).astype(np.float32)
            levels.append(replace(level, log10=np.minimum(level.log10 - excess[level.context], 0)))
        return NgramTable(self.vocabulary, levels)


def leftover_mass(lower: Level, level: Level) -> tuple[Floats, Floats]:
    """For each history in `lower`, the mass of the words `level` does not list: after it, and after its suffix."""
    listed = sum_by(level.context, from_log10(level.log10), len(lower))
    listed_below = sum_by(level.context, from_log10(lower.log10)[level.suffix], len(lower))
    return 1 - listed, 1 - listed_below


def merge_links(
    contexts: Sequence[Integers], words: Sequence[Integers], suffixes: Sequence[Integers]
) -> tuple[Level, list[Integers]]:
    """A level of the distinct n-grams in several lists, its values all zero, and where each list's n-grams went."""
    keys = np.concatenate([pair_keys(context, word) for context, word in zip(contexts, words, strict=True)])
    keys, index = np.unique(keys, return_inverse=True)
    suffix = np.empty(len(keys), np.int32)
    suffix[index] = np.concatenate(suffixes)
    values = np.zeros(len(keys), np.float32), np.zeros(len(keys), np.float32)
    places = np.split(index.astype(np.int32), np.cumsum([len(word) for word in words[:-1]], dtype=np.int64))
    return Level(*split_keys(keys), suffix, *values), list(places)


def pair_keys(high: Integers, low: Integers) -> Integers:
    """One integer for each pair, sorting as the pairs do."""
    return high.astype(np.int64) << 32 | low


def split_keys(keys: Integers) -> tuple[Integers, Integers]:
    """The inverse of `pair_keys`."""
    return (keys >> 32).astype(np.int32), keys.astype(np.int32)


def word_ids(words: Sequence[str], vocabulary: Sequence[str]) -> Integers:
    """The position of each word in `vocabulary`."""
    ids = {word: index for index, word in enumerate(vocabulary)}
    return np.array([ids[word] for word in words], np.int32)


def sum_by(groups: Integers, values: Floats, size: int) -> Floats:
    """The sum of the values in each of `size` groups."""
    return np.bincount(groups, values, size).astype(np.float64, copy=False)


def from_log10(log10: Floats) -> Floats:
    """Probabilities, in double precision."""
    return np.asarray(np.exp(log10.astype(np.float64) * np.log(10)))


def to_log10(probabilities: Floats) -> Floats:
    """log10 as a table stores it, with NEVER for zero."""
    return np.asarray(np.log10(np.maximum(probabilities, 10**NEVER)), np.float32)


def _extend_spans(lower: Level, depth: int, rows: Sequence[Integers], spans: list[list[Integers]]) -> Level:
    """Lengthen every span by a word, in place, and return the level they form, with backed-off probabilities."""
    starts = [(n, start) for n in range(depth, len(rows)) for start in range(n + 1 - depth)]
    level, places = merge_links(
        [spans[n][start] for n, start in starts],
        [rows[n][:, start + depth] for n, start in starts],
        [spans[n][start + 1] for n, start in starts],
    )
    for (n, start), place in zip(starts, places, strict=True):
        spans[n][start] = place
    level.log10[:] = np.clip(lower.backoff[level.context] + lower.log10[level.suffix], NEVER, 0)
    return level


def _find(keys: Integers, wanted: Integers) -> Integers:
    if not len(keys):
        return np.full(wanted.shape, -1)
    index = np.minimum(np.searchsorted(keys, wanted), len(keys) - 1)
    return np.where(keys[index] == wanted, index, -1)
