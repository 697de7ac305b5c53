"""Reads CMU Sphinx's binary trigram model, `en-us.lm.bin` in the pocketsphinx package.

    header | three tables of 16-bit codes | unigrams | bit-packed bigrams | bit-packed trigrams | words

As in KenLM, the trie runs backward from an n-gram's last word. The header's counts fix the size of each part, but
overstate how many bigrams are stored, so the number to read comes from the parents' child pointers.
"""

import math
import struct
from pathlib import Path

import numpy as np

from spellchan.errors import ModelError
from spellchan.lm.bits import PackedRecords, descend
from spellchan.lm.table import Ngrams, NgramTable

_MAGIC = b"Trie Language Model\x03"  # the last byte is the order
_TABLES_AT = 36
_CODE_BITS = 16
_UNIGRAM = np.dtype([("log", "<f4"), ("backoff", "<f4"), ("first_child", "<u4")])
_TO_LOG10 = math.log10(1.0001)


def read_sphinx(path: Path) -> NgramTable:
    """The model as a table. It has no <unk> of its own, so that word gets no probability."""
    data = path.read_bytes()
    if not data.startswith(_MAGIC):
        raise ModelError(f"{path} is not a Sphinx binary trigram model; use en-us.lm.bin from pocketsphinx")
    try:
        return NgramTable.from_ngrams(*_parse(data))
    except (ValueError, TypeError, IndexError, struct.error) as error:
        raise ModelError(f"{path} is truncated or damaged; download it again") from error


def _parse(data: bytes) -> tuple[list[str], list[Ngrams]]:
    word_count, bigram_count, trigram_count = struct.unpack_from("<3I", data, len(_MAGIC))
    tables = np.frombuffer(data, "<f4", 3 << _CODE_BITS, _TABLES_AT).reshape(3, -1)
    bigram_log10, bigram_backoff, trigram_log10 = tables * _TO_LOG10
    unigrams = np.frombuffer(data, _UNIGRAM, word_count + 1, _TABLES_AT + tables.nbytes)
    word_bits, pointer_bits = word_count.bit_length(), trigram_count.bit_length()
    pointer_bit = word_bits + 2 * _CODE_BITS
    bigrams = PackedRecords(data, _TABLES_AT + tables.nbytes + unigrams.nbytes, pointer_bit + pointer_bits)
    trigrams = PackedRecords(data, _end(bigrams, bigram_count), word_bits + _CODE_BITS)
    words = data[_end(trigrams, trigram_count) + 4 :].decode().split("\0")[:-1]
    if len(words) != word_count:
        raise ValueError("the word list is incomplete")

    ids = np.arange(word_count, dtype=np.int32)[:, None]
    first = Ngrams(ids, unigrams["log"][:-1] * _TO_LOG10, unigrams["backoff"][:-1] * _TO_LOG10)
    size = int(unigrams["first_child"][-1])
    second = Ngrams(
        descend(first.ids, unigrams["first_child"].astype(np.int64), bigrams.read(0, word_bits, size)),
        bigram_log10[bigrams.read(word_bits + _CODE_BITS, _CODE_BITS, size)],
        bigram_backoff[bigrams.read(word_bits, _CODE_BITS, size)],
    )
    first_children = bigrams.read(pointer_bit, pointer_bits, size + 1)
    size = int(first_children[-1])
    third = Ngrams(
        descend(second.ids, first_children, trigrams.read(0, word_bits, size)),
        trigram_log10[trigrams.read(word_bits, _CODE_BITS, size)],
        np.zeros(size),
    )
    return words, [first, second, third]


def _end(records: PackedRecords, count: int) -> int:
    return records.start + ((count + 1) * records.record_bits + 7) // 8 + 8
