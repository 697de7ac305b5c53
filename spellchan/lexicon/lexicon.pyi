from collections.abc import Callable
from enum import IntEnum
from typing import TypedDict, TypeVar

from spellchan.lexicon.deletes import DeleteIndex
from spellchan.lexicon.layout import Tables
from spellchan.lexicon.words import WordList

_T = TypeVar("_T")

class Flag(IntEnum):
    SUGGESTED = 1
    FIXED = 2
    DOUBTFUL = 4
    INFORMAL = 8
    RARE = 16
    BARRED = 32

class Relation(IntEnum):
    SAME_SOUND = 1
    APOSTROPHE = 2
    INFLECTION = 4
    CONFUSED = 8
    NOTORIOUS = 16
    ACCENTS = 16384

class Sighting(IntEnum):
    UNSEEN = 0
    ATTESTED = 1
    MISSPELLING = 2
    VOUCHED = 3

class _Entry(TypedDict):
    token: int
    prior: float
    share: float
    vector: int
    capital: int
    flags: int

def pack_sighting(text: str, kind: int, value: int) -> int: ...
def section(tables: Tables, name: str) -> Tables: ...

class Lexicon:
    words: WordList
    deletes: DeleteIndex
    sounds: WordList
    sound_deletes: DeleteIndex
    tables: Tables
    def __init__(self, tables: Tables) -> None: ...
    def built(self, make: Callable[[Lexicon], _T]) -> _T: ...
    def __len__(self) -> int: ...
    def entry(self, word: int) -> _Entry: ...
    def sounding_like(self, key: str) -> list[int]: ...
    def neighbours_of(self, word: int) -> list[tuple[int, int, float]]: ...
