from collections.abc import Mapping

from spellchan.channel.costs import Channel
from spellchan.decoding.vocabulary import Vocabulary
from spellchan.lexicon.trie import Trie
from spellchan.orthography.elisions import Elisions
from spellchan.scanned.numbers import Numbers
from spellchan.scanned.old_spelling import OldSpelling

class TokenReader:
    def __init__(
        self,
        vocabulary: Vocabulary,
        channel: Channel,
        tries: list[Trie],
        numbers: Numbers,
        old_spelling: OldSpelling,
        elisions: Elisions,
        costs: Mapping[str, float],
    ) -> None: ...
    def suggest(self, word: str, capitalised: bool, most: int, floor: float = ...) -> list[tuple[str, float]]: ...
