from collections.abc import Iterable, Mapping
from typing import Any, final

from typing_extensions import disjoint_base

NUMBER_TOKEN: str
UNKNOWN_TOKEN: str
COMMA_TOKEN: str
PAUSE_TOKEN: str
PLACEHOLDERS: tuple[str, ...]
SYMBOL_SIGN: str

@final
class TokenizedText:
    text: str
    def sentences(self, whole_words: bool = ...) -> list[tuple[list[str], list[int]]]: ...
    def spans(self) -> list[tuple[int, int]]: ...
    def pause_spans(self) -> list[tuple[int, int]]: ...
    def editable_spans(self) -> list[tuple[int, int]]: ...

@disjoint_base
class Tokenizer:
    def __init__(self, language: Mapping[str, Any]) -> None: ...
    def fold(self, text: str) -> str: ...
    def tokenize(self, text: str, protect: Iterable[tuple[int, int]] = ...) -> TokenizedText: ...
