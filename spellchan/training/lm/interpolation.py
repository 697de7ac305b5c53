"""Static linear interpolation of back-off models, and restricting a model's vocabulary.

The result lists every n-gram that any component lists, with the weighted mean of the components' probabilities. All
other n-grams back off, with weights set so that each history sums to one. That approximates the true mixture, and makes
a query cost one look-up however many components there were.
"""

import math
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import replace

import numpy as np

from spellchan.errors import InputError, OptionError
from spellchan.lm.table import (
    BEGIN,
    NEVER,
    SPECIAL_WORDS,
    UNKNOWN,
    Floats,
    Integers,
    Level,
    NgramTable,
    from_log10,
    merge_links,
    to_log10,
    word_ids,
)


def unigram_table(frequencies: Mapping[str, float]) -> NgramTable:
    """An order-1 model from counts or frequencies on any scale. It predicts <unk> and </s> only if they are given."""
    vocabulary = list(dict.fromkeys([*SPECIAL_WORDS, *frequencies]))
    mass = np.array([frequencies.get(word, 0) for word in vocabulary], np.float64)
    mass[BEGIN] = 0
    if not (mass.min() >= 0 and 0 < mass.sum() < math.inf):
        raise InputError("word frequencies must be finite, not negative and not all zero")
    return NgramTable(vocabulary, [Level.of_unigrams(to_log10(mass / mass.sum()))])


def interpolate(tables: Sequence[NgramTable], weights: Sequence[float]) -> NgramTable:
    """The linear mix of models of any orders and vocabularies; only the ratios of the weights matter.

    A component gives no probability to a word it lacks. In a history that ends in such a word, its weight is
    divided among the other components.
    """
    if not tables or len(weights) != len(tables) or not all(0 <= w < math.inf for w in weights) or not any(weights):
        raise OptionError("give each model to mix a weight of zero or more, and at least one a weight above zero")
    tables = [table for table, weight in zip(tables, weights, strict=True) if weight]
    weights = [weight for weight in weights if weight]
    union, places = _union(tables)
    mixed = [np.zeros(count) for count in union.counts]
    present = [np.zeros(count) for count in union.counts]
    for table, weight, place in zip(tables, weights, places, strict=True):
        for depth, (log10, share) in enumerate(_component(union, table, place)):
            mixed[depth] += weight * share * from_log10(log10)
            present[depth] += weight * share
    levels = [
        replace(level, log10=to_log10(total / weight))
        for level, total, weight in zip(union.levels, mixed, present, strict=True)
    ]
    return NgramTable(union.vocabulary, levels).normalised()


def restrict(table: NgramTable, keep: Collection[str]) -> NgramTable:
    """Drop the n-grams with a word outside `keep`. Those words are now unknown, so <unk> gains their unigram mass."""
    wanted = {*SPECIAL_WORDS, *keep}
    masks = [np.array([word in wanted for word in table.vocabulary])]
    for level in table.levels[1:]:
        masks.append(masks[-1][level.context] & masks[-1][level.suffix])
    restricted = table.subset(masks)
    unigrams = from_log10(table.unigram_log10)
    restricted.unigram_log10[UNKNOWN] = to_log10(unigrams[UNKNOWN] + unigrams[~masks[0]].sum())
    return restricted.normalised()


def _union(tables: Sequence[NgramTable]) -> tuple[NgramTable, list[list[Integers]]]:
    """A table of all the n-grams, without values, and for each component and level where its n-grams lie in it."""
    vocabulary = list(dict.fromkeys(word for table in tables for word in table.vocabulary))
    places = [[word_ids(table.vocabulary, vocabulary)] for table in tables]
    levels = [Level.of_unigrams(np.zeros(len(vocabulary)))]
    for depth in range(1, max(table.order for table in tables)):
        members = [(t.levels[depth], place) for t, place in zip(tables, places, strict=True) if t.order > depth]
        merged, indexes = merge_links(
            [place[-1][level.context] for level, place in members],
            [place[0][level.word] for level, place in members],
            [place[-1][level.suffix] for level, place in members],
        )
        levels.append(merged)
        for (_, place), index in zip(members, indexes, strict=True):
            place.append(index)
    return NgramTable(vocabulary, levels), places


def _component(union: NgramTable, table: NgramTable, places: Sequence[Integers]) -> Iterator[tuple[Floats, Floats]]:
    """For each level of the union: what `table` gives each n-gram, and the share of its weight that it keeps there."""
    # Not quite zero, so that a history no component knows still has a mix.
    share_after = np.full(len(union.vocabulary), 1e-30)
    share_after[places[0][table.unigram_log10 > NEVER]] = 1
    share_after[BEGIN] = 1
    log10: Floats = np.full(1, -np.inf, np.float32)
    backoff = np.zeros(1, np.float32)
    for depth, level in enumerate(union.levels):
        log10 = backoff[level.context] + log10[level.suffix]
        backoff = np.zeros(len(level), np.float32)
        if depth < table.order:
            log10[places[depth]] = table.levels[depth].log10
            backoff[places[depth]] = table.levels[depth].backoff
        yield log10, share_after[union.levels[depth - 1].word[level.context]] if depth else np.ones(1)
