"""Hold out part of a corpus from training, and evaluate the model on it."""

import random
import re
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import NamedTuple

import regex

from spellchan.corrector import Corrector
from spellchan.lexicon.confusables import written_for
from spellchan.lexicon.lexicon import Relation
from spellchan.model.model import Model, open_model
from spellchan.text.splicing import spliced

_PIECE = re.compile(r".{1,400}(?:.{0,600}?(?:[.!?।؟]\s|\n\s*\n)|.{0,600}\s|.{0,600})", re.DOTALL)
_ONE_IN = 12
_MAX_CHARACTERS = 60_000
_WORD = regex.compile(r"(?<!\S)[\p{L}\p{M}]{3,}(?=[\s,.])")
_TYPO_RATE = 0.05
_WORD_OR_CHARACTER = regex.compile(r"\p{Han}|(?<!\S)[^\P{L}\p{Han}][\p{L}\p{M}]*(?=[\s,.])")
_TOLERATED_EDITS = 2  # more in the held-out text, which has errors of its own


class Gain(NamedTuple):
    """What two models do with held-out text. The pairs are (before, after)."""

    words: int
    errors: int
    mended: tuple[int, int]
    edits: tuple[int, int]  # in the text without the made-up errors

    @property
    def is_worthwhile(self) -> bool:
        return self.mended[1] > self.mended[0] and self.edits[1] <= 1.2 * self.edits[0] + _TOLERATED_EDITS

    def __str__(self) -> str:
        before, after = (f"{count / max(self.errors, 1):.1%}" for count in self.mended)
        return (
            f"{after} of {self.errors:,} made-up errors are mended, against {before} without; "
            f"{self.words:,} held-out words get {self.edits[1]:,} edits, against {self.edits[0]:,}"
        )


class Holdout:
    def __init__(self) -> None:
        self.pieces: list[str] = []

    def training_part(self, passages: Iterable[str]) -> Iterator[str]:
        """The text to train on. Every twelfth piece of a few sentences goes to `pieces`, until there are enough."""
        size = seen = 0
        for passage in passages:
            done = 0
            for piece in _PIECE.finditer(passage) if size < _MAX_CHARACTERS else ():
                seen += 1
                if seen % _ONE_IN == 0 and size < _MAX_CHARACTERS:
                    yield passage[done : piece.start()]
                    self.pieces.append(piece[0])
                    size, done = size + len(piece[0]), piece.end()
            yield passage[done:]

    def report(self, folder: Path) -> str:
        """One line of figures. The typos are sampled from the model's own channel, so real ones will be harder."""
        model = open_model(folder, is_mapped=False)  # unmapped, as the folder may be temporary; the corrector shares it
        corrector, rng = Corrector.load(model.folder), random.Random(0)
        words = edits = unknown = typos = mended = 0
        for piece in self.pieces:
            result = corrector.check(piece)
            words, edits = words + len(piece.split()), edits + len(result.edits)
            unknown += len(result.unknown)
            for word in _WORD.finditer(piece):
                if rng.random() < _TYPO_RATE and (typo := corrector.misspell(word[0], 1, rng)) != word[0]:
                    found = corrector.check(spliced(piece, [(*word.span(), typo)])).edits
                    typos += 1
                    mended += any(edit.start == word.start() and edit.replacement == word[0] for edit in found)
        if not words:
            return "the corpus is too short to hold any of it out"
        return (
            f"on {words:,} held-out words: {100 * unknown / words:.1f} in 100 unknown and {100 * edits / words:.2f} "
            f"edited; {mended:,} of {typos:,} made-up typos mended ({mended / max(typos, 1):.0%})"
        )

    def compared(self, before: Path, after: Path) -> Gain:
        """Both models get the same errors. Where a word has neighbours, half of them are real-word errors."""
        models = [open_model(folder, is_mapped=False) for folder in (before, after)]
        old, new = (Corrector.load(model.folder) for model in models)
        errors = list(self._errors(models[0], old))

        def mended(corrector: Corrector) -> int:
            found = ((corrector.check(text).edits, start, meant) for text, start, meant in errors)
            return sum(
                any((one.start, one.replacement) == (start, meant) for one in own) for own, start, meant in found
            )

        def edits(corrector: Corrector) -> int:
            return sum(len(corrector.check(piece).edits) for piece in self.pieces)

        words = sum(len(_WORD_OR_CHARACTER.findall(piece)) for piece in self.pieces)
        return Gain(words, len(errors), (mended(old), mended(new)), (edits(old), edits(new)))

    def _errors(self, model: Model, corrector: Corrector) -> Iterator[tuple[str, int, str]]:
        """A piece with one error, where that starts, and the word that was meant."""
        rng, words, slips = random.Random(0), model.lexicon.words, written_for(model.lexicon)
        for piece in self.pieces:
            for word in _WORD_OR_CHARACTER.finditer(piece):
                if rng.random() < 2 * _TYPO_RATE:
                    others = [
                        one for one, bits, _ in slips.get(words.index(word[0]), ()) if not bits & Relation.INFLECTION
                    ]
                    is_real = others and rng.random() < 0.5
                    wrong = words[rng.choice(others)] if is_real else corrector.misspell(word[0], 1, rng)
                    if wrong != word[0]:
                        yield spliced(piece, [(*word.span(), wrong)]), word.start(), word[0]
