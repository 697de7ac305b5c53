from collections.abc import Callable, Mapping
from typing import Any, final

from spellchan.channel.costs import Channel
from spellchan.decoding.lattice import Proposer
from spellchan.decoding.vocabulary import Vocabulary
from spellchan.lexicon.lexicon import Lexicon
from spellchan.lm.scorer import NgramModel
from spellchan.orthography.elisions import Elisions

@final
class CandidateSearch:
    def __init__(
        self,
        vocabulary: Vocabulary,
        channel: Channel,
        sound_key: Callable[[str], str],
        weights: Mapping[str, float],
        elisions: Elisions,
    ) -> None: ...

@final
class RealWords:
    def __init__(
        self,
        lexicon: Lexicon,
        model: NgramModel,
        channel: Channel,
        costs: Mapping[str, float],
        stored_costs: bool,
        find_extra: Callable[[int], list[tuple[int, float]]] | None,
        with_endings: bool = ...,
    ) -> None: ...

@final
class TypedProposer(Proposer):
    def __init__(
        self, search: CandidateSearch, real_words: RealWords, costs: Mapping[str, float], language: Mapping[str, Any]
    ) -> None: ...
    def suggest(self, word: str, capitalised: bool, max_count: int) -> list[tuple[str, float]]: ...
