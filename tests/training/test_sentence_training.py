"""The recipe for the sentence model, on a model of a few words."""

import lzma
import random
import re
import shutil

import numpy as np
import pytest

from scripts.model_sources.corpora import MANUALS
from spellchan import Corrector, OptionError, SpellchanError
from spellchan.lm.sentence import SentenceModel
from spellchan.lm.symbols import RowIndex
from spellchan.model.model import open_model
from spellchan.text.tokens import Tokenizer
from spellchan.training.corpus.holdout import Gain
from spellchan.training.options import TrainingOptions, TrainingProgress
from spellchan.training.sentence_model.batches import MAX_PIECE, Batches, counted, encoded
from spellchan.training.sentence_model.vocabulary import chosen_index
from spellchan.training.train import train

TEXT = ["I got a letter from my bank.", "Fill in the form.", "My bank got the form from a `tool`, and a letter."] * 60


def symbols_of(paragraphs, fixtures, vectors):
    return encoded(paragraphs, Tokenizer(open_model(fixtures / "model-v1").settings), RowIndex(vectors))


def new_trainer(fixtures, paragraphs=TEXT):
    torch = pytest.importorskip("torch")
    from spellchan.training.sentence_model.network import SentenceNetwork
    from spellchan.training.sentence_model.rows import Rows
    from spellchan.training.sentence_model.training import Trainer

    torch.manual_seed(0)
    model = open_model(fixtures / "model-v1")
    rows = Rows(model, chosen_index(model, counted(TEXT, Tokenizer(model.settings))))
    return Trainer(
        SentenceNetwork(rows, 16, 32), rows, Batches([(symbols_of(paragraphs, fixtures, rows.index.vectors), 16)], 64)
    )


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


def test_spellings_of_one_word_share_a_vector_and_rare_words_give_their_suffixes():
    compounds = {f"{front}verbindung": 5 for front in ("quux", "zork", "blub", "fnord")}
    index = chosen_index(open_model("de"), {"dass": 50, "daß": 9, "theil": 9, "verbindung": 9, "haus": 1} | compounds)
    assert index.vector("dass") == index.vector("daß") != 0
    assert index.vector("theil") == index.vector("teil") != 0
    assert index.vector("netzverbindung") == index.vectors["-verbindung"] != index.vector("verbindung")
    assert index.vector("haus") == 0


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

    from spellchan.training.sentence_model.quantisation import quantised

    before = trainer.measure(trainer.batches)
    trainer.run(tmp_path / "checkpoint", trainer.batches, print)
    assert all(after < loss / 2 for after, loss in zip(trainer.measure(trainer.batches), before, strict=True))
    model = SentenceModel(quantised(trainer.network, torch.zeros(len(trainer.rows)), torch.ones(len(trainer.rows))))
    model.validate()
    sentence, rows = symbols_of(TEXT[2:3], fixtures, trainer.rows.index.vectors).tolist(), list(trainer.rows.words)
    for gap in range(1, len(sentence) - 1):
        expected = pytorch_scores(trainer.network, sentence, gap, rows)
        assert model.affinities(sentence, gap, rows) == pytest.approx(expected, abs=0.08)


@pytest.mark.slow
def test_a_stopped_run_goes_on_from_its_checkpoint(fixtures, tmp_path, monkeypatch):
    first, path, messages = new_trainer(fixtures), tmp_path / "checkpoint", []
    monkeypatch.setattr("spellchan.training.sentence_model.training._STEPS_PER_CHECKPOINT", 40)

    def stop(message):
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        first.run(path, first.batches, stop)
    new_trainer(fixtures).run(path, first.batches, messages.append)
    assert messages[0].startswith("batch 80 of")
    assert messages[-1].startswith(f"batch {len(first.batches)} of")
    with pytest.raises(SpellchanError, match="other text"):
        new_trainer(fixtures, TEXT[1:]).run(path, first.batches, print)


AGREEING = [("Zorvak", "kat"), ("Hespil", "ket"), ("Wynduc", "kit"), ("Quojex", "kot")]


def distant_agreement(sentences):
    """A language in which the last word depends on the first, further back than a trigram reaches."""
    rng = random.Random(0)
    middle = ["".join(rng.choice("bdfglmprs") + rng.choice("aeiou") for _ in range(4)) for _ in range(75)]
    chosen = (rng.choice(AGREEING) for _ in range(sentences))
    return "\n".join(f"{first} {' '.join(rng.choices(middle, k=3))} {last}." for first, last in chosen)


def trained(folder, text, **options):
    (folder / "corpus.txt").write_text(text, "utf-8")
    words = sorted(set(re.findall(r"\w+", text)))
    (folder / "eo.dic").write_text("\n".join([str(len(words)), *words]), "utf-8")
    (folder / "eo.aff").write_text("SET UTF-8\n", "utf-8")
    said, options = [], options | {"dictionary": folder / "eo.dic"}
    options = TrainingOptions([folder / "corpus.txt"], folder / "model", "eo", sentence_model=True, **options)
    train(options, TrainingProgress(said.append, said.append))
    return "\n".join(said)


@pytest.mark.slow
def test_train_adds_a_sentence_model_that_sees_what_the_trigram_cannot(tmp_path, monkeypatch):
    pytest.importorskip("torch")
    monkeypatch.setattr(Gain, "is_worthwhile", True)  # too few of the made-up errors hit the one letter that agrees
    said = trained(tmp_path, distant_agreement(8000))
    assert re.search(r"with the sentence model, [\d.]+% of \d+ made-up errors are mended, against", said)
    corrector, middle = Corrector.load(tmp_path / "model"), " ".join(distant_agreement(1).split()[1:4])
    for first, last in AGREEING:
        assert corrector.correct(f"{first} {middle} kt.").endswith(f"{last}.")


@pytest.mark.slow
def test_a_sentence_model_that_gains_nothing_is_left_out(tmp_path, monkeypatch):
    pytest.importorskip("torch")
    monkeypatch.setattr(Gain, "is_worthwhile", False)
    assert "left out" in trained(tmp_path, distant_agreement(600))
    assert open_model(tmp_path / "model").sentence_model is None


@pytest.mark.slow
def test_a_stopped_run_leaves_the_old_model(tmp_path, fixtures, monkeypatch):
    pytest.importorskip("torch")

    def stop(*arguments):
        raise KeyboardInterrupt

    monkeypatch.setattr("spellchan.training.sentence_model.adding.sentence_tables", stop)
    folder = shutil.copytree(fixtures / "model-v4", tmp_path / "model")
    before = {path.name: path.read_bytes() for path in folder.iterdir()}
    with pytest.raises(KeyboardInterrupt):
        trained(tmp_path, distant_agreement(600))
    assert {path.name: path.read_bytes() for path in folder.iterdir()} == before
    assert sorted(path.name for path in tmp_path.iterdir()) == ["corpus.txt", "eo.aff", "eo.dic", "model"]


def test_more_edits_in_sound_text_are_no_gain():
    assert Gain(9000, 500, (300, 330), (10, 11)).is_worthwhile
    assert not Gain(9000, 500, (300, 330), (10, 20)).is_worthwhile
    assert not Gain(9000, 500, (300, 300), (10, 5)).is_worthwhile


def test_without_pytorch_nothing_is_trained(tmp_path, monkeypatch):
    monkeypatch.setattr("spellchan.training.train.find_spec", lambda name: None)
    with pytest.raises(OptionError, match="needs PyTorch"):
        trained(tmp_path, distant_agreement(600))
    assert not (tmp_path / "model").exists()
