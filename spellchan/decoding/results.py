"""What the decoder returns. Offsets are those of the text that it was given, and scores are log10 probabilities."""

from typing import NamedTuple, Self


class SecondPassScores(NamedTuple):
    """Of a replacement and, if the second pass scored them, of the words as written."""

    new: float
    old: float | None


class Replacement(NamedTuple):
    text: str  # folded, as the lexicon spells it
    probability: float
    channel_cost: float = 0.0
    lm_score: float = 0.0
    is_name: bool = False  # its first word is usually capitalised
    second_pass: SecondPassScores | None = None


class DecodedEdit(NamedTuple):
    """An edit before its replacements are given the case and typography of the text."""

    start: int
    end: int
    kind: str
    initial: bool  # it stands where any word would be capitalised
    old_lm_score: float  # of the words as written
    replacements: list[Replacement]  # the chosen one, and then the alternatives

    @classmethod
    def by_rule(cls, start: int, end: int, kind: str, text: str, probability: float) -> Self:
        """An edit that no model has scored."""
        return cls(start, end, kind, False, 0.0, [Replacement(text, probability)])

    @property
    def span(self) -> tuple[int, int]:
        return self.start, self.end


class DecoderOutput(NamedTuple):
    edits: list[DecodedEdit]  # in order, without overlaps
    unknown: list[tuple[int, int]]  # the spans of the unknown words that are not edited


class HeldEdit(NamedTuple):
    """An edit with a single replacement, which waits for the second pass. Held edits may overlap."""

    edit: DecodedEdit
    group: int  # the index of its weights in the judge's GROUPS
    log_odds: float  # natural log, against leaving the words as written
    features: list[float]

    @property
    def real_word(self) -> bool:
        """Every group but the first is of real words."""
        return self.group > 0

    @property
    def replacement(self) -> Replacement:
        return self.edit.replacements[0]


class TracedEdit(NamedTuple):
    """An edit that the judge has scored, whether or not it is made."""

    start: int
    end: int
    text: str  # folded
    group: int
    features: list[float]
