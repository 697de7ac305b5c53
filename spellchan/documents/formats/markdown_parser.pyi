from collections.abc import Callable, Iterable
from typing import final

from spellchan.documents.passages import Passage

@final
class MarkdownParser:
    def __init__(
        self,
        source: str,
        language: str,
        labels: Callable[[], set[str]],
        events: Callable[[int, int], Iterable[object]],
        titles: dict[int, tuple[int, int]],
    ) -> None: ...
    def read(self) -> Passage: ...

def block_skeleton(text: str) -> str: ...
