"""The trie writer, its reader and the scorer, with KenLM as the oracle."""

import mmap
import random
import subprocess
import sys

import numpy as np
import pytest
from ngram_samples import assert_same_model, model, sentence_scores, sentences

from spellchan.errors import ModelError
from spellchan.lm.arpa import write_arpa
from spellchan.lm.binary import read_trie, write_trie
from spellchan.lm.kenlm_format import read_layout
from spellchan.lm.quantisation import quantise
from spellchan.lm.scorer import NgramModel
from spellchan.training.lm.interpolation import unigram_table
from spellchan.training.lm.pruning import prune

kenlm = pytest.importorskip("kenlm")

SIZE = 512  # a power of two, where the width of a word id changes
TABLES = {
    **{f"order {order}": lambda order=order: model(SIZE, 3000, order) for order in range(2, 7)},
    "pruned": lambda: prune(model(SIZE, 3000, 4), 3000),
    "empty levels": lambda: prune(model(SIZE, 100, 4), 0),
}


@pytest.fixture(scope="module", params=TABLES)
def saved(request, tmp_path_factory):
    table, path = TABLES[request.param](), tmp_path_factory.mktemp("lm") / "model.klm"
    write_trie(table, path)
    return table, path


@pytest.fixture
def small(tmp_path):
    write_trie(model(40, 300, 4), tmp_path / "small.klm")
    return (tmp_path / "small.klm").read_bytes()


def probes(table):
    """Seen and unseen sentences, as ids and as words without <s>."""
    for ids in sentences(SIZE, 100) + sentences(SIZE, 100, seed=1):
        yield ids, [table.vocabulary[i] for i in ids[1:]]


def kenlm_trace(oracle, words, begin=True):
    return [step[:2] for step in oracle.full_scores(" ".join(words), bos=begin, eos=False)]


@pytest.mark.slow
@pytest.mark.parametrize("begin", [True, False])
def test_scorer_equals_kenlm_on_the_same_file(saved, begin):
    table, path = saved
    with path.open("rb") as file:
        ours = NgramModel(mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ))
    oracle = kenlm.Model(str(path))
    assert (ours.order, ours.vocabulary_size) == (oracle.order, SIZE)
    for _, words in probes(table):
        trace = ours.trace(map(ours.index, words), begin)
        assert [step[:2] for step in trace] == kenlm_trace(oracle, words, begin)


@pytest.mark.slow
def test_table_and_trie_agree_with_kenlm_on_the_arpa_file(saved, tmp_path):
    table, path = saved
    write_arpa(table, tmp_path / "model.arpa")
    ours, oracle = NgramModel(path.read_bytes()), kenlm.Model(str(tmp_path / "model.arpa"))
    for ids, words in probes(table):
        expected = [score for score, _ in kenlm_trace(oracle, words)]
        assert sentence_scores(table, ids) == pytest.approx(expected, abs=1e-5)
        assert ours.scores(map(ours.index, words)) == pytest.approx(expected, abs=0.03)


@pytest.mark.slow
def test_states_keep_only_the_words_that_matter(saved):
    table, path = saved
    ours = NgramModel(path.read_bytes())
    contexts = {tuple(ids[:-1]) for order in range(2, table.order + 1) for ids in table.ngrams(order).ids.tolist()}
    for ids, words in probes(table):
        for end, (_, _, length) in enumerate(ours.trace(map(ours.index, words)), 2):
            assert length == max(n for n in range(end + 1) if n == 0 or tuple(ids[end - n : end]) in contexts)


@pytest.mark.slow
def test_reading_gives_back_the_table_and_then_the_same_file(saved, tmp_path):
    table, path = saved
    assert_same_model(read_trie(path), table, 0.03)
    write_trie(read_trie(path), tmp_path / "again.klm")
    assert_same_model(read_trie(tmp_path / "again.klm"), read_trie(path), 0)


def test_writing_is_deterministic(small, tmp_path):
    write_trie(model(40, 300, 4), tmp_path / "again.klm")
    assert (tmp_path / "again.klm").read_bytes() == small


def test_unigram_model_and_unknown_words(tmp_path):
    write_trie(unigram_table({"a": 9, "<unk>": 1}), tmp_path / "one.klm")
    ours = NgramModel((tmp_path / "one.klm").read_bytes())
    assert [ours.index(word) for word in ("<unk>", "b", "", "\ud800")] == [0, 0, 0, 0]
    assert (ours.index("<s>"), ours.index("</s>")) == (ours.begin_id, ours.end_id)
    assert ours.scores([ours.index("a"), 0, 10**6]) == pytest.approx(np.log10([0.9, 0.1, 0.1]))
    assert kenlm.Model(str(tmp_path / "one.klm")).score("a b", eos=False) == pytest.approx(np.log10(0.09))


def test_word_with_nul_is_refused(tmp_path):
    with pytest.raises(ModelError, match="NUL"):
        write_trie(unigram_table({"a\0b": 1}), tmp_path / "bad.klm")


def test_truncated_and_foreign_files_are_refused(small, tmp_path):
    for size in range(0, read_layout(memoryview(small)).words_at + 6, 13):
        with pytest.raises(ModelError):
            NgramModel(small[:size])
    with pytest.raises(ModelError, match="layout is not supported"):
        NgramModel(small[:96] + b"\0" + small[97:])
    with pytest.raises(ModelError, match="cannot read"):
        read_trie(tmp_path / "missing.klm")


def test_damaged_files_are_refused_or_scored_without_a_crash(small, tmp_path):
    rng, refused = random.Random(0), 0
    for _ in range(200):
        data = bytearray(small)
        for _ in range(20):
            data[rng.randrange(88, len(data))] = rng.randrange(256)
        (tmp_path / "damaged.klm").write_bytes(data)
        try:
            assert len(NgramModel(data).scores(rng.choices(range(40), k=500))) == 500
            read_trie(tmp_path / "damaged.klm")
        except ModelError:
            refused += 1
    assert refused


def test_quantisation_is_accurate_in_the_tails():
    values = np.append(np.random.default_rng(0).normal(-3, 0.7, 200_000), -99).astype(np.float32)
    centres, codes = quantise(values, 256)
    errors = np.abs(centres[codes] - values)
    assert errors.mean() < 0.005
    equal_bins = np.array_split(np.sort(values[:-1]), 256)
    assert errors.max() < max(np.abs(members - members.mean()).max() for members in equal_bins) / 4


def test_scorer_does_not_import_numpy():
    code = "import sys, spellchan.lm.scorer; sys.exit('numpy' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0
