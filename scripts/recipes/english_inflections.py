"""Which English words are forms of one word. Confusing two of them is a wrong ending, a matter of grammar."""

import re
from collections.abc import Collection, Iterator
from itertools import permutations

# A regular ending, and what replaces it in the base form. A short base is mostly another word: as, thing, then.
_RULES = [
    (re.compile(pattern), base)
    for pattern, base in [
        (r"(?<=..[^s])s$", ""),
        (r"(?<=.[sxzho])es$", ""),
        (r"(?<=..)ie[sd]$", "y"),
        (r"(?<=...)(?:ed|ing)$", ""),
        (r"(?<=[bdg][eo])ing$", ""),
        (r"(?<=..e)d$", ""),
        (r"(?<=[^t].)ing$|(?<=...)ing$", "e"),
        (r"([bdglmnprt])\1(?:ed|ing)$", r"\1"),
        (r"(?<=...[ew])n$", ""),
        (r"(?<=....)ly$", ""),
        (r"(?<=..[ai]bl)y$", "e"),
    ]
]


def inflections(words: Collection[str]) -> Iterator[tuple[str, str]]:
    """Every pair of the words, in both orders, that share a base among them."""
    forms: dict[str, set[str]] = {}
    for word in words:
        for base in {pattern.sub(replacement, word) for pattern, replacement in _RULES} - {word}:
            if base in words:
                forms.setdefault(base, {base}).add(word)
    for alike in forms.values():
        yield from permutations(sorted(alike), 2)
