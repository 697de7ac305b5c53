"""Hold out part of a corpus from training, and evaluate the model on it."""

import random
import re
from collections.abc import Iterable, Iterator
from pathlib import Path

import regex

from spellchan.corrector import Corrector
from spellchan.model.model import open_model
from spellchan.text.splicing import spliced

_PIECE = re.compile(r".{1,400}(?:.{0,600}?(?:[.!?।؟]\s|\n\s*\n)|.{0,600}\s|.{0,600})", re.DOTALL)
_ONE_IN = 12
_MAX_CHARACTERS = 60_000
_WORD = regex.compile(r"(?<!\S)[\p{L}\p{M}]{3,}(?=[\s,.])")
_TYPO_RATE = 0.05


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
