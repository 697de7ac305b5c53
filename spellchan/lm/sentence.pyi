from collections.abc import Sequence
from typing import final

from spellchan.lexicon.tables import Tables

STEPS: int
SIGMOID_BITS: int
SIGMOID_SIZE: int
TILE: tuple[int, int]

def tile_products(tiles: bytes, inputs: bytes) -> tuple[list[int], list[int]]: ...

@final
class SentenceModel:
    def __init__(self, tables: Tables) -> None: ...
    def __len__(self) -> int: ...
    def validate(self) -> None: ...
    def affinities(self, symbols: Sequence[Sequence[int]], gap: int, rows: Sequence[int]) -> list[float]: ...
