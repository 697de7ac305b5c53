"""Which known words may have been written for which."""

from collections.abc import Collection, Mapping
from typing import Any

from spellchan.lexicon.lexicon import Flag

# The cheapest rules are cheap because they keep the sound, which between two words that sound unlike they do not.
MIN_AUDIBLE_COST = 1.7

_NAME = 180  # an entry's `capital` from which its word is mostly a name


def may_replace(written: Mapping[str, Any], meant: Mapping[str, Any], *, also_names: bool = False) -> bool:
    """Of two entries. Those that share a token are one word in two dialects."""
    is_name = meant["capital"] >= _NAME > written["capital"]
    return (
        meant["flags"] == Flag.SUGGESTED and (also_names or not is_name) and not written["token"] == meant["token"] != 0
    )


def share_a_stem(one: str, other: str, endings: Collection[str]) -> bool:
    stems = [
        {stem for ending in ("", *endings) if word.endswith(ending) and len(stem := word.removesuffix(ending)) > 2}
        for word in (one, other)
    ]
    return bool(stems[0] & stems[1])
