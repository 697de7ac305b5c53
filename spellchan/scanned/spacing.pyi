from collections.abc import Mapping

from spellchan.decoding.vocabulary import Vocabulary
from spellchan.lexicon.trie import Trie
from spellchan.scanned.stretches import StretchSearch

class Spacing:
    def __init__(
        self, vocabulary: Vocabulary, trie: Trie, search: StretchSearch, costs: Mapping[str, float]
    ) -> None: ...
