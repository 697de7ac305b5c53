"""The costs of slips, in which a finger hits a neighbouring key. They grow with the distance between the keys.

A layout is its three rows of letters in keyboards.json. Slips are kept out of the learned rules (see
`is_slip`), so that the layout alone decides what they cost.
"""

import json
import math
from collections.abc import Mapping
from functools import cache
from pathlib import Path

from spellchan.channel.costs import pack_rules
from spellchan.errors import OptionError

_ROW_SHIFTS = (0.0, 0.25, 0.75)  # in key widths
_ROW_HEIGHT = 1.15  # a finger strays sideways more easily than up or down
_MAX_DISTANCE = 1.45
_COST_PER_KEY_WIDTH = 1.5


@cache
def layouts() -> dict[str, list[str]]:
    found: dict[str, list[str]] = json.loads(Path(__file__).with_name("keyboards.json").read_bytes())
    return found


def layout_letters(layout: str) -> set[str]:
    """Empty for a name that is not a layout's, such as an input method's."""
    return set(filter(str.isalpha, "".join(layouts().get(layout, ()))))


@cache
def neighbouring_keys(layout: str) -> dict[tuple[str, str], float]:
    """The distance, in key widths, between each pair of adjacent letters."""
    if layout not in layouts():
        raise OptionError(f"unknown keyboard {layout!r}: choose one of {', '.join(layouts())}")
    places = {
        key: (column + _ROW_SHIFTS[row], row * _ROW_HEIGHT)
        for row, keys in enumerate(layouts()[layout])
        for column, key in enumerate(keys)
        if key.isalpha()
    }
    distances = ((a, b, math.dist(places[a], places[b])) for a in places for b in places if a != b)
    return {(a, b): distance for a, b, distance in distances if distance <= _MAX_DISTANCE}


def slip_rules(layout: str, costs: Mapping[str, float]) -> bytes:
    """Rules for hitting a neighbouring key instead of the one meant, or along with it."""
    rules = {}
    for (meant, hit), distance in neighbouring_keys(layout).items():
        distance_cost = _COST_PER_KEY_WIDTH * (distance - 1)
        rules[meant, hit] = costs["instead"] + distance_cost
        rules[meant, meant + hit] = rules[meant, hit + meant] = costs["along"] + distance_cost
    return pack_rules(rules)


def is_slip(meant: str, seen: str, layout: str) -> bool:
    """Whether one touch of a neighbouring key turns `meant` into `seen`."""
    keys = neighbouring_keys(layout)
    at = next((at for at, pair in enumerate(zip(meant, seen, strict=False)) if pair[0] != pair[1]), len(meant))
    if len(seen) == len(meant):
        return at < len(meant) and meant[at + 1 :] == seen[at + 1 :] and (meant[at], seen[at]) in keys
    if len(seen) != len(meant) + 1 or meant[at:] != seen[at + 1 :]:
        return False
    beside = meant[max(at - 1, 0) : at + 1]
    return seen[at] not in beside and any((letter, seen[at]) in keys for letter in beside)
