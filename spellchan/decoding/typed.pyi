from collections.abc import Mapping

from spellchan.channel.costs import Channel
from spellchan.decoding.lattice import Proposer
from spellchan.decoding.speller import Speller
from spellchan.decoding.vocabulary import Vocabulary

class TypedProposer(Proposer):
    def __init__(
        self, vocabulary: Vocabulary, channel: Channel, speller: Speller, costs: Mapping[str, float], stored_costs: bool
    ) -> None: ...
    def suggest(self, word: str, capitalised: bool, most: int) -> list[tuple[str, float, tuple[float, ...]]]: ...
