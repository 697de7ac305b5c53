from collections.abc import Iterable

from spellchan.decoding.lattice import Proposer
from spellchan.scanned.reader import TokenReader
from spellchan.scanned.spacing import Spacing
from spellchan.scanned.specks import Specks

class ScanProposer(Proposer):
    reader: TokenReader
    def __init__(
        self,
        reader: TokenReader,
        spacing: Spacing,
        specks: Specks,
        name_cost: float,
        labels: Iterable[str] = ...,
        respellings: Iterable[Iterable[str]] = ...,
    ) -> None: ...
