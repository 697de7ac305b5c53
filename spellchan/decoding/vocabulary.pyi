from collections.abc import Mapping
from typing import Any

from spellchan.lexicon.forms import Forms
from spellchan.lexicon.lexicon import Lexicon, _Entry
from spellchan.lm.scorer import NgramModel

class Vocabulary:
    lexicon: Lexicon
    extras: tuple[Lexicon, ...]
    forms: Forms | None
    def __init__(
        self,
        lexicon: Lexicon,
        extras: tuple[Lexicon, ...],
        word_model: NgramModel,
        letter_model: NgramModel,
        language: Mapping[str, Any],
    ) -> None: ...
    def knows(self, word: str) -> bool: ...
    def entry(self, word: str) -> _Entry: ...
