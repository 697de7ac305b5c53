"""The English sentence model: trained on the large corpora and on the prose of the other models."""

from collections.abc import Callable, Iterable, Iterator
from functools import partial
from itertools import chain
from pathlib import Path

import numpy as np
import torch

from scripts.model_sources import english as sources
from scripts.model_sources.corpora import CORPORA, MANUALS, NOVELS, WIKIPEDIA, LargeCorpus
from scripts.sentence_model.batches import Batches, Symbols, encoded
from scripts.sentence_model.network import Network
from scripts.sentence_model.quantisation import quantised
from scripts.sentence_model.rows import Rows
from scripts.sentence_model.training import TOKENS_PER_BATCH, Trainer
from spellchan.lexicon.tables import Tables
from spellchan.model.model import Model
from spellchan.text.tokens import Tokenizer

# How often each text is read. Nearly half of all tokens are technical, as most checked documents are.
CORPUS_EPOCHS = {MANUALS: 3.8, WIKIPEDIA: 0.8, NOVELS: 0.45}
GENRE_EPOCHS = {
    "technical": 3.5,
    "conversational": 3.0,
    "instructions": 2.0,
    "professional": 2.0,
    "encyclopedic": 1.0,
    "speeches": 1.5,
    "fiction": 1.0,
    "biology": 0.3,
}
_MEASURED_SHARE = 0.03  # of the held-out text, to report progress


def sentence_tables(model: Model, corpora: Path, cache: Path, jobs: int, say: Callable[[str], object]) -> Tables:
    """Training goes on from the checkpoint in `cache`, if there is one."""
    rows, tokenizer = Rows(model), Tokenizer(model.settings)

    def symbols(name: str, paragraphs: Callable[[], Iterable[str]]) -> Symbols:
        path = cache / "symbols" / f"{name}-{rows.checksum:08x}.npy"
        if not path.exists():
            path.parent.mkdir(parents=True, exist_ok=True)
            np.save(partial_path := path.with_name("partial.npy"), encoded(paragraphs(), tokenizer, rows.vectors))
            partial_path.replace(path)
        loaded: Symbols = np.load(path)
        return loaded

    texts = [(symbols(one.name, partial(_corpus, one, corpora, False)), CORPUS_EPOCHS[one]) for one in CORPORA]
    texts += [(symbols(genre, partial(_genre, genre, cache)), epochs) for genre, epochs in GENRE_EPOCHS.items()]
    held_out = [(symbols(f"{one.name}-held", partial(_corpus, one, corpora, True)), _MEASURED_SHARE) for one in CORPORA]
    batches = Batches(texts, TOKENS_PER_BATCH)
    say(f"training the sentence model on {batches.token_count:,} tokens")
    torch.manual_seed(0)
    trainer = Trainer(Network(rows), rows, batches)
    trainer.run(cache / "sentence-en.checkpoint", Batches(held_out, TOKENS_PER_BATCH), say, jobs)
    return quantised(trainer.network, torch.from_numpy(rows.prior_offsets(batches.counts(len(rows)))))


def _corpus(corpus: LargeCorpus, folder: Path, held_out: bool) -> Iterator[str]:
    return chain.from_iterable(corpus.documents(folder, held_out=held_out))


def _genre(genre: str, cache: Path) -> Iterator[str]:
    return chain.from_iterable(sources.prose(source, cache) for source in sources.PROSE if source.genre == genre)
