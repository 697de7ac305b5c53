from collections.abc import Mapping
from typing import final

from spellchan.chinese.confusions import Confusions
from spellchan.decoding.lattice import Proposer
from spellchan.decoding.vocabulary import Vocabulary
from spellchan.lexicon.lexicon import Lexicon
from spellchan.lm.scorer import NgramModel

@final
class PrefixTrie:
    def __init__(self, lexicon: Lexicon) -> None: ...

@final
class HanProposer(Proposer):
    def __init__(
        self,
        vocabulary: Vocabulary,
        trie: PrefixTrie,
        confusions: Confusions,
        word_model: NgramModel,
        signs: str,
        settings: Mapping[str, float],
    ) -> None: ...
