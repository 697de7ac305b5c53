from collections.abc import Mapping
from typing import Any

from spellchan.decoding.vocabulary import Vocabulary

class Elisions:
    def __init__(self, vocabulary: Vocabulary, language: Mapping[str, Any]) -> None: ...
