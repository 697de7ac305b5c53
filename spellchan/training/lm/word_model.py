"""Train the word n-gram model from an `NgramSource`.

A source is a tree. Its leaves are corpora to estimate from and finished tables, and its inner nodes interpolate and
prune them. Also here are the steps that fit an imported model (`--lm`) to spellchan's tokens.
"""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from spellchan.lm.table import NEVER, SPECIAL_WORDS, NgramTable, from_log10
from spellchan.text.tokens import UNKNOWN_TOKEN, Tokenizer
from spellchan.training.corpus.corpus import PLACEHOLDERS, Corpus, without_pauses
from spellchan.training.lexicon.word import Word
from spellchan.training.lm.interpolation import interpolate, restrict, unigram_table
from spellchan.training.lm.kneser_ney import estimate
from spellchan.training.lm.pruning import prune
from spellchan.training.options import DEFAULT_ORDER

# Corpus sizes in words beyond which singleton bigrams, and longer singletons, are dropped. Pruning would drop nearly
# all of them anyway, and takes several times the memory that counting does.
_RECURRING_BIGRAMS = 40_000_000
_RECURRING_LONGER = 12_000_000

_FLOOR_WEIGHT = 0.02
_PLACEHOLDER_RATES = dict(zip(PLACEHOLDERS, (0.01, 0, 0.05, 0.01, 0.05, 0.02), strict=True))
_LARGEST_IMPLIED_TEXT = 1e9


@dataclass(frozen=True)
class CorpusNgrams:
    """N-grams to estimate from a corpus. `tokens` maps words to the model's tokens; other words become <unk>."""

    corpus: Corpus
    tokens: Mapping[str, str]
    order: int = DEFAULT_ORDER
    unpunctuated: bool = False  # leave out commas and pauses, as hasty writers do
    consume: bool = False  # free the text while counting it


@dataclass(frozen=True)
class Mixture:
    """Models with their weights, of which only the ratios matter, pruned to `most_ngrams`."""

    shares: Sequence[tuple["NgramSource", float]]
    max_ngrams: int | None = None


NgramSource = CorpusNgrams | Mixture | NgramTable


def trained_ngrams(source: NgramSource) -> NgramTable:
    if isinstance(source, NgramTable):
        return source
    if isinstance(source, CorpusNgrams):
        return _estimated(source)
    tables = [trained_ngrams(part) for part, _ in source.shares]
    table = interpolate(tables, [weight for _, weight in source.shares]) if len(tables) > 1 else tables[0]
    del tables  # pruning needs the memory
    return prune(table, source.max_ngrams) if source.max_ngrams else table


def _estimated(source: CorpusNgrams) -> NgramTable:
    vocabulary = list(dict.fromkeys([*PLACEHOLDERS, *source.tokens.values()]))
    numbers = {token: number for number, token in enumerate(vocabulary)}
    size = sum(map(len, source.corpus.chunks))
    min_counts = (0, 1 + (size > _RECURRING_BIGRAMS), 1 + (size * max(source.order - 2, 1) > _RECURRING_LONGER))
    chunks = source.corpus.renumbered(
        lambda word: numbers[source.tokens.get(word, UNKNOWN_TOKEN)], consume=source.consume
    )
    return estimate(
        map(without_pauses, chunks) if source.unpunctuated else chunks, vocabulary, source.order, min_counts
    )


def folded(table: NgramTable, tokenizer: Tokenizer) -> NgramTable:
    """The model in lower case. Of several spellings of a word, the likeliest stands for all."""
    names = {word: word if word in PLACEHOLDERS else tokenizer.fold(word) for word in table.vocabulary}
    return renamed(table, names)


def renamed(table: NgramTable, names: Mapping[str, str]) -> NgramTable:
    """Only the words in `names`, under those names; of two with the same name, the likelier stays."""
    chosen = {
        names[word]: word
        for word in (table.vocabulary[at] for at in np.argsort(table.unigram_log10, kind="stable"))
        if word in names
    } | {word: word for word in SPECIAL_WORDS}
    if len(chosen) < len(table.vocabulary):
        table = restrict(table, set(chosen.values()))
    return replace(table, vocabulary=[names.get(word, word) for word in table.vocabulary])


def implied_counts(table: NgramTable, tokenizer: Tokenizer, least: int) -> Counter[str]:
    """Counts of the model's words in a text just long enough for the rarest to occur `least` times."""
    rates = {
        word: rate
        for word, rate in zip(table.vocabulary, from_log10(table.unigram_log10).tolist(), strict=True)
        if rate > 10 ** (NEVER + 1) and word not in PLACEHOLDERS and word[:1].isalpha()
        if word.isalpha() or [words for words, _ in tokenizer.tokenize(word).sentences()] == [[word]]
    }
    size = min(least / min(rates.values(), default=1), _LARGEST_IMPLIED_TEXT)
    return Counter({word: max(round(rate * size), least) for word, rate in rates.items()})


def token_frequencies(words: Iterable[Word], start: Mapping[str, float] | None = None) -> dict[str, float]:
    rates = dict(start or {})
    for word in words:
        rates[word.token] = rates.get(word.token, 0) + word.frequency
    return rates


def with_floor(ngrams: NgramSource, words: Mapping[str, Word]) -> Mixture:
    """Make sure that every word, and every placeholder that the decoder asks for, has a non-zero probability."""
    return Mixture([(ngrams, 1 - _FLOOR_WEIGHT), (floor_table(words.values()), _FLOOR_WEIGHT)])


def floor_table(words: Iterable[Word]) -> NgramTable:
    """A unigram model of the words' tokens and the placeholders."""
    return unigram_table(token_frequencies(words, _PLACEHOLDER_RATES))
