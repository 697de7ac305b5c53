"""Real-word candidates that only the second pass is offered: the known words one edit away that the lexicon does not
store as neighbours, because an n-gram model could never give enough evidence for them.
"""

from collections.abc import Mapping
from functools import lru_cache
from typing import Any

from spellchan.channel.costs import Channel
from spellchan.lexicon.confusables import MIN_AUDIBLE_COST, may_replace, share_a_stem
from spellchan.lexicon.lexicon import Flag, Lexicon

_MIN_LENGTH = 3  # letters; any shorter word is one edit from dozens


def extra_neighbours(
    lexicon: Lexicon, channel: Channel, costs: Mapping[str, Any], word: int
) -> list[tuple[int, float]]:
    """(word id, channel cost) of each.

    Other inflections of the word (`further_endings`) are left out, as they are a matter of grammar. So are its other
    right spellings (`further_variants`), of which a model would always choose the more frequent.
    """
    written, own = lexicon.words[word], lexicon.entry(word)
    if len(written) < _MIN_LENGTH or own["flags"] & Flag.INFORMAL:
        return []
    near = {other for other, _ in lexicon.deletes.within(written, 1)}
    near -= {word, *(other for other, _, _ in lexicon.neighbours_of(word))}
    return [
        (other, max(channel.distance(spelling, written), MIN_AUDIBLE_COST))
        for other in sorted(near)
        if (entry := lexicon.entry(other))["prior"] > costs["further_prior"]
        and may_replace(own, entry)
        and "'" not in (spelling := lexicon.words[other]) + written
        and not share_a_stem(written, spelling, costs["further_endings"])
        and frozenset((written, spelling)) not in _pairs(costs.get("further_variants", ""))
    ]


@lru_cache(maxsize=4)
def _pairs(listing: str) -> frozenset[frozenset[str]]:
    return frozenset(frozenset(pair.split("/")) for pair in listing.split())
