from collections.abc import Mapping
from typing import Any, final

from spellchan.lexicon.blocklist import Blocklist
from spellchan.lexicon.forms import Forms
from spellchan.lexicon.lexicon import Lexicon, _Entry
from spellchan.lm.scorer import NgramModel

@final
class Vocabulary:
    lexicon: Lexicon
    extras: tuple[Lexicon, ...]
    forms: Forms | None
    blocklist: Blocklist
    def __init__(
        self,
        lexicon: Lexicon,
        extras: tuple[Lexicon, ...],
        word_model: NgramModel,
        letter_model: NgramModel,
        blocklist: Blocklist,
        language: Mapping[str, Any],
    ) -> None: ...
    def is_blocked(self, text: str, before: str = "", after: str = "") -> bool: ...
    def knows(self, word: str, compounds: bool = True) -> bool: ...
    def is_verified(self, text: str) -> bool: ...
    def entry(self, word: str) -> _Entry: ...
