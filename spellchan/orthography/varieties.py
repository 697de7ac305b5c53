"""Hold a text to one variety of its language, as to British or American English. Names and quotations stay."""

from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from pathlib import Path

from spellchan.orthography.words import Respelling, Span, opens_sentence
from spellchan.text.patterns import pattern
from spellchan.text.splicing import merged
from spellchan.text.styling import restyle

_PART = pattern(r"[^\W\d_]++")
_WITHIN_PARAGRAPH = r"(?:[^{0}\n]|\n(?!\s*\n)){{1,2000}}?"
_QUOTATION = pattern(
    rf"""[“"](?<!\w.){_WITHIN_PARAGRAPH.format('“”"')}[”"]|[‘'](?<!\w.)(?=\S){_WITHIN_PARAGRAPH.format("‘")}(?<=\S)[’'](?!\w)"""
)
_NEXT_WORD = pattern(r"[ \n]++(?:(?:of|and|for|the) )?(\w)")


class Variety:
    def __init__(self, language: str, variety: str, words: Iterable[str]) -> None:
        """The user's `words` are right in any variety."""
        listed, kept = _spellings(language, variety), {word.lower() for word in words}
        self._own = {word: own for word, own in listed.items() if word not in kept} if kept & listed.keys() else listed

    def respelled(self, text: str) -> str:
        """A replacement, in this variety's spelling."""
        return _PART.sub(lambda word: self._in_own_spelling(word[0]), text)

    def respellings(self, text: str, words: Sequence[Span]) -> Iterator[Respelling]:
        parts = (part for start, end in words for part in _PART.finditer(text, start, end))
        found = [part for part in parts if part[0].lower() in self._own and not _is_name(text, *part.span())]
        quotations = iter(merged(quotation.span() for quotation in _QUOTATION.finditer(text)) if found else ())
        start = end = 0
        for part in found:
            while end <= part.start():
                start, end = next(quotations, (len(text), len(text)))
            if part.start() < start:
                yield Respelling(*part.span(), self._in_own_spelling(part[0]), 1.0, "variant")

    def _in_own_spelling(self, word: str) -> str:
        return restyle(word, own) if (own := self._own.get(word.lower())) else word


def _is_name(text: str, start: int, end: int) -> bool:
    """A capital makes it one, except at the start of a sentence that goes on in lower case."""
    if text[start].islower():
        return False
    following = _NEXT_WORD.match(text, end)
    return not (
        text[start + 1 : end].islower() and opens_sentence(text, start) and following and following[1].islower()
    )


@cache
def _spellings(language: str, variety: str) -> dict[str, str]:
    lines = Path(__file__).with_name(f"varieties-{language}.txt").read_text("utf-8").splitlines()
    return dict(line.split()[1:] for line in lines if line.startswith(f"{variety} "))
