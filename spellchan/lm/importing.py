"""Read a language model made elsewhere: an ARPA file, or any of the tries that KenLM's build_binary writes.

The tries differ from the one in kenlm_format.py in two independent ways. Without quantisation a record holds a
31-bit probability and then a 32-bit back-off, as floats; with it, codes of any width, the back-off first. Without
pointer compression a record holds its whole child index.

KenLM's probing layout stores a hash of each n-gram and not its words, so it can be queried but not listed.
"""

import struct
from pathlib import Path

import numpy as np

from spellchan.errors import ModelError
from spellchan.lm.arpa import read_arpa
from spellchan.lm.binary import UNIGRAM
from spellchan.lm.bits import PackedRecords, descend
from spellchan.lm.kenlm_format import COUNTS_AT, MAGIC, MAX_ORDER, PARAMETERS, aligned, bits_in_record
from spellchan.lm.table import Floats, Integers, Ngrams, NgramTable

_PLAIN_TRIE = 2  # the model type; adding 1 means quantised, and adding 2 compressed pointers
_REMEDY = "give the ARPA file that it was built from"


def read_language_model(path: Path) -> NgramTable:
    try:
        with path.open("rb") as file:
            data = file.read() if file.peek(8).startswith(MAGIC[:8]) else None
    except OSError as error:
        raise ModelError(f"cannot read the language model {path}: {error.strerror}") from None
    if data is None:
        return read_arpa(path)
    if not data.startswith(MAGIC):
        raise ModelError(f"{path} is not a finished KenLM file of format 5; {_REMEDY}")
    try:
        return _NgramTrie(path, data).table()
    except (ValueError, IndexError, TypeError, OverflowError, struct.error):
        raise ModelError(f"{path} is truncated or damaged; copy it again, or {_REMEDY}") from None


class _NgramTrie:
    """Reads the parts in turn; `at` is the first byte not yet consumed."""

    def __init__(self, path: Path, data: bytes) -> None:
        order, _, kind, has_words, version = PARAMETERS.unpack_from(data, len(MAGIC))
        if kind < _PLAIN_TRIE:
            raise ModelError(
                f"{path} is in KenLM's probing layout, which keeps only hashes of its n-grams; "
                f"{_REMEDY}, or make a trie with `build_binary trie`"
            )
        if not has_words:
            raise ModelError(f"{path} was built without its words (build_binary -v); {_REMEDY}")
        if order > MAX_ORDER:
            raise ModelError(f"{path} has order {order}; use a model of order {MAX_ORDER} or less")
        self.data, self.counts = data, struct.unpack_from(f"<{order}Q", data, COUNTS_AT)
        if version != 1 or kind > _PLAIN_TRIE + 3 or order < 2 or max(self.counts) > 8 * len(data):
            raise ValueError("header")
        self.is_compressed, self.is_quantised = divmod(kind - _PLAIN_TRIE, 2)
        self.at = aligned(COUNTS_AT + 8 * order) + 8 + 8 * self.counts[0]

    def table(self) -> NgramTable:
        centres = self._centres() if self.is_quantised else []
        size = self.counts[0]
        unigrams = np.frombuffer(self.data, UNIGRAM, size + 2, self.at)
        self.at += unigrams.nbytes
        orders = [Ngrams(np.arange(size)[:, None], unigrams["log10"][:size], unigrams["backoff"][:size])]
        first_children: Integers = unigrams["first_child"][: size + 1].astype(np.int64)
        for depth in range(1, len(self.counts)):
            if first_children[0] or first_children[-1] != self.counts[depth] or (np.diff(first_children) < 0).any():
                raise ValueError("pointers")
            words, log10, backoff, below = self._level(depth, centres[2 * depth - 2 : 2 * depth])
            orders.append(Ngrams(descend(orders[-1].ids, first_children, words), log10, backoff))
            first_children = below
        *vocabulary, rest = self.data[self.at :].decode().split("\0")
        if rest or len(set(vocabulary)) != size or not all((ngrams.log10 <= 0).all() for ngrams in orders):
            raise ValueError("words")
        return NgramTable.from_ngrams(vocabulary, orders)

    def _centres(self) -> list[Floats]:
        """What the codes stand for: probabilities and back-offs by turns, from the bigrams up."""
        widths = self.data[self.at + 1 : self.at + 3]
        self.at += 8
        centres: list[Floats] = []
        for table in range(2 * len(self.counts) - 3):
            centres.append(np.frombuffer(self.data, "<f4", 1 << widths[table % 2], self.at))
            self.at += centres[-1].nbytes
        return centres

    def _level(self, depth: int, centres: list[Floats]) -> tuple[Integers, Floats, Floats, Integers]:
        size, is_last = self.counts[depth], depth + 1 == len(self.counts)
        word_bits = self.counts[0].bit_length()
        widths = [len(table).bit_length() - 1 for table in centres] or ([31] if is_last else [31, 32])
        low_bits, high = (0, np.zeros(1, np.int64)) if is_last else self._high_bits(size, self.counts[depth + 1])
        records = PackedRecords(self.data, self.at, word_bits + sum(widths) + low_bits)
        self.at += ((size + 1) * records.record_bits + 7) // 8 + 8
        backoff: Floats = np.zeros(size, np.float32)
        if centres:
            log10 = centres[0][records.read(word_bits + sum(widths[1:]), widths[0], size)]
            backoff = backoff if is_last else centres[1][records.read(word_bits, widths[1], size)]
        else:
            log10 = -_as_floats(records.read(word_bits, 31, size))
            backoff = backoff if is_last else _as_floats(records.read(word_bits + 31, 32, size))
        first_children = high << low_bits | records.read(word_bits + sum(widths), low_bits, 1 if is_last else size + 1)
        return records.read(0, word_bits, size), log10, backoff, first_children

    def _high_bits(self, size: int, children: int) -> tuple[int, Integers]:
        """How many bits of a child index are in its record, and the rest of each index."""
        if not self.is_compressed:
            return children.bit_length(), np.zeros(1, np.int64)
        low_bits = bits_in_record(size + 1, children, self.data[self.at + 1])
        starts = np.frombuffer(self.data, "<i8", (children >> low_bits) + 1, aligned(self.at) + 8)
        self.at += 8 + starts.nbytes + 7
        return low_bits, np.searchsorted(starts, np.arange(size + 1), "right") - 1


def _as_floats(bits: Integers) -> Floats:
    return bits.astype(np.uint32).view(np.float32)
