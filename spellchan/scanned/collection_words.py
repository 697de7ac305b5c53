"""The names and terms of a collection, as against the mistakes that its scanner keeps making.

A string that recurs is either a word that the model lacks, or what a commoner word is often read as. Both accounts
say how likely its count is, and the likelier wins. Variants of one name compete in the same way, so `Rossiter` is
learned, and `Bossiter` is not.
"""

import math
from collections.abc import Mapping, Sequence
from functools import partial
from typing import cast

from rapidfuzz.distance import Levenshtein

from spellchan.decoding.extra_words import model_vocabulary
from spellchan.decoding.pipeline import Mapper, PipelineConfig
from spellchan.lexicon.lexicon import Lexicon
from spellchan.lexicon.packing import Entry, lexicon_tables
from spellchan.lexicon.trie import Trie
from spellchan.lexicon.words import MAX_LENGTH
from spellchan.model.model import Model
from spellchan.scanned.lookalikes import LookalikeSearch
from spellchan.scanned.pipeline import assemble_once
from spellchan.scanned.proposer import ScanProposer
from spellchan.scanned.word_counts import WordCounts

Words = tuple[tuple[str, float, float], ...]
Rivals = list[tuple[str, float, float]]  # each with the log10 frequency of its misreading so, and its own

MOST_WORDS = 30_000

_LEAST_EXCESS = 0.8  # log10: how much commoner than usual a known word must be to be worth noting
_MOST_EXCESS = 3.5  # and the most that a rival is expected to be
_RECURRENCE = -1.2  # log10 of the chance that a text uses a word of its own twice as often
_UNLISTED_PRIOR = -7.0  # rarer words are known only by their letters, and may be variants of each other
_FUNCTION_WORD_PRIOR = -2.3
_GOOD_SCAN_NOISE = -0.7
_HABIT = 5
_MOST_SPOILED = 0.3
_SHORTEST_VARIANT = 5
_DEAREST_VARIANT = 3.0
_UNSEEN_WORDS = 2000  # added to the total, since a small sample says little about frequency
_TASK_WORDS = 300


def own_words(config: PipelineConfig, word_counts: WordCounts, mapper: Mapper) -> Words:
    """`brief` has the collection's channel."""
    is_good_scan = config.learned is not None and config.learned.noise < _GOOD_SCAN_NOISE
    priors = _notable(config.model, word_counts, shortest=2 if is_good_scan else 3)
    counts = {word: word_counts.words[word] for word in priors}
    _gather_variants(config, counts, priors)
    words = [word for word, count in counts.items() if _recurs(word_counts, word, count)]
    lead = config.settings["vocabulary_lead"]
    asked = [
        (word, min(math.log10(counts[word] / word_counts.total) - lead, priors[word]) - _MOST_EXCESS) for word in words
    ]
    tasks = (asked[at : at + _TASK_WORDS] for at in range(0, len(asked), _TASK_WORDS))
    found = (rivals for part in mapper(partial(_rivals, config), tasks) for rivals in part)
    for word, rivals in zip(words, found, strict=True):
        is_habit = is_good_scan and _outnumbers_mistakes(word_counts, word, rivals)
        if _mimics_function_word(word_counts, word, priors[word], rivals) or (
            not is_habit and _is_likelier_a_mistake(word_counts, word, priors[word], rivals, lead)
        ):
            counts[word] = 0
    return _listed(word_counts, {word: counts[word] for word in words if counts[word]})


def words_of_gold(model: Model, word_counts: WordCounts) -> Words:
    counts = {word: word_counts.words[word] for word in _notable(model, word_counts)}
    return _listed(word_counts, {word: count for word, count in counts.items() if _recurs(word_counts, word, count)})


def _notable(model: Model, word_counts: WordCounts, shortest: int = 3) -> dict[str, float]:
    """The words that this collection has far more of than the model expects, with the model's log10 frequency."""
    entry, total, priors = model_vocabulary(model).entry, word_counts.total + _UNSEEN_WORDS, dict[str, float]()
    for word, count in word_counts.words.most_common():
        if len(priors) == MOST_WORDS:
            break
        if (count > 1 or word_counts.capitals[word]) and shortest <= len(word) <= MAX_LENGTH and _is_wordlike(word):
            prior = entry(word)["prior"]
            if math.log10(count / total) - prior > _LEAST_EXCESS:
                priors[word] = prior
    return priors


def _is_wordlike(word: str) -> bool:
    return word.replace("'", "").isalpha()


def _recurs(word_counts: WordCounts, word: str, count: int) -> bool:
    """Twice is enough for a name."""
    return count > 2 or (count == 2 and 2 * word_counts.capitals[word] > word_counts.words[word])


def _gather_variants(config: PipelineConfig, counts: dict[str, int], priors: Mapping[str, float]) -> None:
    """Give the count of each string that is better explained as another one misread to that other."""
    words = sorted(word for word in counts if priors[word] < _UNLISTED_PRIOR and len(word) >= _SHORTEST_VARIANT)
    if not words:
        return
    trie = Trie(Lexicon(lexicon_tables(dict.fromkeys(words, Entry(0, -5, 0)), lambda word: "")))
    channel, burst = assemble_once(config).channel, config.settings["lattice"]["burst"]
    search, seen = LookalikeSearch(channel), dict(counts)
    for word in words:
        merits = {}
        for index, cost in search.within(trie, word, _DEAREST_VARIANT):
            other, back = words[index], channel.distance(word, words[index])
            merit = priors[other] - seen[word] * (cost + burst - math.log10(seen[other]))
            if other != word and merit > priors[word] - seen[other] * (back + burst - math.log10(seen[word])):
                merits[other] = merit
        if merits and seen[best := max(merits, key=merits.__getitem__)] >= seen[word] and seen[word] < 4:
            counts[best] += seen[word] * bool(counts[best])
            counts[word] = 0


def _rivals(config: PipelineConfig, asked: Sequence[tuple[str, float]]) -> list[Rivals]:
    """For each word, those that may be read as it."""
    decoder = assemble_once(config).decoder
    reader, entry = cast(ScanProposer, decoder.proposer).reader, decoder.vocabulary.entry
    return [
        [
            (rival, score, sum(entry(part)["prior"] for part in rival.split()))
            for rival, score in reader.suggest(word, False, 3, floor)
        ]
        for word, floor in asked
    ]


def _is_likelier_a_mistake(word_counts: WordCounts, word: str, prior: float, rivals: Rivals, lead: float) -> bool:
    # What the scanner would make of each rival, at its frequency here or in the model.
    rates = (max(score, score - usual + _frequency(word_counts, rival)) for rival, score, usual in rivals)
    expected, count = max(rates, default=-99) + math.log10(word_counts.total), word_counts.words[word]
    return expected > math.log10(count) - lead or _as_error(count, expected) > _as_word(count, prior, word_counts.total)


def _outnumbers_mistakes(word_counts: WordCounts, word: str, rivals: Rivals) -> bool:
    """A good scan does not spoil a word so often. The channel may say it does, but has that from this very word."""
    count = word_counts.words[word]
    rival_counts = (min(word_counts.words[part] for part in rival.split()) for rival, _, _ in rivals)
    return count >= _HABIT and count > _MOST_SPOILED * max(rival_counts, default=0)


def _mimics_function_word(word_counts: WordCounts, word: str, prior: float, rivals: Rivals) -> bool:
    """One broken piece of type spoils such a word again and again, however good the rest of the scan is."""
    return (
        prior < _UNLISTED_PRIOR
        and not word_counts.capitals[word]
        and any(usual > _FUNCTION_WORD_PRIOR and Levenshtein.distance(word, rival) == 1 for rival, _, usual in rivals)
    )


def _frequency(word_counts: WordCounts, word: str) -> float:
    return math.log10(word_counts.words[word] / word_counts.total) if word_counts.words[word] else -99


def _as_error(count: int, expected: float) -> float:
    """log10 of the chance of `count` mistakes where 10 ** `expected` are due, by Poisson's law for rare events."""
    return count * expected - math.lgamma(count + 1) / math.log(10)


def _as_word(count: int, prior: float, total: int) -> float:
    return min(prior + math.log10(total), 0) + _RECURRENCE * math.log2(count)


def _listed(word_counts: WordCounts, counts: Mapping[str, int]) -> Words:
    total = word_counts.total + _UNSEEN_WORDS
    return tuple(
        (
            word,
            round(math.log10((count - 1) / total), 2),
            round((word_counts.capitals[word] + 0.2) / (word_counts.words[word] + 0.4), 2),
        )
        for word, count in sorted(counts.items())
    )
