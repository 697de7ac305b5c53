from collections.abc import Iterable
from typing import final

from spellchan.lexicon.lexicon import Lexicon

@final
class Blocklist:
    longest_pattern: int
    def __init__(self, patterns: Iterable[str], lexicon: Lexicon) -> None: ...
    def __bool__(self) -> bool: ...
    def matches(self, text: str, before: str = "", after: str = "") -> bool: ...
