"""Find the spaces that were typed for hyphens: `celui ci`, `pouvez vous`, `c'est à dire`.

A language's list, from scripts.generate.hyphenated_phrases, has the phrases that edited text nearly always hyphenates.
A row with the probability 0 names a word beside which the spaces are right. It may stand for all phrases with the same
first part (`toi-*` after `chez`) or the same last part (`*-même` before `si`).
"""

from collections.abc import Iterator, Sequence
from functools import cache
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

from spellchan.text.patterns import pattern

_WORD = pattern(r"[^\W\d_]+")
_MAX_PARTS = 4
_OPENS = pattern(r"(?:^|[.?!…]\s|\n\s*\n)[\s«“\"(–—-]*$")
_BEFORE_PHRASE = " \t\r\n\xa0\u202f'’«“\"(*"
_AFTER_PHRASE = pattern(r"[.,;:?!…»”\")*]*(?:\s|$)")  # so that it is no part of a path, a name or a longer phrase
_REACH = 8  # characters
_MAX_IF_OPEN = 0.8  # if the last part could also start a clause with the next word, a person must confirm the edit


class PlacedWord(NamedTuple):
    start: int
    end: int
    text: str  # in lower case


class PhraseInContext(NamedTuple):
    """`before` is the word before it, or ^ at the start of a sentence. Either neighbour may be "", for any."""

    before: str
    whole: str  # with its hyphens
    after: str

    def pooled(self) -> "PhraseInContext":
        """Only the neighbour, and the part beside it."""
        first, *_, last = self.whole.split("-")
        return self._replace(whole=f"{first}-*" if self.before else f"*-{last}")


def list_path(language: str) -> Path:
    return Path(__file__).with_name(f"phrases-{language}.txt")


class LostHyphens:
    def __init__(self, language: str) -> None:
        rows = (line.split("\t") for line in list_path(language).read_text("utf-8").splitlines()[1:])
        self._probabilities = {PhraseInContext(*phrase): float(probability) for *phrase, probability in rows}
        self._starts = {tuple(phrase.whole.split("-")[:2]) for phrase, value in self._probabilities.items() if value}
        self._openers = {phrase.whole for phrase in self._probabilities if phrase.whole.startswith("*")}

    def find(self, text: str) -> Iterator[tuple[int, int, float]]:
        """The span of each phrase, and the probability that its spaces are wrong. The spans do not overlap."""
        if self._starts.isdisjoint(pairwise(_WORD.findall(text.lower()))):
            return
        words, done = words_of(text), 0
        for at, (first, second) in enumerate(pairwise(words)):
            if first.start >= done and (first.text, second.text) in self._starts:
                phrases = list(phrases_at(text, words, at, " "))
                limits: dict[int, float] = {}
                for phrase, end in phrases:
                    limits[end] = min(limits.get(end, 1), self._limit(phrase))
                rows = ((end, min(self._probabilities.get(phrase, 0), limits[end])) for phrase, end in phrases)
                if listed := [(end, probability) for end, probability in rows if probability]:
                    done, probability = max(listed)
                    yield first.start, done, probability

    def _limit(self, phrase: PhraseInContext) -> float:
        """The highest probability that the phrase's neighbour allows."""
        if 0 in (self._probabilities.get(phrase), self._probabilities.get(pooled := phrase.pooled())):
            return 0
        return _MAX_IF_OPEN if phrase.after and pooled.whole in self._openers else 1


@cache
def lost_hyphens(language: str) -> LostHyphens | None:
    return LostHyphens(language) if language.isalpha() and list_path(language).is_file() else None


def words_of(text: str) -> list[PlacedWord]:
    return [PlacedWord(*found.span(), found[0].lower()) for found in _WORD.finditer(text)]


def phrases_at(text: str, words: Sequence[PlacedWord], at: int, joint: str) -> Iterator[tuple[PhraseInContext, int]]:
    """Each run of words from `at` with `joint` between them: alone, and with each neighbour. With where it ends."""
    start = words[at].start
    if (start and text[start - 1] not in _BEFORE_PHRASE) or text[start + 1 : words[at].end] != words[at].text[1:]:
        return
    before = "^" if _OPENS.search(text, max(start - _REACH, 0), start) else _neighbour(text, words, at - 1, at - 1)
    for last in range(at + 1, min(at + _MAX_PARTS, len(words))):
        word = words[last]
        if text[words[last - 1].end : word.end] != joint + word.text:  # a capital makes it a name
            return
        if _AFTER_PHRASE.match(text, word.end):
            whole, after = "-".join(one.text for one in words[at : last + 1]), _neighbour(text, words, last + 1, last)
            yield from (
                (PhraseInContext(left, whole, right), word.end) for left, right in {("", ""), (before, ""), ("", after)}
            )


def _neighbour(text: str, words: Sequence[PlacedWord], at: int, gap: int) -> str:
    """The word at `at`, if only white space or an apostrophe stands after the word at `gap`."""
    is_adjacent = 0 <= gap < len(words) - 1 and text[words[gap].end : words[gap + 1].start].strip() in ("", "'", "’")
    return words[at].text if is_adjacent else ""
