from collections.abc import Iterable, Mapping
from typing import Any, final

from spellchan.channel.costs import Channel
from spellchan.decoding.catalogue import Catalogue
from spellchan.decoding.decoder import Decoder
from spellchan.decoding.results import DecoderOutput
from spellchan.lm.scorer import NgramModel

@final
class QueryRescorer:
    def __init__(self, decoder: Decoder, channel: Channel, model: NgramModel, costs: Mapping[str, Any]) -> None: ...
    def rescore(
        self,
        catalogue: Catalogue,
        text: str,
        protect: Iterable[tuple[int, int]],
        output: DecoderOutput,
        min_confidence: float,
    ) -> DecoderOutput: ...
