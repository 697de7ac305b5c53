"""The layout of a KenLM binary file of the kind that `build_binary -q 8 -b 8 -a BITS trie` writes.

    header | sorted word hashes | quantisation tables | unigrams | one bit-packed level for each higher order | words

A word's id is the rank of its hash, with 0 for <unk>. The trie runs backward: a unigram is an n-gram's last word, and
its children are the words that can precede it, sorted by id. A record is (word, back-off code, probability code, low
bits of the first child's index); the last level has only word and probability. Child indexes never decrease, so their
high bits are stored once, as a table of the first record that has each value.

The counts in the header fix every offset. The scorer, the reader and the writer all take them from here.
"""

import struct
from collections.abc import Sequence
from typing import NamedTuple

from spellchan.errors import ModelError

MAX_ORDER = 6
CODE_BITS = 8
CODES = 1 << CODE_BITS
UNIGRAM_BYTES = 16
QUANTISATION_HEADER = bytes([2, CODE_BITS, CODE_BITS])

MAGIC = struct.pack(
    "<56s3f3IQ", b"mmap lm http://kheafield.com/code format version 5\n", 0, 1, -0.5, 1, 2**32 - 1, 0, 1
)
PARAMETERS = struct.Struct("<B3xfI?3xI")  # order, probing multiplier, model type, has words, trie version
COUNTS_AT = len(MAGIC) + PARAMETERS.size
_QUANTISED_ARRAY_TRIE = 5
_TRIE_VERSION = 1
_MAX_COUNT = 2**31 - 1


class PackedLevel(NamedTuple):
    """The n-grams of one order above the first. Offsets are in bytes from the start of the file."""

    size: int
    probabilities_at: int
    backoffs_at: int
    start: int
    high_table_at: int
    high_table_size: int
    records_at: int
    record_bits: int
    pointer_bits: int


class Layout(NamedTuple):
    """Offsets of a whole file's parts."""

    counts: tuple[int, ...]
    word_bits: int
    hashes_at: int
    quantisation_at: int
    unigrams_at: int
    levels: tuple[PackedLevel, ...]
    words_at: int


def header(counts: Sequence[int]) -> bytes:
    """The bytes a file with these n-gram counts begins with."""
    parameters = PARAMETERS.pack(len(counts), 1.5, _QUANTISED_ARRAY_TRIE, True, _TRIE_VERSION)
    return MAGIC + parameters + struct.pack(f"<{len(counts)}Q", *counts)


def plan(counts: Sequence[int], max_high_bits: int) -> Layout:
    """Lay out a file in which up to `max_high_bits` of each child index move to a table."""
    word_bits = counts[0].bit_length()
    hashes_at = aligned(COUNTS_AT + 8 * len(counts)) + 8
    quantisation_at = hashes_at + 8 * counts[0]
    unigrams_at = quantisation_at + 8 + (2 * len(counts) - 3) * 4 * CODES
    start = unigrams_at + (counts[0] + 2) * UNIGRAM_BYTES
    levels = []
    for depth, size in enumerate(counts[1:]):
        records_at, record_bits, pointer_bits, high_table_size = start, word_bits + CODE_BITS, 0, 0
        if depth + 2 < len(counts):
            pointer_bits = bits_in_record(size + 1, counts[depth + 2], max_high_bits)
            high_table_size = (counts[depth + 2] >> pointer_bits) + 1
            records_at += 8 * (1 + high_table_size) + 7
            record_bits += CODE_BITS + pointer_bits
        probabilities_at = quantisation_at + 8 + depth * 8 * CODES
        tables = (probabilities_at, probabilities_at + 4 * CODES, start, aligned(start) + 8, high_table_size)
        levels.append(PackedLevel(size, *tables, records_at, record_bits, pointer_bits))
        start = records_at + ((size + 1) * record_bits + 7) // 8 + 8
    return Layout(tuple(counts), word_bits, hashes_at, quantisation_at, unigrams_at, tuple(levels), start)


def read_layout(data: memoryview) -> Layout:
    """The layout of the file in `data`, every part of which is checked to lie inside it."""
    counts = _read_counts(data)
    layout = plan(counts, 0)
    _require(len(data) >= layout.levels[0].start + 2)
    if data[layout.quantisation_at : layout.quantisation_at + 3] != QUANTISATION_HEADER:
        raise _other_layout()
    if len(counts) > 2:
        version, max_high_bits = data[layout.levels[0].start : layout.levels[0].start + 2]
        _require(version == 0)
        layout = plan(counts, max_high_bits)
    _require(bytes(data[layout.words_at : layout.words_at + 6]) == b"<unk>\0" and data[-1] == 0)
    _require(struct.unpack_from("<Q", data, layout.hashes_at - 8)[0] == counts[0] - 1)
    return layout


def damaged() -> ModelError:
    """The error for a file that contradicts itself."""
    return ModelError("the language model file is truncated or damaged; reinstall or rebuild the model")


def _read_counts(data: memoryview) -> tuple[int, ...]:
    if data[: len(MAGIC)] != MAGIC:
        raise ModelError("the language model is not a KenLM binary file of format 5; reinstall or rebuild the model")
    _require(len(data) >= COUNTS_AT + 8 * MAX_ORDER)
    order, _, model_type, has_words, version = PARAMETERS.unpack_from(data, len(MAGIC))
    if (model_type, has_words, version) != (_QUANTISED_ARRAY_TRIE, True, _TRIE_VERSION):
        raise _other_layout()
    _require(2 <= order <= MAX_ORDER)
    counts = struct.unpack_from(f"<{order}Q", data, COUNTS_AT)
    _require(counts[0] >= 3 and max(counts) <= _MAX_COUNT)
    return counts


def bits_in_record(records: int, children: int, max_high_bits: int) -> int:
    """How many bits of a child index stay in the record: KenLM's choice, the one that makes the file smallest."""
    bits = children.bit_length()
    high_bits = min(range(min(bits, max_high_bits) + 1), key=lambda n: (children >> (bits - n)) * 64 - records * n)
    return bits - high_bits


def aligned(offset: int) -> int:
    return (offset + 7) & ~7


def _require(condition: bool) -> None:
    if not condition:
        raise damaged()


def _other_layout() -> ModelError:
    return ModelError("this KenLM layout is not supported; build the file with `build_binary -q 8 -b 8 -a 12 trie`")
