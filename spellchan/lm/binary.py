"""Writing and reading KenLM's quantised trie, which kenlm_format.py describes. KenLM loads these files too."""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from spellchan.errors import ModelError
from spellchan.lm.bits import PackedRecords, descend
from spellchan.lm.kenlm_format import (
    CODE_BITS,
    CODES,
    MAX_ORDER,
    QUANTISATION_HEADER,
    Layout,
    PackedLevel,
    damaged,
    header,
    plan,
    read_layout,
)
from spellchan.lm.quantisation import quantise
from spellchan.lm.scorer import word_hash
from spellchan.lm.table import Floats, Integers, Level, Ngrams, NgramTable, pair_keys

UNIGRAM = np.dtype([("log10", "<f4"), ("backoff", "<f4"), ("first_child", "<u8")])
# More would save little space, and the scorer's table of high bits would outgrow the processor's cache.
_MAX_HIGH_BITS = 12


class _LevelArrays(NamedTuple):
    """N-grams in the file's sequence. `first_children` has one more entry, which ends the last n-gram's children."""

    first_words: Integers
    log10: Floats
    backoff: Floats
    first_children: Integers


def write_trie(table: NgramTable, path: Path | str) -> None:
    """Save `table` with 8-bit probabilities and back-offs. The file numbers the words anew: see `NgramModel.index`."""
    if table.order > MAX_ORDER:
        raise ModelError(f"a language model of order {table.order} is too long; use order {MAX_ORDER} or less")
    hashes = np.array([0, *map(word_hash, table.vocabulary[1:])], np.uint64)
    by_hash = np.argsort(hashes, kind="stable")
    words = "".join([table.vocabulary[index] + "\0" for index in by_hash.tolist()]).encode("utf-8", "surrogatepass")
    if len(np.unique(hashes)) < len(hashes) or words.count(0) != len(hashes):
        raise ModelError("the vocabulary repeats a word or has one with a NUL character; remove that word")
    levels = [*table.levels, _empty_level()]
    layout = plan([len(level) for level in levels[: max(2, table.order)]], _MAX_HIGH_BITS)  # KenLM has no order 1
    data = bytearray(layout.words_at)
    _put(data, 0, header(layout.counts))
    _put(data, layout.hashes_at - 8, np.append(np.uint64(len(hashes) - 1), hashes[by_hash[1:]]).astype("<u8"))
    _put(data, layout.quantisation_at, QUANTISATION_HEADER)
    trie = _backward_levels([*levels, _empty_level()], by_hash)
    _write_unigrams(data, layout, next(trie))
    for packed, level in zip(layout.levels, trie, strict=False):
        _write_level(data, layout.word_bits, packed, level)
    with open(path, "wb") as file:
        file.writelines([data, words])


def read_trie(path: Path | str) -> NgramTable:
    """Load a file of the kind `write_trie` saves."""
    try:
        data = Path(path).read_bytes()
    except OSError as error:
        raise ModelError(f"cannot read the language model {path}: {error.strerror}") from error
    layout = read_layout(memoryview(data))
    words = _read_words(data, layout)
    unigrams = np.frombuffer(data, UNIGRAM, len(words) + 1, layout.unigrams_at)
    orders = [Ngrams(np.arange(len(words), dtype=np.int32)[:, None], unigrams["log10"][:-1], unigrams["backoff"][:-1])]
    first_children: Integers = unigrams["first_child"].astype(np.int64)
    for packed in layout.levels:
        level = _read_level(data, layout.word_bits, packed)
        spans_all = first_children[0] == 0 and first_children[-1] == packed.size
        if not spans_all or (first_children[1:] < first_children[:-1]).any() or (level.first_words >= len(words)).any():
            raise damaged()
        orders.append(Ngrams(descend(orders[-1].ids, first_children, level.first_words), level.log10, level.backoff))
        first_children = level.first_children
    return NgramTable.from_ngrams(words, orders)


def _empty_level() -> Level:
    return Level.of_unigrams(np.zeros(0))


def _backward_levels(levels: Sequence[Level], by_hash: Integers) -> Iterator[_LevelArrays]:
    """Each level but the last, sorted by suffix and then by first word, in the file's word ids."""
    sequence, first_words = by_hash, _inverse(by_hash)
    for level, above in pairwise(levels):
        parents = _inverse(sequence)[above.suffix]
        first_children = np.append(0, np.cumsum(np.bincount(parents, minlength=len(level))))
        # Minus zero tells a scorer that it may forget the n-gram, which lets more states merge.
        backoff = np.where(level.backoff == 0, np.float32(-0.0), level.backoff)
        backoff[above.context] += 0.0
        yield _LevelArrays(first_words[sequence], level.log10[sequence], backoff[sequence], first_children)
        first_words = first_words[above.context]
        sequence = np.argsort(pair_keys(parents, first_words))


def _inverse(permutation: Integers) -> Integers:
    inverse = np.empty(len(permutation), np.int32)
    inverse[permutation] = np.arange(len(permutation), dtype=np.int32)
    return inverse


def _put(data: bytearray, offset: int, values: bytes | NDArray[Any]) -> None:
    content = values if isinstance(values, bytes) else values.tobytes()
    data[offset : offset + len(content)] = content


def _write_unigrams(data: bytearray, layout: Layout, level: _LevelArrays) -> None:
    unigrams = np.zeros(len(level.first_children), UNIGRAM)
    unigrams["log10"][:-1] = level.log10
    unigrams["backoff"][:-1] = level.backoff
    unigrams["first_child"] = level.first_children
    _put(data, layout.unigrams_at, unigrams)


def _write_level(data: bytearray, word_bits: int, packed: PackedLevel, level: _LevelArrays) -> None:
    records = PackedRecords(data, packed.records_at, packed.record_bits)
    records.write(0, level.first_words)
    centres, codes = quantise(level.log10, CODES)
    _put(data, packed.probabilities_at, centres.astype("<f4"))
    records.write(packed.record_bits - packed.pointer_bits - CODE_BITS, codes)
    if not packed.high_table_size:
        return
    centres, codes = _quantise_backoffs(level.backoff)
    _put(data, packed.backoffs_at, centres.astype("<f4"))
    records.write(word_bits, codes)
    records.write(packed.record_bits - packed.pointer_bits, level.first_children & (1 << packed.pointer_bits) - 1)
    high_starts = np.searchsorted(level.first_children >> packed.pointer_bits, np.arange(packed.high_table_size))
    _put(data, packed.start, bytes([0, _MAX_HIGH_BITS]))
    _put(data, packed.high_table_at, high_starts.astype("<u8"))


def _quantise_backoffs(backoff: Floats) -> tuple[Floats, Integers]:
    """KenLM reserves code 0 for minus zero and code 1 for zero."""
    codes = np.where(np.signbit(backoff), 0, 1)
    centres, nonzero_codes = quantise(backoff[backoff != 0], CODES - 2)
    codes[backoff != 0] = nonzero_codes + 2
    return np.append([-0.0, 0.0], centres), codes


def _read_words(data: bytes, layout: Layout) -> list[str]:
    try:
        words = data[layout.words_at : -1].decode("utf-8", "surrogatepass").split("\0")
    except UnicodeDecodeError as error:
        raise damaged() from error
    if not len(words) == len(set(words)) == layout.counts[0]:
        raise damaged()
    return words


def _read_level(data: bytes, word_bits: int, packed: PackedLevel) -> _LevelArrays:
    records = PackedRecords(data, packed.records_at, packed.record_bits)
    pointer_bit = packed.record_bits - packed.pointer_bits

    def decode(centres_at: int, first_bit: int) -> Floats:
        return np.frombuffer(data, "<f4", CODES, centres_at)[records.read(first_bit, CODE_BITS, packed.size)]

    words, log10 = records.read(0, word_bits, packed.size), decode(packed.probabilities_at, pointer_bit - CODE_BITS)
    if not packed.high_table_size:
        return _LevelArrays(words, log10, np.zeros_like(log10), np.zeros(packed.size + 1, np.int64))
    high_starts = np.frombuffer(data, "<i8", packed.high_table_size, packed.high_table_at)
    high = np.searchsorted(high_starts, np.arange(packed.size + 1), "right") - 1
    first_children = high << packed.pointer_bits | records.read(pointer_bit, packed.pointer_bits, packed.size + 1)
    return _LevelArrays(words, log10, decode(packed.backoffs_at, word_bits), first_children)
