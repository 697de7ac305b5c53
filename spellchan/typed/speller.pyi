from collections.abc import Callable, Mapping

from spellchan.channel.costs import Channel
from spellchan.decoding.vocabulary import Vocabulary
from spellchan.orthography.elisions import Elisions

class Speller:
    def __init__(
        self,
        vocabulary: Vocabulary,
        channel: Channel,
        sound_key: Callable[[str], str],
        weights: Mapping[str, float],
        elisions: Elisions,
    ) -> None: ...
