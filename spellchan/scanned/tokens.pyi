from collections.abc import Mapping
from typing import Any, final

from spellchan.text.tokens import Tokenizer

@final
class ScanTokenizer(Tokenizer):
    def __init__(self, language: Mapping[str, Any]) -> None: ...
