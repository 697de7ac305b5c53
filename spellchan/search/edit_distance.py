"""The minimum edit distance between two strings, and an alignment that achieves it."""

import math
from collections.abc import Callable
from typing import NamedTuple

from spellchan.corrector import Corrector
from spellchan.errors import InputError, OptionError
from spellchan.lexicon.words import MAX_LENGTH

LONGEST_STRING = 1000


class Alignment(NamedTuple):
    """`pieces` are aligned pairs: their first halves join to the first string, and their second to the other."""

    distance: float
    pieces: list[tuple[str, str]]


def align(
    meant: str,
    seen: str,
    *,
    insertion: float = 1,
    deletion: float = 1,
    substitution: float = 1,
    transposition: float | None = None,
    corrector: Corrector | None = None,
) -> Alignment:
    """Levenshtein's distance; Damerau's with `transposition=1`; or with `corrector`, that of its channel.

    A channel's distance is -log10 P(seen | meant), and ignores case.
    """
    longest = MAX_LENGTH if corrector else LONGEST_STRING
    if max(len(meant), len(seen)) > longest:
        raise InputError(f"strings of over {longest:,} characters cannot be aligned this way; compare them in parts")
    if corrector:
        return _by_channel(meant, seen, corrector)
    if not all(0 <= cost < math.inf for cost in (insertion, deletion, substitution, transposition or 0)):
        raise OptionError("the cost of an edit must be a finite number, 0 or more")
    return _wagner_fischer(meant, seen, insertion, deletion, lambda a, b: substitution, transposition)


def _by_channel(meant: str, seen: str, corrector: Corrector) -> Alignment:
    engine = corrector._engine.main_engine([seen])
    meant, seen = engine.components.tokenizer.fold(meant), engine.components.tokenizer.fold(seen)
    if engine.model.settings.get("script") == "han":
        from spellchan.search.chinese import UNRELATED_COST, ChannelMetric

        return _wagner_fischer(meant, seen, UNRELATED_COST, UNRELATED_COST, ChannelMetric(engine.config).cost, None)
    costs = engine.components.measuring_channel()
    return Alignment(round(costs.distance(meant, seen), 3), costs.align(meant, seen))


def _wagner_fischer(
    meant: str,
    seen: str,
    insertion: float,
    deletion: float,
    substitution: Callable[[str, str], float],
    transposition: float | None,
) -> Alignment:
    """The Wagner-Fischer algorithm, for costs that a user chooses: a Channel takes only words, and rounds its costs."""
    # Each cell: the cost of two prefixes, and how many characters of each their last piece takes.
    table = [[(j * insertion, 0, 1) for j in range(len(seen) + 1)]]
    for i, a in enumerate(meant, 1):
        above, row = table[-1], [(i * deletion, 1, 0)]
        for j, b in enumerate(seen, 1):
            steps = [
                (above[j - 1][0] + (substitution(a, b) if a != b else 0), 1, 1),
                (above[j][0] + deletion, 1, 0),
                (row[-1][0] + insertion, 0, 1),
            ]
            if transposition is not None and i > 1 and j > 1 and (a, b) == (seen[j - 2], meant[i - 2]):
                steps.append((table[-2][j - 2][0] + transposition, 2, 2))
            row.append(min(steps, key=lambda step: step[0]))
        table.append(row)
    pieces, i, j = [], len(meant), len(seen)
    while i or j:
        _, up, left = table[i][j]
        pieces.append((meant[i - up : i], seen[j - left : j]))
        i, j = i - up, j - left
    return Alignment(round(table[-1][-1][0], 9), pieces[::-1])
