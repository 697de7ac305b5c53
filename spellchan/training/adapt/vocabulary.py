"""Choose the vocabulary of a model that has a parent: sort the corpus's strings into words, rare strings and typos."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass

from spellchan.lexicon.lexicon import Flag
from spellchan.lexicon.words import MAX_LENGTH
from spellchan.training.adapt.parent import ParentModel
from spellchan.training.adapt.typo_mining import find_typos
from spellchan.training.corpus.corpus import WordCounts
from spellchan.training.corpus.files import Pair
from spellchan.training.lexicon.word import MAX_ATTESTED, MAX_WORDS, Word

_RARE_DISCOUNT = 0.02  # a string seen once is far rarer than its count says, and may still be a typo
_SHORTEST_OFFERED = 3  # new words that are shorter are symbols and variables
_PRIOR_USES = 3  # the pseudo-count of the parent's estimate of P(capital | word)


@dataclass
class SelectedWords:
    words: dict[str, Word]
    attested: dict[str, float]  # too rare to be words, and not like typos
    typos: dict[str, str]


def select_words(
    word_counts: WordCounts, parent: ParentModel, min_count: int, pairs: Iterable[Pair] = ()
) -> SelectedWords:
    """A string is a word if the parent knows it, or if it recurs and is not a typo. `pairs` give known typos."""
    counts = {word: count for word, count in word_counts.counts.most_common() if count and len(word) <= MAX_LENGTH}
    names = {
        word for word, count in word_counts.capitals.items() if count >= max(2, 0.8 * word_counts.mid_sentence[word])
    }
    typos = find_typos(counts, names, parent)
    right = {meant for _, meant in pairs}
    typos |= {written: meant for written, meant in pairs if written not in parent.words}
    typos = {written: meant for written, meant in typos.items() if written not in right}
    total, letters = word_counts.counts.total(), {*parent.model.settings["letters"], "'", "-"}
    words: dict[str, Word] = {}
    attested: dict[str, float] = {}
    for text, count in counts.items():
        if text in typos:
            continue
        if (count >= min_count or text in parent.words or text in right) and len(words) < MAX_WORDS:
            known = parent.words.get(text)
            guess = known.capital if known else 0.5
            capital = (word_counts.capitals[text] + _PRIOR_USES * guess) / (
                word_counts.mid_sentence[text] + _PRIOR_USES
            )
            flags = _flags(text, known, count - word_counts.capitals[text] >= min_count, count >= min_count, letters)
            words[text] = Word(known.token if known else text, count / total, min(capital, 1), flags)
        elif len(attested) < MAX_ATTESTED:
            attested[text] = _RARE_DISCOUNT * count / max(total, 1_000_000)
    return SelectedWords(words, attested, typos)


def mix_words(base: Mapping[str, Word], own: Mapping[str, Word], weight: float) -> dict[str, Word]:
    """The union of both vocabularies. Frequencies are interpolated, with `weight` on `own`."""
    mixed = {text: word._replace(frequency=(1 - weight) * word.frequency) for text, word in base.items()}
    for text, word in own.items():
        old = mixed.get(text, word._replace(frequency=0))
        frequency = old.frequency + weight * word.frequency
        capital = word.capital + (old.capital - word.capital) * old.frequency / frequency
        mixed[text] = Word(word.token, frequency, capital, word.flags)
    return mixed


def _flags(text: str, known: Word | None, recurs_in_lower_case: bool, recurs: bool, letters: set[str]) -> int:
    if known and (not recurs or known.flags & Flag.INFORMAL):
        return known.flags
    flags = known.flags if known else Flag.DOUBTFUL
    if recurs_in_lower_case:
        flags &= ~Flag.DOUBTFUL
    if len(text) >= _SHORTEST_OFFERED and letters.issuperset(text):
        flags |= Flag.SUGGESTED
    return int(flags)
