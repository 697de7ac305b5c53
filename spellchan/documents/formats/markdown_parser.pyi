from collections.abc import Callable, Iterable

from spellchan.documents.passages import Passage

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
