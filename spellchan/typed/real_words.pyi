from collections.abc import Callable, Mapping

from spellchan.channel.costs import Channel
from spellchan.lexicon.lexicon import Lexicon
from spellchan.lm.scorer import NgramModel

class RealWords:
    def __init__(
        self,
        lexicon: Lexicon,
        model: NgramModel,
        channel: Channel,
        costs: Mapping[str, float],
        stored_costs: bool,
        further: Callable[[int], list[tuple[int, float]]] | None = ...,
    ) -> None: ...
