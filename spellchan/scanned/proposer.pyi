from collections.abc import Mapping
from typing import Any, final

from spellchan.channel.costs import Channel
from spellchan.decoding.lattice import Proposer
from spellchan.decoding.vocabulary import Vocabulary
from spellchan.scanned.search import SegmentationSearch, Trie
from spellchan.scanned.spelling_rules import SpellingRules

@final
class OldSpelling:
    def __init__(self, vocabulary: Vocabulary, trie: Trie, rules: SpellingRules, is_expected: bool) -> None: ...
    def shows_age(self, word: str) -> bool: ...
    def modern_word(self, word: str) -> str | None: ...

@final
class ScanSpeller:
    def __init__(
        self,
        channel: Channel,
        undiscounted: Channel | None,
        old_spelling: OldSpelling,
        tries: list[Trie],
        language: Mapping[str, Any],
        settings: Mapping[str, float],
    ) -> None: ...
    def suggest(self, word: str, capitalised: bool, top: int, min_score: float = ...) -> list[tuple[str, float]]: ...

@final
class Spacing:
    def __init__(
        self,
        vocabulary: Vocabulary,
        trie: Trie,
        segmentation: SegmentationSearch,
        possessive: str,
        settings: Mapping[str, float],
    ) -> None: ...

@final
class Specks:
    def __init__(
        self, cost: float, default_letter_cost: float, letter_costs: Mapping[str, float], language: Mapping[str, Any]
    ) -> None: ...

@final
class ScanProposer(Proposer):
    @property
    def speller(self) -> ScanSpeller: ...
    def __init__(
        self, speller: ScanSpeller, spacing: Spacing, specks: Specks, name_cost: float, language: Mapping[str, Any]
    ) -> None: ...
