"""The recipe for the sentence model, on a model of a few words."""

import lzma

import numpy as np
import pytest

from scripts.model_sources.corpora import MANUALS
from scripts.sentence_model.batches import MAX_PIECE, Batches, encoded
from spellchan import SpellchanError
from spellchan.lm.sentence import SentenceModel
from spellchan.model.model import open_model
from spellchan.text.tokens import Tokenizer

TEXT = ["I got a letter from my bank.", "Fill in the form.", "My bank got the form from a `tool`, and a letter."] * 60


def symbols_of(paragraphs, fixtures, vectors):
    return encoded(paragraphs, Tokenizer(open_model(fixtures / "model-v1").settings), vectors)


def new_trainer(fixtures, paragraphs=TEXT):
    torch = pytest.importorskip("torch")
    from scripts.sentence_model.network import Network
    from scripts.sentence_model.rows import Rows
    from scripts.sentence_model.training import Trainer

    torch.manual_seed(0)
    rows = Rows(open_model(fixtures / "model-v1"))
    return Trainer(Network(rows, 16, 32), rows, Batches([(symbols_of(paragraphs, fixtures, rows.vectors), 16)], 64))


def pytorch_scores(network, sentence, gap, rows):
    import torch

    with torch.no_grad():
        context = network(torch.tensor(sentence)[:, None], torch.tensor([gap - 1]))[0]
        return (network.outputs(torch.tensor(rows)) @ context / np.log(10)).tolist()


def test_each_token_of_a_long_sentence_is_predicted_once_an_epoch(fixtures):
    words = [f"w{one}{other}" for one in "abcdefghij" for other in "abcdefghij"]
    batches = Batches([(symbols_of([" ".join(words)], fixtures, dict(zip(words, range(5, 105), strict=True))), 2)], 50)
    pieces = [batches[at] for at in range(len(batches))]
    assert max(map(len, pieces)) <= MAX_PIECE
    _, counts = np.unique(np.concatenate([piece[1:-1, :, 0].ravel() for piece in pieces]), return_counts=True)
    assert counts.tolist() == [2] * 100
    assert batches.token_count == 200


def test_the_held_out_documents_are_the_others(tmp_path):
    with pytest.raises(SpellchanError, match="is missing"):
        MANUALS.path(tmp_path)
    (tmp_path / "en-manuals.txt.xz").write_bytes(lzma.compress("".join(f"{n}\nx\n\n" for n in range(30)).encode()))
    read, held = ([first for first, _ in MANUALS.documents(tmp_path, held_out=flag)] for flag in (False, True))
    assert held == ["9", "19", "29"]
    assert sorted(map(int, read + held)) == list(range(30))


@pytest.mark.slow
def test_it_learns_and_the_compiled_model_gives_pytorchs_scores(fixtures, tmp_path):
    trainer = new_trainer(fixtures)
    import torch

    from scripts.sentence_model.quantisation import quantised

    before = trainer.measure(trainer.batches)
    trainer.run(tmp_path / "checkpoint", trainer.batches, print)
    assert all(after < loss / 2 for after, loss in zip(trainer.measure(trainer.batches), before, strict=True))
    model = SentenceModel(quantised(trainer.network, torch.zeros(len(trainer.rows))))
    model.validate()
    sentence, rows = symbols_of(TEXT[2:3], fixtures, trainer.rows.vectors).tolist(), list(trainer.rows.words)
    for gap in range(1, len(sentence) - 1):
        expected = pytorch_scores(trainer.network, sentence, gap, rows)
        assert model.affinities(sentence, gap, rows) == pytest.approx(expected, abs=0.08)


@pytest.mark.slow
def test_a_stopped_run_goes_on_from_its_checkpoint(fixtures, tmp_path, monkeypatch):
    first, path, messages = new_trainer(fixtures), tmp_path / "checkpoint", []
    monkeypatch.setattr("scripts.sentence_model.training._STEPS_PER_CHECKPOINT", 40)

    def stop(message):
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        first.run(path, first.batches, stop)
    new_trainer(fixtures).run(path, first.batches, messages.append)
    assert messages[0].startswith("batch 80 of")
    assert messages[-1].startswith(f"batch {len(first.batches)} of")
    with pytest.raises(SpellchanError, match="other text"):
        new_trainer(fixtures, TEXT[1:]).run(path, first.batches, print)
