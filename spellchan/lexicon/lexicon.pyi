from collections.abc import Callable
from enum import IntEnum
from typing import TypedDict, TypeVar, final

from spellchan.lexicon.tables import Tables
from spellchan.lexicon.words import DeleteIndex, WordList

_T = TypeVar("_T")

class Flag(IntEnum):
    SUGGESTED = 1
    FIXED = 2
    DOUBTFUL = 4
    INFORMAL = 8
    RARE = 16
    BLOCKED = 32

class Relation(IntEnum):
    SAME_SOUND = 1
    APOSTROPHE = 2
    INFLECTION = 4
    CONFUSED = 8
    NOTORIOUS = 16
    ACCENTS = 16384

class Attestation(IntEnum):
    UNSEEN = 0
    ATTESTED = 1
    MISSPELLING = 2
    VERIFIED = 3

class _Entry(TypedDict):
    token: int
    prior: float
    share: float
    vector: int
    capital: int
    flags: int

def pack_attestation(text: str, kind: int, value: int) -> int: ...

@final
class Lexicon:
    words: WordList
    deletes: DeleteIndex
    sounds: WordList
    sound_deletes: DeleteIndex
    tables: Tables
    def __init__(self, tables: Tables) -> None: ...
    def cached(self, make: Callable[[Lexicon], _T]) -> _T: ...
    def __len__(self) -> int: ...
    def entry(self, word: int) -> _Entry: ...
    def meant_by(self, text: str) -> str | None: ...
    def sounding_like(self, key: str) -> list[int]: ...
    def neighbours_of(self, word: int) -> list[tuple[int, int, float]]: ...
