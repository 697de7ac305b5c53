"""Learn a collection's names and terms, but not the errors that its scanner keeps making.

A string that recurs is either a word that the model lacks, or a misreading of a more frequent word, its source. Each
hypothesis gives a likelihood to the string's count, and the higher one wins. Variants of one name compete in the same
way, so `Rossiter` is learned, and `Bossiter` is not.
"""

import math
from collections.abc import Mapping, Sequence
from functools import partial
from typing import NamedTuple, cast

from rapidfuzz.distance import Levenshtein

from spellchan.decoding.extra_words import model_vocabulary
from spellchan.decoding.pipeline import Mapper, PipelineConfig
from spellchan.lexicon.lexicon import Lexicon
from spellchan.lexicon.packing import EntryFields, lexicon_tables
from spellchan.lexicon.words import MAX_LENGTH
from spellchan.model.model import Model
from spellchan.scanned.pipeline import assemble_once
from spellchan.scanned.proposer import ScanProposer
from spellchan.scanned.search import LookalikeSearch, Trie
from spellchan.scanned.word_counts import CollectionCounts

Words = tuple[tuple[str, float, float], ...]  # as in `LearnedChannel`

MAX_WORDS = 30_000

_MIN_EXCESS = 0.8  # log10 of the ratio of a word's frequency here to that in the model; below this it is not learned
_MAX_EXCESS = 3.5  # the highest such ratio that is expected of a source
_RECURRENCE = -1.2  # log10 of the probability that a text uses a word of its own twice as often
_UNLISTED_PRIOR = -7.0  # rarer words are scored only by their letters, and may be variants of each other
_FUNCTION_WORD_PRIOR = -2.3
_GOOD_SCAN_NOISE = -0.7
_MIN_FREQUENT_COUNT = 5
_MAX_MISREAD_SHARE = 0.3  # of a word's occurrences, in a good scan
_MAX_HABIT_COST = 1.3  # one in twenty of a word's occurrences
_MIN_VARIANT_LENGTH = 5
_MAX_VARIANT_COST = 3.0
_UNSEEN_WORDS = 2000  # added to the total, since a small sample says little about frequency
_TASK_WORDS = 300


class _SourceWord(NamedTuple):
    """A word, or several, that may be misread as the string in question."""

    text: str
    score: float  # log10 P(text) + log10 P(string | text)
    prior: float  # log10 P(text), in the model


def collection_words(config: PipelineConfig, word_counts: CollectionCounts, mapper: Mapper) -> Words:
    """`config` has the collection's channel."""
    is_good_scan = config.learned is not None and config.learned.noise < _GOOD_SCAN_NOISE
    priors = _overrepresented(config.model, word_counts, min_length=2 if is_good_scan else 3)
    counts = {word: word_counts.words[word] for word in priors}
    _merge_variants(config, counts, priors)
    words = [word for word, count in counts.items() if _recurs(word_counts, word, count)]
    margin = config.settings["vocabulary_lead"]
    queries = [
        (word, min(math.log10(counts[word] / word_counts.total) - margin, priors[word]) - _MAX_EXCESS) for word in words
    ]
    tasks = (queries[at : at + _TASK_WORDS] for at in range(0, len(queries), _TASK_WORDS))
    found = (sources for part in mapper(partial(_sources, config), tasks) for sources in part)
    old_forms = dict(config.learned.old_forms if config.learned else ())
    for word, sources in zip(words, found, strict=True):
        is_too_frequent = is_good_scan and _is_too_frequent_for_an_error(word_counts, word, sources)
        is_error = any(map(_is_habit, sources)) or _is_misread_function_word(word_counts, word, priors[word], sources)
        is_error |= not is_too_frequent and _is_likelier_an_error(word_counts, word, priors[word], sources, margin)
        if is_error or word in old_forms:
            counts[word] = 0
    return _with_frequencies(word_counts, {word: counts[word] for word in words if counts[word]})


def words_of_gold(model: Model, word_counts: CollectionCounts) -> Words:
    counts = {word: word_counts.words[word] for word in _overrepresented(model, word_counts)}
    return _with_frequencies(
        word_counts, {word: count for word, count in counts.items() if _recurs(word_counts, word, count)}
    )


def _overrepresented(model: Model, word_counts: CollectionCounts, min_length: int = 3) -> dict[str, float]:
    """The words that this collection has far more of than the model expects, with the model's log10 frequency."""
    entry, total, priors = model_vocabulary(model).entry, word_counts.total + _UNSEEN_WORDS, dict[str, float]()
    for word, count in word_counts.words.most_common():
        if len(priors) == MAX_WORDS:
            break
        if (count > 1 or word_counts.capitals[word]) and min_length <= len(word) <= MAX_LENGTH and _is_wordlike(word):
            prior = entry(word)["prior"]
            if math.log10(count / total) - prior > _MIN_EXCESS:
                priors[word] = prior
    return priors


def _is_wordlike(word: str) -> bool:
    return word.replace("'", "").isalpha()


def _recurs(word_counts: CollectionCounts, word: str, count: int) -> bool:
    """Twice is enough for a name."""
    return count > 2 or (count == 2 and 2 * word_counts.capitals[word] > word_counts.words[word])


def _merge_variants(config: PipelineConfig, counts: dict[str, int], priors: Mapping[str, float]) -> None:
    """Where a rare string is best explained as a misreading of another, move its count to that other."""
    words = sorted(word for word in counts if priors[word] < _UNLISTED_PRIOR and len(word) >= _MIN_VARIANT_LENGTH)
    if not words:
        return
    trie = Trie(Lexicon(lexicon_tables(dict.fromkeys(words, EntryFields(0, -5, 0)), lambda word: "")))
    channel, burst = assemble_once(config).channel, config.settings["lattice"]["burst"]
    search, seen = LookalikeSearch(channel), dict(counts)
    for word in words:
        likelihoods = {}
        for index, cost in search.within(trie, word, _MAX_VARIANT_COST):
            other, reverse_cost = words[index], channel.distance(word, words[index])
            likelihood = priors[other] - seen[word] * (cost + burst - math.log10(seen[other]))
            if other != word and likelihood > priors[word] - seen[other] * (
                reverse_cost + burst - math.log10(seen[word])
            ):
                likelihoods[other] = likelihood
        if likelihoods and seen[best := max(likelihoods, key=likelihoods.__getitem__)] >= seen[word] and seen[word] < 4:
            counts[best] += seen[word] * bool(counts[best])
            counts[word] = 0


def _sources(config: PipelineConfig, queries: Sequence[tuple[str, float]]) -> list[list[_SourceWord]]:
    """The best sources of each (word, lowest score) query."""
    decoder = assemble_once(config).decoder
    speller, entry = cast(ScanProposer, decoder.proposer).speller, decoder.vocabulary.entry
    return [
        [
            _SourceWord(source, score, sum(entry(part)["prior"] for part in source.split()))
            for source, score in speller.suggest(word, False, 3, min_score)
        ]
        for word, min_score in queries
    ]


def _is_likelier_an_error(
    word_counts: CollectionCounts, word: str, prior: float, sources: list[_SourceWord], margin: float
) -> bool:
    # How often each source would be misread so, given its frequency in the model or in the collection.
    rates = (max(score, score - usual + _frequency(word_counts, text)) for text, score, usual in sources)
    expected, count = max(rates, default=-99) + math.log10(word_counts.total), word_counts.words[word]
    return expected > math.log10(count) - margin or _error_likelihood(count, expected) > _word_likelihood(
        count, prior, word_counts.total
    )


def _is_too_frequent_for_an_error(word_counts: CollectionCounts, word: str, sources: list[_SourceWord]) -> bool:
    """A good scan does not misread a word so often. The channel may disagree, but it has learned from this word."""
    count = word_counts.words[word]
    source_counts = (min(word_counts.words[part] for part in source.text.split()) for source in sources)
    return count >= _MIN_FREQUENT_COUNT and count > _MAX_MISREAD_SHARE * max(source_counts, default=0)


def _is_habit(source: _SourceWord) -> bool:
    """Whether the scanner misreads the source so often that the string may outnumber it, as `commlttee` can."""
    return source.score - source.prior > -_MAX_HABIT_COST


def _is_misread_function_word(
    word_counts: CollectionCounts, word: str, prior: float, sources: list[_SourceWord]
) -> bool:
    """One broken piece of type damages a function word again and again, however good the rest of the scan is."""
    return (
        prior < _UNLISTED_PRIOR
        and not word_counts.capitals[word]
        and any(
            source.prior > _FUNCTION_WORD_PRIOR and Levenshtein.distance(word, source.text) == 1 for source in sources
        )
    )


def _frequency(word_counts: CollectionCounts, word: str) -> float:
    return math.log10(word_counts.words[word] / word_counts.total) if word_counts.words[word] else -99


def _error_likelihood(count: int, expected: float) -> float:
    """log10 of the Poisson probability of `count` errors, where a small number, 10 ** `expected`, is expected."""
    return count * expected - math.lgamma(count + 1) / math.log(10)


def _word_likelihood(count: int, prior: float, total: int) -> float:
    """log10 of the probability that a word occurs at all, and then recurs until it has this count."""
    return min(prior + math.log10(total), 0) + _RECURRENCE * math.log2(count)


def _with_frequencies(word_counts: CollectionCounts, counts: Mapping[str, int]) -> Words:
    total = word_counts.total + _UNSEEN_WORDS
    return tuple(
        (
            word,
            round(math.log10((count - 1) / total), 2),
            round((word_counts.capitals[word] + 0.2) / (word_counts.words[word] + 0.4), 2),
        )
        for word, count in sorted(counts.items())
    )
