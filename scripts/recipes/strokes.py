"""OCR confusions, generated from the strokes that letters are made of. The tables are model-written.

Worn type breaks a letter into its strokes, each of which is read as some narrow sign: n as 11, M as IVI. Inky type
joins strokes that are then cut at other places: rd as ni, ha as lm. Image similarity misses these, and any one
sample of real errors has only a few of them.
"""

from collections import defaultdict
from collections.abc import Iterator
from itertools import permutations, product

from spellchan.channel.costs import START
from spellchan.channel.rules import Rule

BROKEN_COST = 2.3
RECUT_COST = 3.1
MAX_COST = 4.3

# What a stroke, or a few of them, is read as: each later group of signs costs STEP_COST more.
READ_AS = {
    "i": ("i1", "lrt", "I!;:j'"),  # a short upright
    "l": ("l", "1Iti", "f|![]J"),  # a tall one
    "c": ("c", "(e", "<ot"),  # a bowl that opens to the right
    ")": (")", "j>", "oi,;3"),  # and to the left
    "v": ("v", "V\\", "yx"),
    "V": ("V\\", "Y'v", "ANT"),
    "I": ("I", "l1", "i]![|JT"),
    "n": ("n", "u", "a"),
    "<": ("<", "c", "ts{i"),
    "/": ("'", "/", "7-r"),
    "y": ("j}", "3\\v", "^)>"),
    "A": ("A", "/.", "J_"),
}
STEP_COST = 0.45
PARTS = {
    **{"n": "ii", "u": "ii", "m": "iii ni in", "h": "li", "b": "l)", "d": "cl", "p": "l) i)", "q": "cl c)", "o": "c)"},
    **{"a": "ci", "k": "l<", "w": "vv vi iv v/", "y": "y/", "r": "i/", "x": ")c", "g": "c)"},
    **{"H": "II I-I", "M": "IVI II VI AI IV III", "N": "IV II AI", "W": "VV IV V/", "U": "II I)", "K": "I<"},
    **{"R": "I< Il", "B": "I)", "D": "I)", "O": "c)", "G": "cI c)", "P": "I/ I)", "F": "I/", "E": "I<"},
}
# The uprights and bowls of the letters that can be cut anew.
SKELETONS = {
    **dict.fromkeys("ir", "i"), **dict.fromkeys("nu", "ii"), "m": "iii", "w": "iii", "h": "li", "b": "li",
    **dict.fromkeys("ltf", "l"), "d": "il", "a": "ii", "c": "i", "e": "i",
}  # fmt: skip
UNLIKE = "abcedwtf"  # those that only roughly have their skeleton
# Capitals that differ by one stroke. Serifs fill the gap, which the pictures of clean type do not show.
CAPITALS = "RB RK RE EB EF PF HN HB HM NM SB CG CO GO DO QO UO TI TF VY WV"
CAPITAL_COST = 2.5
# Digits and signs that have a letter's shape, in either case. An engine without a dictionary cannot tell them apart.
SIGNS_FOR_LETTERS = {"l": "1|", "i": "1|", "s": "5$", "o": "0", "b": "86", "g": "9", "z": "2"}
SIGN_COST = 2.5


def stroke_rules() -> Iterator[tuple[Rule, float]]:
    return ((rule, cost) for rule, cost in (*_broken(), *_recut(), *_capitals(), *_shapes()) if cost <= MAX_COST)


def _broken() -> Iterator[tuple[Rule, float]]:
    for letter, ways in PARTS.items():
        for strokes in ways.split():
            for signs in product(*map(_signs, strokes)):
                seen, cost = "".join(sign for sign, _ in signs), BROKEN_COST + sum(cost for _, cost in signs)
                # A printed capital starts a word, unless what was read shows that the word is in capitals.
                yield ((START + letter.lower(), START + seen) if letter.isupper() else (letter, seen)), cost
                if letter.isupper() and seen.isupper():
                    yield (letter.lower(), seen), cost


def _capitals() -> Iterator[tuple[Rule, float]]:
    for pair in CAPITALS.split():
        for printed, seen in permutations(pair):
            yield (START + printed.lower(), START + seen), CAPITAL_COST


def _shapes() -> Iterator[tuple[Rule, float]]:
    for letter, signs in SIGNS_FOR_LETTERS.items():
        for step, sign in enumerate(signs):
            yield (letter, sign), SIGN_COST + STEP_COST * step


def _signs(stroke: str) -> list[tuple[str, float]]:
    return [(sign, STEP_COST * step) for step, group in enumerate(READ_AS.get(stroke, (stroke,))) for sign in group]


def _recut() -> Iterator[tuple[Rule, float]]:
    alike = defaultdict(list)
    for letters in (*SKELETONS, *map("".join, product(SKELETONS, repeat=2))):
        alike["".join(map(SKELETONS.__getitem__, letters))].append(letters)
    for strings in alike.values():
        for meant, seen in product(strings, repeat=2):
            if len(meant) == 2 and len(SKELETONS[meant[0]]) != len(SKELETONS[seen[0]]):
                yield (meant, seen), RECUT_COST + STEP_COST * sum(map(UNLIKE.__contains__, meant + seen))
