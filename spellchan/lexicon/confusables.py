"""Which pairs of known words count as confusable, so that one may be a real-word error for the other."""

from collections.abc import Collection, Mapping
from typing import Any

from spellchan.lexicon.lexicon import Flag

# The least cost between two words that sound different. The channel's cheapest rules are cheap because they keep a
# word's sound, so their cost is too low for such a pair.
MIN_AUDIBLE_COST = 1.7

_NAME_CAPITAL = 180  # an entry whose `capital` is at least this is mostly a name


def may_replace(written: Mapping[str, Any], meant: Mapping[str, Any], *, also_names: bool = False) -> bool:
    """Both are lexicon entries. Two that share a token are dialect spellings of one word, and so no errors."""
    is_name = meant["capital"] >= _NAME_CAPITAL > written["capital"]
    return (
        meant["flags"] == Flag.SUGGESTED and (also_names or not is_name) and not written["token"] == meant["token"] != 0
    )


def share_a_stem(one: str, other: str, endings: Collection[str]) -> bool:
    stems = [
        {stem for ending in ("", *endings) if word.endswith(ending) and len(stem := word.removesuffix(ending)) > 2}
        for word in (one, other)
    ]
    return bool(stems[0] & stems[1])
