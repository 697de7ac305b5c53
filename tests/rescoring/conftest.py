import numpy as np
import pytest

from spellchan.lm.arpa import write_arpa
from spellchan.training.lm.kneser_ney import estimate


@pytest.fixture
def cache(tmp_path, monkeypatch):
    """An empty cache of converted models, for this process and its children."""
    constants = pytest.importorskip("huggingface_hub.constants")
    monkeypatch.setattr(constants, "HF_ASSETS_CACHE", str(tmp_path / "assets"))
    monkeypatch.setenv("HF_ASSETS_CACHE", str(tmp_path / "assets"))
    return tmp_path / "assets" / "spellchan"


@pytest.fixture
def tiny(tmp_path, cache):
    pytest.importorskip("ctranslate2")
    from tiny_models import save_tiny_bert

    return save_tiny_bert(tmp_path / "tiny")


@pytest.fixture(scope="session")
def ngrams(tmp_path_factory):
    """A KenLM file that knows one thing which the shipped model does not: what the mouse found."""
    pytest.importorskip("kenlm")
    lines = ["the mouse found a cart by the wall", "one cat or car each", "it found a cart by night"] * 5
    lines += [f"word{number} word{number + 1}" for number in range(300)]
    vocabulary = ["<unk>", "<s>", "</s>", *sorted({word for line in lines for word in line.split()})]
    sentences = [np.array([1, *map(vocabulary.index, line.split()), 2], np.uint32) for line in lines]
    path = tmp_path_factory.mktemp("ngrams") / "mice.arpa"
    write_arpa(estimate(sentences, vocabulary, 3), path)
    return path
