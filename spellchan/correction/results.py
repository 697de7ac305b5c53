"""The results that a corrector returns. Offsets count code points of the original text."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any, Self

from spellchan.text.splicing import spliced


@dataclass(frozen=True, slots=True)
class Suggestion:
    """A spelling, with the probability that it is the one meant."""

    text: str
    probability: float


# The kinds of edit whose original is spelled right, and is wrong only in its context.
CONTEXT_KINDS = ("real-word", "doubled", "ending")


@dataclass(frozen=True, slots=True)
class Edit:
    """Replace `original`, which is `text[start:end]`, with `replacement`.

    `confidence` is the probability that the edit is right. `kind` is one of "non-word", "real-word", "split",
    "merge", "doubled", "stray", "forced", "informal", "ending", "variant", "capital" and "identifier". `alternatives`
    are the runners-up for the span, best first.
    """

    start: int
    end: int
    original: str
    replacement: str
    confidence: float
    kind: str
    alternatives: tuple[Suggestion, ...] = ()


class UnknownWord(str):
    """A word that was kept although the lexicon lacks it: a string that also has its offsets."""

    start: int

    def __new__(cls, word: str, start: int = 0) -> Self:
        self = super().__new__(cls, word)
        self.start = start
        return self

    @property
    def end(self) -> int:
        return self.start + len(self)


@dataclass(frozen=True, slots=True)
class Result:
    """A checked text. `edits` are in order and never overlap; applying them to `text` gives `corrected`."""

    text: str
    corrected: str
    edits: tuple[Edit, ...]
    unknown: tuple[UnknownWord, ...]

    def to_dict(self) -> dict[str, Any]:
        """The result as plain JSON values, as the command line prints them. The server adds to them."""
        return {
            "corrected": self.corrected,
            "edits": [
                {
                    "start": edit.start,
                    "end": edit.end,
                    "original": edit.original,
                    "replacement": edit.replacement,
                    "confidence": edit.confidence,
                    "kind": edit.kind,
                    "alternatives": [{"text": s.text, "probability": s.probability} for s in edit.alternatives],
                }
                for edit in self.edits
            ],
            "unknown": [str(word) for word in self.unknown],
        }


@dataclass(frozen=True, slots=True)
class ScoredCandidate:
    """One candidate for a span. `channel` and `language_model` are log10 probabilities.

    `alignment` pairs each piece of the candidate with the piece observed for it, as in `("ph", "f")`.
    """

    text: str
    probability: float
    channel: float
    language_model: float
    alignment: tuple[tuple[str, str], ...]


@dataclass(frozen=True, slots=True)
class RescoredCandidate(ScoredCandidate):
    """A candidate that a second pass has scored. `second_pass` is that model's log10 score for it in this context."""

    second_pass: float


@dataclass(frozen=True, slots=True)
class Explanation:
    """Why an edit was made: the candidates for its span, the original among them, best first."""

    edit: Edit
    candidates: tuple[ScoredCandidate, ...]


def apply_edits(text: str, edits: Iterable[Edit]) -> str:
    """Apply `edits`, which are in order and do not overlap."""
    return spliced(text, [(edit.start, edit.end, edit.replacement) for edit in edits])
