"""The known words one edit away that a lexicon does not store as neighbours: n-grams could never make their case."""

from collections.abc import Mapping
from functools import lru_cache
from typing import Any

from spellchan.channel.costs import Channel
from spellchan.lexicon.confusables import MIN_AUDIBLE_COST, may_replace, share_a_stem
from spellchan.lexicon.lexicon import Flag, Lexicon

_SHORTEST = 3  # letters; any shorter word is one edit from dozens


def further_words(lexicon: Lexicon, channel: Channel, costs: Mapping[str, Any], word: int) -> list[tuple[int, float]]:
    """Each with the channel's cost. Two forms of one word, by `further_endings`, are grammar and no slip. Of two
    right spellings, by `further_variants`, a model would always choose the one that it has read more often.
    """
    written, own = lexicon.words[word], lexicon.entry(word)
    if len(written) < _SHORTEST or own["flags"] & Flag.INFORMAL:
        return []
    near = {other for other, _ in lexicon.deletes.within(written, 1)}
    near -= {word, *(other for other, _, _ in lexicon.neighbours_of(word))}
    return [
        (other, max(channel.distance(meant, written), MIN_AUDIBLE_COST))
        for other in sorted(near)
        if (entry := lexicon.entry(other))["prior"] > costs["further_prior"]
        and may_replace(own, entry)
        and "'" not in (meant := lexicon.words[other]) + written
        and not share_a_stem(written, meant, costs["further_endings"])
        and frozenset((written, meant)) not in _pairs(costs.get("further_variants", ""))
    ]


@lru_cache(maxsize=4)
def _pairs(listing: str) -> frozenset[frozenset[str]]:
    return frozenset(frozenset(pair.split("/")) for pair in listing.split())
