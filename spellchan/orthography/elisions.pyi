from collections.abc import Mapping
from typing import Any, final

from spellchan.decoding.vocabulary import Vocabulary

@final
class Elisions:
    def __init__(self, vocabulary: Vocabulary, language: Mapping[str, Any]) -> None: ...
