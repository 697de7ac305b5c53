"""The Sphinx reader, on a small file packed here with Python integers."""

import math
import struct

import pytest
from ngram_samples import listing

from scripts.model_sources.sphinx import read_sphinx
from spellchan.errors import ModelError


def packed(records, widths, count):
    number = position = 0
    for record in records:
        for value, width in zip(record, widths, strict=True):
            number |= value << position
            position += width
    return number.to_bytes(((count + 1) * sum(widths) + 7) // 8 + 8, "little")


def sphinx_file():
    """The words </s>, <s> and a; `a </s>`, `<s> a` and `<s> a </s>`. The header overstates the bigrams."""
    unit = 1 / math.log10(1.0001)
    tables = [-code * step * unit for step in (0.1, 0.01, 0.001) for code in range(65536)]
    unigrams = [(-1, 0, 0), (-99, -0.5, 1), (-2, -0.25, 1), (0, 0, 2)]
    words = b"</s>\0<s>\0a\0"
    return b"".join(
        [
            b"Trie Language Model" + struct.pack(f"<B4I{len(tables)}f", 3, 3, 5, 1, 1, *tables),
            *(struct.pack("<ffI", log10 * unit, backoff * unit, child) for log10, backoff, child in unigrams),
            packed([(2, 0, 3, 0), (1, 7, 4, 1), (0, 0, 0, 1)], (2, 16, 16, 1), 5),
            packed([(1, 9)], (2, 16), 1),
            struct.pack("<I", len(words)) + words,
        ]
    )


def test_ngrams_are_read(tmp_path):
    (tmp_path / "lm.bin").write_bytes(sphinx_file())
    assert listing(read_sphinx(tmp_path / "lm.bin")) == {
        ("<unk>",): (-99, 0),
        ("<s>",): pytest.approx((-99, -0.5)),
        ("</s>",): pytest.approx((-1, 0)),
        ("a",): pytest.approx((-2, -0.25)),
        ("a", "</s>"): pytest.approx((-0.3, 0)),
        ("<s>", "a"): pytest.approx((-0.4, -0.07)),
        ("<s>", "a", "</s>"): pytest.approx((-0.009, 0)),
    }


@pytest.mark.parametrize("size", [0, 25, 1000, -3])
def test_truncated_file_is_refused(tmp_path, size):
    (tmp_path / "lm.bin").write_bytes(sphinx_file()[:size])
    with pytest.raises(ModelError):
        read_sphinx(tmp_path / "lm.bin")
