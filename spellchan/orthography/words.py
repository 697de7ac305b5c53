"""What the checks of single, correctly spelled words share."""

from typing import NamedTuple

from spellchan.text.patterns import pattern

Span = tuple[int, int]

_SENTENCE_END = pattern(r"""(?:\A|(?<!\b[A-Z][a-z])(?<!\bMrs)[.!?]["'”’)]*+\s|\n\s*\n)[\s"'“‘(]*+\Z""")


class Respelling(NamedTuple):
    start: int
    end: int
    text: str
    confidence: float
    kind: str


def opens_sentence(text: str, start: int) -> bool:
    return bool(_SENTENCE_END.search(text, max(start - 40, 0), start))
