from collections.abc import Mapping

from spellchan.chinese.confusions import Confusions
from spellchan.decoding.lattice import Proposer
from spellchan.decoding.vocabulary import Vocabulary
from spellchan.lexicon.lexicon import Lexicon
from spellchan.lm.scorer import NgramModel

class Prefixes:
    def __init__(self, lexicon: Lexicon) -> None: ...

class HanProposer(Proposer):
    def __init__(
        self,
        vocabulary: Vocabulary,
        stock: Prefixes,
        confusions: Confusions,
        word_model: NgramModel,
        signs: str,
        costs: Mapping[str, float],
    ) -> None: ...
