"""The shipped sentence models: trained on the large corpora, and on the prose of the packages.

Importing this module needs the `torch` extra.
"""

import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import partial
from itertools import chain
from pathlib import Path
from typing import NamedTuple

import numpy as np
from nltk.stem.snowball import SnowballStemmer

from scripts.model_sources import chinese, corpora, english, french, german
from scripts.model_sources.corpora import LargeCorpus
from scripts.model_sources.prose import ProseSource, prose
from scripts.recipes.from_dictionary import is_english
from spellchan.chinese.confusions import is_han
from spellchan.lexicon.tables import Tables
from spellchan.lm.context import VECTOR_STEPS
from spellchan.lm.symbols import RowIndex
from spellchan.model.model import CONTEXT_MODEL, Model
from spellchan.model.tables import read_tables
from spellchan.text.tokens import Tokenizer
from spellchan.training.sentence_model.network import STATE
from spellchan.training.sentence_model.recipe import TrainingRun, WeightedText, sentence_tables, trained_tables
from spellchan.training.sentence_model.rows import Rows


class Plan(NamedTuple):
    """The numbers are how often each text is read."""

    corpus_epochs: Mapping[LargeCorpus, float]
    prose: Sequence[ProseSource]
    genre_epochs: Mapping[str, float]
    state: int = STATE
    phrase_epochs: float = 0  # of the same texts, cut into phrases without punctuation, as queries and subtitles are


# Nearly half of all English tokens are technical, as most checked documents are.
_ENGLISH = {"technical": 3.5, "conversational": 3.0, "instructions": 2.0, "professional": 2.0, "encyclopedic": 1.0}
# The other languages have little modern prose, and so read it more often.
_MODERN = {"technical": 6.0, "instructions": 6.0, "conversational": 5.0, "speeches": 6.0, "encyclopedic": 6.0}
_EUROPEAN = {genre: epochs * 4 / 3 for genre, epochs in (_MODERN | {"glosses": 4.0, "professional": 4.0}).items()}
PLANS = {
    "de": Plan({corpora.GERMAN_NOVELS: 4.0}, german.PROSE, _EUROPEAN),
    "en": Plan(
        {corpora.MANUALS: 3.8, corpora.WIKIPEDIA: 0.8, corpora.NOVELS: 0.45},
        english.PROSE,
        _ENGLISH | {"speeches": 1.5, "fiction": 1.0, "biology": 0.3},
    ),
    "fr": Plan({corpora.FRENCH_NOVELS: 4.0}, french.PROSE, _EUROPEAN),
    "zh": Plan({corpora.CHINESE_WIKIPEDIA: 5.0}, chinese.PROSE, _MODERN | {"technical": 5.0}, 192, 0.6),
}
_MEASURED_SHARE = 0.3  # of the first corpus's held-out text, to report progress
_PHRASE = re.compile(r"\w{4,}")


def trained(model: Model, folder: Path, cache: Path, jobs: int, say: Callable[[str], object]) -> Tables:
    """`folder` has the corpora. Training goes on from the checkpoint in `cache`, if there is one."""
    plan = PLANS[code := model.settings["language"]]
    texts = [WeightedText(partial(one.paragraphs, folder), epochs) for one, epochs in plan.corpus_epochs.items()]
    sources = (one for one in plan.prose if one.genre in plan.genre_epochs)
    texts += [WeightedText(partial(_translated, one, cache, code), plan.genre_epochs[one.genre]) for one in sources]
    if plan.phrase_epochs:
        texts.append(WeightedText(partial(_phrases, [text.paragraphs for text in texts]), plan.phrase_epochs))
    held_out = WeightedText(partial(next(iter(plan.corpus_epochs)).paragraphs, folder, held_out=True), _MEASURED_SHARE)
    run = TrainingRun(say, cache / f"sentence-{code}.checkpoint", jobs, plan.state)
    if model.context_model is None:
        return sentence_tables(model, texts, held_out, run)
    return trained_tables(_shared_rows(model), Tokenizer(model.settings), texts, held_out, run)


def _shared_rows(model: Model) -> Rows:
    """The English sentence model has the context model's words, and starts from its embeddings."""
    vectors = {
        word: vector for at, word in enumerate(model.lexicon.words) if (vector := model.lexicon.entry(at)["vector"])
    }
    tables = read_tables(memoryview((model.folder / CONTEXT_MODEL).read_bytes()))
    embeddings = np.frombuffer(tables["vectors"], np.int8).reshape(len(tables["bag_weights"]), -1)
    starting_vectors = (embeddings / VECTOR_STEPS).astype(np.float32)
    return Rows(model, RowIndex(vectors), (), starting_vectors, SnowballStemmer("english").stem)


def _translated(source: ProseSource, cache: Path, code: str) -> Iterator[str]:
    """Translated documents have untranslated parts."""
    for text in prose(source, cache):
        if any(map(is_han, text)) if code == "zh" else code == "en" or not is_english(text):
            yield text


def _phrases(texts: Iterable[Callable[[], Iterable[str]]]) -> Iterator[str]:
    return chain.from_iterable(_PHRASE.findall(paragraph) for text in texts for paragraph in text())
