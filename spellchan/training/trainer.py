"""Build a model from a recipe: train the typing rules, the context model and the n-grams, then write the folder."""

import math
from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import numpy.typing as npt

from spellchan.lexicon.phonetic import SOUND_KEYS
from spellchan.lexicon.tables import Tables
from spellchan.model.tables import read_tables, write_tables
from spellchan.text.tokens import COMMA_TOKEN, NUMBER_TOKEN, PAUSE_TOKEN, UNKNOWN_TOKEN
from spellchan.training.assembly import ModelParts, check_target, write_model
from spellchan.training.channel.typo_rules import train_typing_channel
from spellchan.training.corpus.corpus import BEGIN, PLACEHOLDERS, without_pauses
from spellchan.training.lm.context import train_context_model
from spellchan.training.lm.word_model import trained_ngrams
from spellchan.training.recipe import ContextTraining, Recipe, TypoPairs

Say = Callable[[str], None]

FIRST_ROWS = (
    UNKNOWN_TOKEN,
    NUMBER_TOKEN,
    COMMA_TOKEN,
    PAUSE_TOKEN,
    "<s>",
)  # every context model's vocabulary starts so

_MAX_LEARNED_SHARE = 0.8
_SHORTEST_SENTENCE = 3


def build(recipe: Recipe, out: Path, say: Say = lambda message: None) -> None:
    """Write the model to `out`. One that is there is replaced once the new one is complete."""
    check_target(out)
    parts = _with_typing_rules(recipe.parts, recipe.typos) if recipe.typos else recipe.parts
    if recipe.context:
        parts = replace(parts, context_model=_context_model(recipe.context, say))
    word_model = trained_ngrams(recipe.ngrams)
    say(f"indexing {len(parts.words):,} words and writing {sum(word_model.counts):,} n-grams")
    write_model(parts, word_model, out)


def _with_typing_rules(parts: ModelParts, typos: TypoPairs) -> ModelParts:
    """With no rules to inherit, the costs of keyboard slips are learned too, and go into the settings."""
    settings = parts.settings
    keys = (settings["keyboard"], SOUND_KEYS[settings["sound_key"]])
    learned = train_typing_channel(typos.pairs, *keys, min_count=typos.min_count, discount=typos.discount)
    if typos.inherited:
        share = min(len(typos.pairs) / (len(typos.pairs) + typos.prior_strength), _MAX_LEARNED_SHARE)
        probabilities = {rule: (1 - share) * 10**-cost for rule, cost in typos.inherited.items()}
        for rule, cost in learned.rules.items():
            probabilities[rule] = probabilities.get(rule, 0) + share * 10**-cost
        rules = {rule: -math.log10(probability) for rule, probability in probabilities.items()}
    else:
        rules, channels = learned.rules, settings["channels"]
        settings = settings | {"channels": channels | {"keyboard": channels["keyboard"] | {"slips": learned.slips}}}
    return replace(
        parts, settings=settings, rules={**parts.rules, "keyboard": {**rules, **parts.rules.get("keyboard", {})}}
    )


def _context_model(context: ContextTraining, say: Say) -> tuple[list[str], Tables]:
    if not context.cache.exists():
        vocabulary = list(dict.fromkeys([*FIRST_ROWS, *context.tokens]))
        sentences = list(_sentences(context, {token: row for row, token in enumerate(vocabulary)}))
        last_tenth = -1

        def progress(done: float, loss: float) -> None:
            nonlocal last_tenth
            if int(10 * done) > last_tenth:
                last_tenth = int(10 * done)
                say(f"training the context model: {10 * last_tenth}%, loss {loss:.2f}")

        vectors = context.starting_vectors(vocabulary)
        tables = train_context_model(sentences, vocabulary, vectors, epochs=context.epochs, progress=progress)
        partial = context.cache.with_suffix(".partial")
        write_tables(partial, {**tables, "words": "\n".join(vocabulary).encode()})
        partial.replace(context.cache)
    stored = read_tables(memoryview(context.cache.read_bytes()))
    return bytes(stored.pop("words")).decode().split("\n"), stored


def _sentences(context: ContextTraining, rows: Mapping[str, int]) -> Iterator[npt.NDArray[Any]]:
    rng = np.random.default_rng(0)
    for corpus, share in context.corpora:
        tokens = [*PLACEHOLDERS, *map(context.token_of, corpus.words[len(PLACEHOLDERS) :])]
        row_of = np.array([rows.get(token, 0) for token in tokens], np.uint16)
        for chunk in corpus.chunks:
            for sentence in np.split(chunk, np.flatnonzero(chunk == BEGIN)):
                if context.unpunctuated_share and rng.random() < context.unpunctuated_share:
                    sentence = without_pauses(sentence)
                if len(sentence) >= _SHORTEST_SENTENCE + 2 and rng.random() < share:
                    yield row_of[sentence[1:-1]]
