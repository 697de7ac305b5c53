"""Seed known errors into proofread text. The default rates are about those that a careful writer leaves."""

import random
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from spellchan import Corrector
from spellchan.chinese.confusions import is_han
from spellchan.correction.engine import Engine
from spellchan.correction.options import Options
from spellchan.documents.discovery import find_documents
from spellchan.documents.document import Document
from spellchan.lexicon.confusables import written_for
from spellchan.lexicon.lexicon import Relation
from spellchan.model.model import Model
from spellchan.text.splicing import spliced

_HABIT_SHARE = 0.1  # of typos: the writer makes the same one again, at the word's next use
_LOST_SPACE_SHARE, _ADDED_SPACE_SHARE = 0.02, 0.02  # of the typos of a long word
_SHORT_WORD = 3
# A word is mistyped as another in proportion to the sum of its neighbours' weights, which is about this.
_MEAN_NEIGHBOUR_WEIGHT, _MAX_NEIGHBOUR_WEIGHT = 0.08, 0.3


class SeededError(NamedTuple):
    meant: str
    is_rare: bool  # of a kind that `ErrorRates.times` scales with the others


Errors = dict[tuple[int, int], SeededError]  # by its span in the noisy text


class ErrorRates(NamedTuple):
    """The probability of each kind of error, for a word that can have it."""

    typo: float = 1.6e-3
    particle: float = 0.24  # the share of such verbs that the manuals write as one word
    confusion: float = 4e-4
    notorious: float = 4e-3
    neighbour: float = 3e-4
    doubling: float = 2e-4
    article: float = 3e-3
    ending: float = 1e-3

    def times(self, typos: float, others: float) -> "ErrorRates":
        return ErrorRates(typos * self.typo, self.particle, *(others * rate for rate in self[2:]))


def usual_rates(language: str) -> ErrorRates:
    """In the translated manuals, under one in a thousand of the notoriously confused words is wrong."""
    return ErrorRates() if language == "en" else ErrorRates(notorious=1e-3, confusion=2e-4)


NO_ERRORS = ErrorRates(particle=0).times(0, 0)


class NoisyDocument(NamedTuple):
    path: Path
    text: str
    errors: Errors


class ErrorInjector:
    def __init__(self, corrector: Corrector, model: Model, seed: int = 0) -> None:
        self._corrector, self._settings, self._lexicon = corrector, model.settings, model.lexicon
        self._tokenizer, self.rng = Engine(model, Options()).components.tokenizer, random.Random(seed)
        self._particles, self._habits = frozenset(model.settings.get("particles", ())), dict[str, str]()
        self._written_for = model.lexicon.cached(written_for)

    def documents(self, folder: Path, rates: ErrorRates) -> Iterator[NoisyDocument]:
        for path in find_documents([folder], print):
            yield NoisyDocument(path, *self.inject(Document.of(path.read_text("utf-8"), path.name), rates))

    def inject(self, document: Document, rates: ErrorRates) -> tuple[str, Errors]:
        source, slips, done = document.text, [], 0
        for passage in document.passages:
            text = passage.text
            spans = self._tokenizer.tokenize(text, passage.protected).editable_spans()
            for (start, end), (_, next_end) in zip(spans, [*spans[1:], (0, 0)], strict=False):
                if slip := self._slip(text[start:end], text[end:next_end], rates):
                    place = passage.source_offset(start)
                    if place >= done and source.startswith(slip[1].meant, place):
                        slips.append((place, *slip))
                        done = place + len(slip[1].meant)
        errors, shift = {}, 0
        for start, wrong, error in slips:
            errors[start + shift, start + shift + len(wrong)] = error
            shift += len(wrong) - len(error.meant)
        return spliced(source, [(start, start + len(error.meant), wrong) for start, wrong, error in slips]), errors

    def _slip(self, word: str, following: str, rates: ErrorRates) -> tuple[str, SeededError] | None:
        """`following` reaches to the end of the next word."""
        chance = self.rng.random
        if word in self._habits:
            return self._habits.pop(word), SeededError(word, False)
        proneness = 1 if is_han(word) else min(len(word) / 7, 1) ** 2 * (1 if word.islower() else 0.5)
        if chance() < rates.typo * proneness:
            cut = self.rng.randrange(1, len(word)) if len(word) > 3 and chance() < _ADDED_SPACE_SHARE else 0
            wrong = f"{word[:cut]} {word[cut:]}" if cut else self._corrector.misspell(word, 1, self.rng)
            if wrong not in (word, "") and chance() < _HABIT_SHARE:
                self._habits[word] = wrong
            return (wrong, SeededError(word, False)) if wrong not in (word, "") else None
        if chance() < rates.typo * _LOST_SPACE_SHARE and following[1:].isalpha() and following[0] == " ":
            is_slip = min(len(word), len(following) - 1) <= _SHORT_WORD  # two long words are joined on purpose
            return (word + following[1:], SeededError(word + following, False)) if is_slip else None
        if following[1:] in self._particles and following[0] == " " and chance() < rates.particle:
            joined = word + following[1:]
            return (joined, SeededError(word + following, False)) if joined.lower() in self._lexicon.words else None
        wrong = self._real_word_slip(word, rates)
        return (wrong, SeededError(word, True)) if wrong != word else None

    def _real_word_slip(self, word: str, rates: ErrorRates) -> str:
        lexicon, chance, articles = self._lexicon, self.rng.random, self._settings.get("articles", ())
        if word in articles and chance() < rates.article:
            return str(articles[word == articles[0]])
        if (
            "rarest_doubled" in self._settings
            and chance() < rates.doubling
            and (index := lexicon.words.index(word.lower())) >= 0
        ):
            is_common = lexicon.entry(index)["prior"] > self._settings["rarest_doubled"]
            return f"{word} {word.lower()}" if is_common else word
        for rate, kind in (
            (rates.notorious, Relation.NOTORIOUS),
            (rates.confusion, Relation.CONFUSED),
            (rates.ending, Relation.INFLECTION),
            (rates.neighbour * _MAX_NEIGHBOUR_WEIGHT / _MEAN_NEIGHBOUR_WEIGHT, 0),
        ):
            if chance() < rate and word[1:] == word[1:].lower():
                others = self._written_for.get(lexicon.words.index(self._tokenizer.fold(word)), ())
                others = [one for one in others if one[1] & (kind | Relation.INFLECTION) == kind]
                # Both slips and confusions favour common words.
                weights = [10 ** (0.2 * lexicon.entry(other)["prior"] - 0.6 * cost) for other, _, cost in others]
                if not others or (not kind and chance() * _MAX_NEIGHBOUR_WEIGHT > sum(weights)):
                    return word
                wrong = lexicon.words[self.rng.choices(others, weights)[0][0]]
                return wrong.capitalize() if word.istitle() else wrong
        return word
