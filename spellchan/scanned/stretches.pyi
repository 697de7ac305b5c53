from collections.abc import Mapping

from spellchan.channel.costs import Channel
from spellchan.decoding.vocabulary import Vocabulary
from spellchan.lexicon.trie import Trie

class StretchSearch:
    def __init__(
        self, vocabulary: Vocabulary, channel: Channel, tries: list[Trie], costs: Mapping[str, float]
    ) -> None: ...
