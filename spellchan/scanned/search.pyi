from collections.abc import Mapping
from typing import final

from spellchan.channel.costs import Channel
from spellchan.decoding.vocabulary import Vocabulary
from spellchan.lexicon.lexicon import Lexicon

@final
class Trie:
    def __init__(self, lexicon: Lexicon) -> None: ...

@final
class LookalikeSearch:
    def __init__(self, channel: Channel) -> None: ...
    def within(self, trie: Trie, seen: str, max_cost: float) -> list[tuple[int, float]]: ...

@final
class SegmentationSearch:
    def __init__(
        self, vocabulary: Vocabulary, channel: Channel, tries: list[Trie], settings: Mapping[str, float]
    ) -> None: ...
