"""The engine for OCR text."""

import math
from collections.abc import Iterable
from functools import cached_property
from typing import Any

from spellchan.channel.costs import Channel, pack_rules, unpack_rules
from spellchan.channel.learned import LearnedChannel
from spellchan.decoding.scanned import ScanProposer
from spellchan.engine import Engine, shared
from spellchan.lexicon.layout import Entry
from spellchan.lexicon.lexicon import Flag
from spellchan.lexicon.trie import Trie
from spellchan.ocr.rendering import render_scanned
from spellchan.text.scanned import ScanTokenizer
from spellchan.text.styling import unfold
from spellchan.text.tokens import Tokenizer

# A word's frequency in the collection counts for this much beside the model's. Context already explains much of
# why a known word is frequent here, so its score is raised by less.
_COLLECTION_SHARE = 0.5
_KNOWN_WORD_GAIN = 0.6


class ScanEngine(Engine):
    name = "ocr"

    @cached_property
    def learned(self) -> LearnedChannel | None:
        return self.options.channel if isinstance(self.options.channel, LearnedChannel) else None

    @cached_property
    def rules(self) -> dict[tuple[str, str], float]:
        if self.learned:
            return {(meant, seen): cost for meant, seen, cost in self.learned.rules}
        return unpack_rules(self.model.channel_tables[self.name])

    def render(self, original: str, folded: str, apostrophe: str, initial: bool, is_name: bool) -> str:
        is_name |= folded in self._always_capital
        folded = unfold(original, folded, self._folds)
        return render_scanned(original, folded, apostrophe, initial=initial, is_name=is_name)

    def _tokenizer(self) -> Tokenizer:
        return shared(self.model, "scan tokenizer", lambda: ScanTokenizer(self.model.settings))

    def _channel(self) -> Channel:
        plain_edits = self.settings["plain_edits"]
        if self.learned:
            noise = self.learned.noise
            return Channel(
                [pack_rules(self.rules)], **{edit: max(cost - noise, 1) for edit, cost in plain_edits.items()}
            )
        return shared(self.model, self.name, lambda: Channel([self.model.channel_tables[self.name]], **plain_edits))

    def _proposer(self) -> Any:
        trie = shared(self.model, "trie", lambda: Trie(self.model.lexicon))
        costs = self.settings["lattice"] | self.settings["spacing"] | dict(self.learned.spacing if self.learned else ())
        return ScanProposer(self.vocabulary, self.channel, trie, costs)

    def _extra_words(self, user_words: Iterable[str]) -> dict[str, Entry]:
        entries = {}
        for word, frequency, capital in self.learned.words if self.learned else ():
            prior, usual = frequency + math.log10(_COLLECTION_SHARE), self._stock.entry(word)
            if usual["token"]:
                prior = usual["prior"] + _KNOWN_WORD_GAIN * (prior - usual["prior"])
            entries[word] = self.promoted(word, prior, capital, Flag.SUGGESTED)
        return entries | super()._extra_words(user_words)
