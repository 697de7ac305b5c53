from collections.abc import Mapping
from typing import Any, final

from spellchan.chinese.confusions import Confusions
from spellchan.chinese.pinyin import Pronunciations
from spellchan.decoding.judge import Weights
from spellchan.decoding.vocabulary import Vocabulary

FEATURES: tuple[str, ...]

@final
class HanWeights(Weights):
    def __init__(
        self,
        vocabulary: Vocabulary,
        confusions: Confusions,
        pronunciations: Pronunciations,
        rarities: bytes | memoryview,
        language: Mapping[str, Any],
        noise: float = ...,
        **weights: Any,
    ) -> None: ...
