"""From weighted texts to the tables of a sentence model, for any language. Importing this module imports PyTorch."""

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import NamedTuple

import torch

from spellchan.correction.engine import Engine
from spellchan.correction.options import Options
from spellchan.lexicon.tables import Tables
from spellchan.model.model import Model
from spellchan.text.tokens import Tokenizer
from spellchan.training.sentence_model.batches import Batches, Symbols, counted, encoded
from spellchan.training.sentence_model.network import STATE, SentenceNetwork
from spellchan.training.sentence_model.quantisation import quantised
from spellchan.training.sentence_model.rows import Rows
from spellchan.training.sentence_model.training import TOKENS_PER_BATCH, Trainer
from spellchan.training.sentence_model.vocabulary import chosen_index


class WeightedText(NamedTuple):
    paragraphs: Callable[[], Iterable[str]]
    epochs: float  # how often it is read; a fraction reads that share of its sentences


class TrainingRun(NamedTuple):
    """How to train. With a `checkpoint`, a run that was stopped goes on from there."""

    say: Callable[[str], object]
    checkpoint: Path | None = None
    jobs: int = 1
    state: int = STATE  # the width of each LSTM
    tokens_per_batch: int = TOKENS_PER_BATCH


def sentence_tables(model: Model, texts: Sequence[WeightedText], held_out: WeightedText, run: TrainingRun) -> Tables:
    """A sentence model that lists its own words, so that the model's other files stay as they are."""
    pipelines = [Engine(model, Options(channel=name)).components for name in model.settings["channels"]]
    tokenizer = pipelines[0].tokenizer
    counts: dict[str, float] = Counter()  # type: ignore[assignment]
    for text in texts:
        for word, count in counted(text.paragraphs(), tokenizer).items():
            counts[word] += count * text.epochs**0.5  # reading a use again teaches less than a new one does
    rules = [(meant, seen, cost) for one in pipelines for (meant, seen), cost in one.rules().items()]
    rows = Rows(model, chosen_index(model, counts), rules)
    return {**trained_tables(rows, tokenizer, texts, held_out, run), "spellings": rows.index.pack()}


def trained_tables(
    rows: Rows, tokenizer: Tokenizer, texts: Sequence[WeightedText], held_out: WeightedText, run: TrainingRun
) -> Tables:
    def symbols(text: WeightedText) -> tuple[Symbols, float]:
        return encoded(text.paragraphs(), tokenizer, rows.index), text.epochs

    batches = Batches([*map(symbols, texts)], run.tokens_per_batch)
    run.say(f"training the sentence model on {batches.token_count:,} tokens")
    torch.manual_seed(0)
    trainer = Trainer(SentenceNetwork(rows, run.state), rows, batches)
    trainer.run(run.checkpoint, Batches([symbols(held_out)], TOKENS_PER_BATCH), run.say, run.jobs)
    counts = batches.counts(len(rows))
    return quantised(
        trainer.network, torch.from_numpy(rows.prior_offsets(counts)), torch.from_numpy(counts / counts.sum())
    )
