from collections.abc import Mapping

from spellchan.decoding.lattice import Proposer
from spellchan.decoding.real_words import RealWords
from spellchan.decoding.speller import Speller
from spellchan.decoding.vocabulary import Vocabulary

class TypedProposer(Proposer):
    def __init__(
        self, vocabulary: Vocabulary, speller: Speller, real_words: RealWords, costs: Mapping[str, float]
    ) -> None: ...
    def suggest(self, word: str, capitalised: bool, most: int) -> list[tuple[str, float]]: ...
