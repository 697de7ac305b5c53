from collections.abc import Mapping
from typing import Any

from spellchan.chinese.confusions import Confusions
from spellchan.chinese.pinyin import Pronunciations
from spellchan.decoding.judge import Weights
from spellchan.decoding.vocabulary import Vocabulary

FEATURES: dict[str, str]

class HanWeights(Weights):
    def __init__(
        self,
        vocabulary: Vocabulary,
        confusions: Confusions,
        readings: Pronunciations,
        rarities: bytes | memoryview,
        language: Mapping[str, Any],
        **weights: Any,
    ) -> None: ...
