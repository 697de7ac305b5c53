"""Reading and writing ARPA files."""

import gzip

import pytest
from ngram_samples import assert_same_model, listing, model

from spellchan.errors import ModelError
from spellchan.lm.arpa import read_arpa, write_arpa
from spellchan.training.lm.interpolation import unigram_table

# Neither the context nor the suffix of the trigram is listed, as happens in models that other toolkits prune.
ARPA = """\
A remark before the data.
\\data\\
ngram 1=4
ngram 2=1
ngram 3=1

\\1-grams:
-0.5\tcafé\t-0.25
-1\t</s>
-inf\t<s>\t-0.125
-2\t<UNK>

\\2-grams:
-0.75\tcafé café

\\3-grams:
-0.0625\t<s> café </s>

\\end\\
"""


def read(tmp_path, content):
    (tmp_path / "model.arpa").write_bytes(content)
    return read_arpa(tmp_path / "model.arpa")


@pytest.mark.parametrize("name", ["model.arpa", "model.arpa.gz"])
def test_round_trip(tmp_path, name):
    table = model(50, 200, 4)
    write_arpa(table, tmp_path / name)
    assert (tmp_path / name).read_bytes().startswith(b"\x1f\x8b") == name.endswith(".gz")
    assert_same_model(read_arpa(tmp_path / name), table, 1e-6)


@pytest.mark.parametrize(
    "content",
    [
        ARPA.encode(),
        ARPA.partition("\n")[2].encode("utf-8-sig"),
        ARPA.encode("utf-16"),
        ARPA.replace("\n", " \r\n\r\n").replace("\t", "  ").encode(),
        gzip.compress(ARPA.encode(), mtime=0),
    ],
    ids=["plain", "bom", "utf-16", "spacing", "gzip"],
)
def test_values_are_read_and_gaps_filled_by_backing_off(tmp_path, content):
    assert listing(read(tmp_path, content)) == {
        ("<unk>",): (-2, 0),
        ("<s>",): (-99, -0.125),
        ("</s>",): (-1, 0),
        ("café",): (-0.5, -0.25),
        ("<s>", "café"): (-0.625, 0),
        ("café", "</s>"): (-1.25, 0),
        ("café", "café"): (-0.75, 0),
        ("<s>", "café", "</s>"): (-0.0625, 0),
    }


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("\\data\\", "", "ARPA format"),
        ("ngram 1=4", "", "line 4: expected `ngram 1"),
        ("ngram 2=1", "ngram 2=5", "promises 5 2-grams"),
        ("ngram 3=1", "\n".join(f"ngram {n}=1" for n in range(3, 8)), "order 7"),
        ("-0.75", "x", "line 14: .* not a number"),
        ("-0.75", "0.75", "out of range"),
        ("-0.25", "nan", "out of range"),
        ("café café", "café", "expected a probability"),
        ("café café", "café tea", "'tea' is not among"),
        ("<UNK>", "café", "listed twice"),
        ("\\end\\", "", "expected .end"),
    ],
)
def test_errors_name_the_cause(tmp_path, old, new, message):
    with pytest.raises(ModelError, match=message):
        read(tmp_path, ARPA.replace(old, new).encode())


def test_unreadable_files(tmp_path):
    with pytest.raises(ModelError, match="gzip"):
        read(tmp_path, gzip.compress(ARPA.encode())[:-30])
    with pytest.raises(ModelError, match="UTF-8"):
        read(tmp_path, ARPA.encode("latin-1"))
    with pytest.raises(ModelError, match="cannot read"):
        read_arpa(tmp_path / "missing.arpa")


def test_word_with_a_space_is_refused(tmp_path):
    with pytest.raises(ModelError, match="'a b'"):
        write_arpa(unigram_table({"a b": 1}), tmp_path / "model.arpa")
