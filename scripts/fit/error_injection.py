"""Inject known errors into proofread text. The default rates are about those that a careful writer leaves."""

import random
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from spellchan import Corrector
from spellchan.documents.discovery import find_documents
from spellchan.documents.document import Document
from spellchan.lexicon.lexicon import Relation
from spellchan.model.model import Model
from spellchan.text.splicing import spliced
from spellchan.text.tokens import Tokenizer

Errors = dict[tuple[int, int], str]  # the span of each error in the noisy text, and the original word


class ErrorRates(NamedTuple):
    """The probability of each kind of error, for a word that can have it."""

    typo: float = 1.6e-3
    confusion: float = 1e-3
    notorious: float = 3e-3
    neighbour: float = 1e-4
    doubling: float = 2e-4
    article: float = 3e-3

    def times(self, factor: float) -> "ErrorRates":
        return ErrorRates(*(factor * rate for rate in self))


class NoisyDocument(NamedTuple):
    path: Path
    text: str
    errors: Errors


class ErrorInjector:
    def __init__(self, corrector: Corrector, model: Model, seed: int = 0) -> None:
        self._corrector, self._settings, self._lexicon = corrector, model.settings, model.lexicon
        self._tokenizer, self.rng = Tokenizer(model.settings), random.Random(seed)
        self._written_for: dict[int, list[tuple[int, int, float]]] = {}
        for written in range(len(model.lexicon)):
            for meant, relation, cost in model.lexicon.neighbours_of(written):
                self._written_for.setdefault(meant, []).append((written, relation, cost))

    def documents(self, folder: Path, rates: ErrorRates) -> Iterator[NoisyDocument]:
        for path in find_documents([folder], print):
            yield NoisyDocument(path, *self.inject(Document.of(path.read_text("utf-8"), path.name), rates))

    def inject(self, document: Document, rates: ErrorRates) -> tuple[str, Errors]:
        source, splices = document.text, []
        for passage in document.passages:
            text = passage.text
            for start, end in self._tokenizer.tokenize(text, passage.protected).editable_spans():
                word, place = text[start:end], passage.source_offset(start)
                if source.startswith(word, place) and (wrong := self._slip(word, rates)) not in (word, ""):
                    splices.append((place, place + len(word), wrong))
        errors, shift = {}, 0
        for start, end, wrong in splices:
            errors[start + shift, start + shift + len(wrong)] = source[start:end]
            shift += len(wrong) - (end - start)
        return spliced(source, splices), errors

    def _slip(self, word: str, rates: ErrorRates) -> str:
        lexicon, chance, articles = self._lexicon, self.rng.random, self._settings.get("articles", ())
        index = lexicon.words.index(self._tokenizer.fold(word))
        if index < 0:
            return word
        if chance() < rates.typo * min(len(word) / 7, 1) ** 2 * (1 if word.islower() else 0.5):
            return self._corrector.misspell(word, 1, self.rng)
        if word in articles and chance() < rates.article:
            return str(articles[word == articles[0]])
        if chance() < rates.doubling and lexicon.entry(index)["prior"] > self._settings.get("rarest_doubled", 0):
            return f"{word} {word.lower()}"
        for rate, kind in (
            (rates.notorious, Relation.NOTORIOUS),
            (rates.confusion, Relation.CONFUSED),
            (rates.neighbour, 0),
        ):
            if chance() < rate and word.islower():
                others = [other for other in self._written_for.get(index, ()) if other[1] & kind == kind]
                # Both slips and confusions favour common words.
                weights = [10 ** (0.5 * lexicon.entry(other)["prior"] - 0.6 * cost) for other, _, cost in others]
                return lexicon.words[self.rng.choices(others, weights)[0][0]] if others else word
        return word
