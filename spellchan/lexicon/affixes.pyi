from collections.abc import Mapping
from typing import Any, final

@final
class Affixes:
    def __init__(self, language: Mapping[str, Any]) -> None: ...
    def stems(self, word: str) -> list[tuple[str, int]]: ...
