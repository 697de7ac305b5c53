"""The dictionary of a collection's terms, and the expansion of a query's word into the terms that it may stand for."""

import math
from collections.abc import Mapping
from functools import cached_property
from itertools import filterfalse, islice

from rapidfuzz.distance import OSA

from spellchan.channel.costs import Channel
from spellchan.correction.engine import Engine
from spellchan.correction.options import Options
from spellchan.lexicon.words import MAX_LENGTH
from spellchan.model.model import Model
from spellchan.search.lookup import Lookup
from spellchan.search.offensive import offensive_filter
from spellchan.search.query import QueryWord
from spellchan.search.terms import has_han

MAX_SPELLINGS = 200  # the nearest are kept
MIN_SUGGESTED_COUNT = 2  # occurrences that an out-of-vocabulary term needs to be suggested

_SHORT = 4  # letters; two edits turn a word this short into too many others
_MAX_EDITS = 4  # edits, for a word that sounds or looks the same
_OCR_COST, _OCR_COST_PER_LETTER = 5.6, 0.3  # admits the → tlio, but not house → hovel
_SUGGESTIONS = 8


class TermDictionary:
    def __init__(self, counts: Mapping[str, int], model: Model) -> None:
        self._counts, self._model = counts, model
        self._lookup = Lookup(counts, sound_key=model.settings["sound_key"])

    def __contains__(self, term: str) -> bool:
        return term in self._counts

    def expand(self, word: QueryWord) -> dict[str, int]:
        """The terms that `word` matches, with their distance in edits."""
        if word.kind == "wildcard":
            return dict.fromkeys(self._lookup.wildcard(word.text), 0)
        if word.kind == "spell":
            return dict(self._spellings(word.text)[:MAX_SPELLINGS])
        # Soundex keeps the first letter, so alone it would miss Tchaikovsky for chaikofski.
        alike = [*self._lookup.soundex(word.text), *self._lookup.sounds_like(word.text), word.text]
        distances = {term: OSA.distance(word.text, term) for term in alike}
        return dict(sorted(distances.items(), key=lambda row: row[1])[:MAX_SPELLINGS])

    def suggestions(self, word: str) -> list[tuple[str, float]]:
        """Other terms that may have been meant, with the cost of mistyping each as `word`."""
        if word.isdigit() or has_han(word) or len(word) > MAX_LENGTH:
            return []
        costs = {
            term: self._keyboard_channel.distance(term, word) if self._keyboard_channel else 3.0 * edits
            for term, edits in self._spellings(word)
            if edits and (self._counts[term] >= MIN_SUGGESTED_COUNT or term in self._model.lexicon.words)
        }
        likeliest = sorted(costs, key=lambda term: costs[term] - math.log10(self._counts[term]))
        allowed = islice(filterfalse(offensive_filter(self._model).blocks, likeliest), _SUGGESTIONS)
        return [(term, costs[term]) for term in allowed if math.isfinite(costs[term])]

    def _spellings(self, word: str) -> list[tuple[str, int]]:
        """Each (term, edits) within one or two edits, or within more if it sounds the same or is a likely OCR error."""
        always_allowed = 1 if len(word) <= _SHORT else 2
        key, ocr = self._model.sound_key, self._ocr_channel
        sound, threshold = key(word), _OCR_COST + _OCR_COST_PER_LETTER * len(word)
        return [
            (term, edits)
            for term, edits in self._lookup.within(word, min(len(word), _MAX_EDITS))
            if edits <= always_allowed
            or (sound and 2 * edits < len(word) and key(term) == sound)
            or (ocr and ocr.distance(word, term, threshold) < threshold)
        ]

    @cached_property
    def _keyboard_channel(self) -> Channel | None:
        return self._channel("keyboard")

    @cached_property
    def _ocr_channel(self) -> Channel | None:
        return self._channel("ocr")

    def _channel(self, name: str) -> Channel | None:
        """A Chinese model's channels know nothing of letters."""
        settings = self._model.settings
        if name not in settings["channels"] or settings.get("script") == "han":
            return None
        return Engine(self._model, Options().updated(channel=name)).components.measuring_channel()
