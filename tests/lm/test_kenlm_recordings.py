"""Against files that KenLM's own programs wrote."""

import pytest
from ngram_samples import assert_same_model, listing

from spellchan.errors import ModelError
from spellchan.lm.arpa import read_arpa
from spellchan.lm.importing import read_language_model
from spellchan.training.corpus.corpus import Corpus
from spellchan.training.lm.kneser_ney import estimate


@pytest.fixture
def recorded(fixtures):
    return fixtures / "kenlm"


def test_estimate_equals_lmplz(recorded):
    lines = (recorded / "corpus.txt").read_text("utf-8").splitlines()
    corpus = Corpus(lambda line: [(line.split(), [])], lines)
    vocabulary = [*corpus.words[:3], *corpus.counts()]
    chunks = (chunk - 3 * (chunk > 2) for chunk in corpus.chunks)  # lmplz has no other placeholders
    ours, theirs = listing(estimate(chunks, vocabulary, 3)), listing(read_arpa(recorded / "lmplz.arpa"))
    assert ours.keys() == theirs.keys()
    assert ours.pop(("<s>",))[1] == pytest.approx(theirs["<s>",][1], abs=1e-4)  # its probability is never used
    for ngram, values in ours.items():
        assert values == pytest.approx(theirs[ngram], abs=1e-4)


@pytest.mark.parametrize(
    ("name", "tolerance"), [("plain", 1e-6), ("compressed", 1e-6), ("quantised", 0.2), ("both", 0.2)]
)
def test_every_trie_reads_as_its_arpa_file(recorded, name, tolerance):
    table = read_language_model(recorded / f"{name}.klm")
    assert_same_model(table, read_language_model(recorded / "lmplz.arpa"), tolerance)


def test_probing_layout_is_refused_with_a_remedy(recorded):
    with pytest.raises(ModelError, match=r"probing.*ARPA"):
        read_language_model(recorded / "probing.klm")


@pytest.mark.parametrize("name", ["plain", "both"])
def test_truncated_trie_is_refused(recorded, name, tmp_path):
    data = (recorded / f"{name}.klm").read_bytes()
    for size in range(0, len(data), 97):
        (tmp_path / "cut").write_bytes(data[:size])
        with pytest.raises(ModelError):
            read_language_model(tmp_path / "cut")
