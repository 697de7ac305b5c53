"""Two indexes over a list of words: by character k-grams, and by the set of letters.

Both are filters that narrow a search down to a few candidates. A word's id is its index in the list.
"""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

EDGE = "\n"  # marks both ends of a word, and so may not occur in one
LONGEST_GRAM = 3

_BITS = 21  # of a code point; three fit in an integer

Ids = NDArray[np.int32]


def kgrams(word: str, size: int) -> set[str]:
    marked = EDGE + word + EDGE
    return {marked[at : at + size] for at in range(len(marked) - size + 1)}


class KGramIndex:
    """An inverted index from each k-gram to the words that contain it.

    The k-grams are sorted, so the postings of a shorter string are the range of those that start with it.
    """

    def __init__(self, words: Sequence[str], size: int) -> None:
        self._size = size
        # A k-gram starts at every character but the closing mark. Further marks pad those near the end.
        tail = EDGE * max(size - 1, 1)
        codes = _code_points("".join([EDGE + word + tail for word in words]))
        lengths = _lengths(words)
        owners = np.repeat(np.arange(len(words), dtype=np.int32), lengths + 1)
        starts = np.arange(len(owners)) + owners * len(tail)
        keys = np.zeros(len(owners), np.int64)
        for shift in range(size):
            keys = keys << _BITS | codes[starts + shift]
        order = np.argsort(keys, kind="stable")
        keys, owners = keys[order], owners[order]
        is_new = np.ones(len(keys), bool)
        is_new[1:] = (keys[1:] != keys[:-1]) | (owners[1:] != owners[:-1])
        self._owners: Ids = owners[is_new]
        self._keys, firsts = np.unique(keys[is_new], return_index=True)
        self._starts = np.append(firsts, len(self._owners))
        # `kgrams` gives no trigram with two closing marks, and padding gave every word one.
        self._gram_counts = np.bincount(self._owners, minlength=len(words)) - (size == LONGEST_GRAM)

    @property
    def nbytes(self) -> int:
        return sum(table.nbytes for table in (self._owners, self._keys, self._starts, self._gram_counts))

    def containing(self, pieces: Sequence[str]) -> Ids:
        """The words that may contain all of `pieces`, in order of id."""
        grams = {piece[at : at + self._size] for piece in pieces for at in range(max(len(piece) - self._size, 0) + 1)}
        lists = sorted(((self._postings(gram), len(gram) == self._size) for gram in grams), key=lambda row: len(row[0]))
        found = lists[0][0] if lists[0][1] else np.unique(lists[0][0])
        for postings, is_sorted in lists[1:]:
            if is_sorted:
                found = found[postings.take(postings.searchsorted(found), mode="clip") == found]
            elif len(postings) < 50 * len(found):  # or else checking the words themselves is quicker
                found = found[np.isin(found, postings, kind="table")]
        return found

    def overlapping(self, word: str, least: float) -> list[tuple[int, float]]:
        """The (id, Jaccard coefficient) of each word whose k-grams overlap those of `word` by `least` or more."""
        grams = kgrams(word, self._size)
        shared = np.bincount(np.concatenate([self._postings(gram) for gram in grams]))
        ids = np.flatnonzero(shared >= max(int(least * len(grams)), 1))
        overlap = shared[ids] / (len(grams) + self._gram_counts[ids] - shared[ids])
        return list(zip(ids[overlap >= least].tolist(), overlap[overlap >= least].tolist(), strict=True))

    def _postings(self, gram: str) -> Ids:
        key, unused_bits = 0, _BITS * (self._size - len(gram))
        for character in gram:
            key = key << _BITS | ord(character)
        first, last = self._keys.searchsorted((key << unused_bits, (key + 1) << unused_bits))
        return self._owners[self._starts[first] : self._starts[last]]


class LetterSignatures:
    """For each word, a bit for every letter that it has, and another for every letter that it has twice.

    An edit sets at most one bit and clears at most one, and an insertion clears none. So the bits that differ give a
    lower bound on the edit distance. Words are grouped by length.
    """

    def __init__(self, words: Sequence[str]) -> None:
        lengths = _lengths(words)
        bits, starts = (
            np.left_shift(1, _code_points("".join(words)) % 32).astype(np.uint64),
            np.cumsum(lengths) - lengths,
        )
        self._by_length: dict[int, tuple[NDArray[np.int64], NDArray[np.uint64]]] = {}
        for length in np.flatnonzero(np.bincount(lengths)).tolist():
            ids = np.flatnonzero(lengths == length)
            letters = bits[starts[ids] + np.arange(length)[:, None]]
            so_far = np.bitwise_or.accumulate(letters)
            twice = np.bitwise_or.reduce(letters[1:] & so_far[:-1])
            self._by_length[length] = ids, so_far[-1] | twice << np.uint64(32)

    def near(self, word: str, edits: int) -> list[int]:
        """The words that may be within `edits` of `word`."""
        once = twice = 0
        for letter in word:
            bit = 1 << ord(letter) % 32
            once, twice = once | bit, twice | once & bit
        query_bits = np.uint64(once | twice << 32)
        found: list[int] = []
        for length, (ids, word_bits) in self._by_length.items():
            if abs(growth := length - len(word)) <= edits:
                kept = np.flatnonzero(_at_most(query_bits & ~word_bits, edits - max(growth, 0)))
                found += ids[kept[_at_most(word_bits[kept] & ~query_bits, edits - max(-growth, 0))]].tolist()
        return found


def _at_most(bits: NDArray[np.uint64], count: int) -> NDArray[np.bool_]:
    """Whether each element has at most `count` bits set. Overwrites `bits`."""
    for _ in range(min(count, 64)):
        bits &= bits - np.uint64(1)
    return np.logical_not(bits)


def _code_points(text: str) -> NDArray[np.int64]:
    return np.frombuffer(text.encode("utf-32-le", "surrogatepass"), "<u4").astype(np.int64)


def _lengths(words: Sequence[str]) -> NDArray[np.int64]:
    return np.fromiter(map(len, words), np.int64, len(words))
