"""Pinyin syllables, the distance between them, and the pronunciation of a text.

A syllable is an initial, a final and a tone, written as typed: `zhong1`, `lv4`, `de5`. Changing the initial or the
final costs 1. Changing the tone, or one of a pair that dialects merge (z/zh, l/n, in/ing), costs half. Changing
initial and final together costs 1 more, for then little of the sound is left.

A polyphonic character is pronounced as in the longest word that covers it, or else in its usual way.
"""

from collections.abc import Container, Iterable, Mapping, Sequence
from functools import lru_cache
from typing import NamedTuple, Self

SMALL_CHANGE, CHANGE, BOTH_CHANGED = 0.5, 1.0, 1.0
FARTHEST = 2 * CHANGE + BOTH_CHANGED + SMALL_CHANGE

_INITIALS = ("zh", "ch", "sh", *"bpmfdtnlgkhjqxrzcsyw")
_NEAR_INITIALS = ("z zh", "c ch", "s sh", "l n", "l r", "f h")
_NEAR_FINALS = ("in ing", "en eng", "an ang", "ian iang", "uan uang", "eng ong", "u v", "ue ve", "o uo")
_NEAR = frozenset(frozenset(pair.split()) for pair in _NEAR_INITIALS + _NEAR_FINALS)
_LONGEST_PHRASE = 6


class Syllable(NamedTuple):
    initial: str
    final: str
    tone: int  # 1 to 4, 5 for the neutral tone, 0 if none is given


@lru_cache(maxsize=4096)
def parse(syllable: str) -> Syllable:
    sound = syllable.rstrip("12345")
    initial = next((initial for initial in _INITIALS if sound.startswith(initial)), "")
    return Syllable(initial, sound[len(initial) :], int(syllable[len(sound) :][:1] or 0))


@lru_cache(maxsize=1 << 16)
def syllable_distance(one: str, other: str) -> float:
    """From 0 to FARTHEST, in halves. A syllable written without a tone matches any tone."""
    a, b = parse(one), parse(other)
    initial, final = _change(a.initial, b.initial), _change(a.final, b.final)
    tone = SMALL_CHANGE if a.tone and b.tone and a.tone != b.tone else 0
    return initial + final + tone + (BOTH_CHANGED if initial and final else 0)


def _change(one: str, other: str) -> float:
    return 0.0 if one == other else SMALL_CHANGE if frozenset((one, other)) in _NEAR else CHANGE


class Pronunciations:
    """`characters` has the pronunciations of each, the usual first. `phrases` need only hold the exceptions."""

    def __init__(
        self, characters: Mapping[str, Sequence[str]], phrases: Mapping[str, Sequence[str]], words: Container[str] = ()
    ) -> None:
        """`words` help to segment a text, so that no phrase is found across the border of two words."""
        self.characters, self._phrases, self._words = characters, phrases, words

    @classmethod
    def unpack(cls, table: bytes | memoryview, words: Container[str] = ()) -> Self:
        characters, phrases = (
            {row[0]: row[1:] for row in rows} for rows in map(_rows, str(table, "utf-8").split("\f"))
        )
        if not all(characters.values()) or any(len(phrase) != len(found) for phrase, found in phrases.items()):
            raise ValueError("a character has no pronunciation")
        return cls(characters, phrases, words)

    def pack(self) -> bytes:
        parts = (self.characters, self._phrases)
        return "\f".join("\n".join(" ".join((text, *part[text])) for text in sorted(part)) for part in parts).encode()

    def syllables(self, text: str) -> list[str]:
        """One for each character of `text`, in its context; "" for a character that has no pronunciation."""
        found: list[str] = []
        while (start := len(found)) < len(text):
            end = min(start + _LONGEST_PHRASE, len(text)) if text[start] in self.characters else start + 1
            while end > start + 1 and text[start:end] not in self._phrases and text[start:end] not in self._words:
                end -= 1
            found += (self.syllable(text[start:end], at) for at in range(end - start))
        return found

    def syllable(self, word: str, at: int) -> str:
        """The pronunciation of one character of a word."""
        phrase = self._phrases.get(word)
        return phrase[at] if phrase else self.characters.get(word[at], ("",))[0]

    def distance(self, one: str, other: str) -> float:
        """Between two characters out of context, by their nearest pronunciations; FARTHEST if one has none."""
        if one == other:
            return 0.0
        ours, theirs = self.characters.get(one, ()), self.characters.get(other, ())
        return min((syllable_distance(a, b) for a in ours for b in theirs), default=FARTHEST)


def _rows(text: str) -> Iterable[list[str]]:
    return map(str.split, text.splitlines())
