"""Typing rules with fixed costs, for a language without a list of misspellings to learn from.

They cover the errors made in any alphabet (accents, doubled letters, vowels), and those in a Hunspell dictionary's
REP, MAP and KEY lines. Like a learned cost, each is -log10 P(edit | the word is misspelled).
"""

from collections.abc import Iterable, Iterator, Mapping
from itertools import pairwise, permutations
from typing import Any

from spellchan.channel.costs import END, LONGEST_SIDE, START
from spellchan.channel.keyboards import layouts, neighbouring_keys
from spellchan.channel.rules import Rule
from spellchan.text.accents import without_accents
from spellchan.training.lexicon.hunspell import HunspellDictionary
from spellchan.training.lexicon.orthography import script_of

LOST_ACCENT, OTHER_ACCENT, ADDED_ACCENT = 0.4, 1.1, 1.3
USUAL_CONFUSION = 1.6

_UNDOUBLED, _DOUBLED = 1.1, 1.8
_RELATED_LETTER, _OTHER_VOWEL, _NEXT_KEY = 1.9, 2.5, 2.6
_VOWELS = "aeiouyаеиоуыэюяіαεηιουω"
_USUAL_LAYOUTS = {"CYRILLIC": "jcuken"}


def keyboard_for(letters: str, dictionary: HunspellDictionary | None) -> str:
    """The layout whose top row the dictionary's KEY line has, or else the script's usual one."""
    rows = dictionary.key_rows() if dictionary else []
    return next(_layouts_with(rows), _USUAL_LAYOUTS.get(script_of(letters), "qwerty"))


def typing_rules(settings: Mapping[str, Any], dictionary: HunspellDictionary | None) -> dict[Rule, float]:
    letters = settings["letters"]
    seeds = [*_of_any_alphabet(letters), *(_of_dictionary(dictionary, settings["keyboard"]) if dictionary else ())]
    return cheapest(seed for seed in seeds if set("".join(seed[0])) <= {*letters, "'", START, END})


def cheapest(seeds: Iterable[tuple[Rule, float]]) -> dict[Rule, float]:
    """The lowest cost of each rule, leaving out those that change nothing or are too long for a channel."""
    rules: dict[Rule, float] = {}
    for rule, cost in seeds:
        if rule[0] != rule[1] and max(map(len, rule)) <= LONGEST_SIDE:
            rules[rule] = min(round(cost, 2), rules.get(rule, 99))
    return rules


def accent_rules(letters: str, lost: float, other: float, added: float) -> Iterator[tuple[Rule, float]]:
    for letter in letters:
        plain = without_accents(letter)
        yield from [((letter, plain), lost), ((plain, letter), added)]
        yield from (((letter, twin), other) for twin in letters if without_accents(twin) == plain != letter)


def _of_any_alphabet(letters: str) -> Iterator[tuple[Rule, float]]:
    yield from accent_rules(letters, LOST_ACCENT, OTHER_ACCENT, ADDED_ACCENT)
    for letter in letters:
        yield from [((2 * letter, letter), _UNDOUBLED), ((letter, 2 * letter), _DOUBLED)]
    vowels = [letter for letter in letters if without_accents(letter) in _VOWELS]
    yield from (((meant, seen), _OTHER_VOWEL) for meant, seen in permutations(vowels, 2))


def _of_dictionary(dictionary: HunspellDictionary, keyboard: str) -> Iterator[tuple[Rule, float]]:
    for written, meant in dictionary.replacements():
        start, end = START * written.startswith("^"), END * written.endswith("$")
        yield (start + meant + end, start + written.strip("^$") + end), USUAL_CONFUSION
    for group in dictionary.related_letters():
        yield from (((meant, seen), _RELATED_LETTER) for meant, seen in permutations(group, 2))
    # The layout already covers its own adjacent keys. A KEY line that describes another known layout is ignored.
    rows = dictionary.key_rows()
    is_other_layout = any(name != keyboard for name in _layouts_with(rows))
    for pair in (pair for row in rows for pair in pairwise(row) if not is_other_layout):
        if pair not in neighbouring_keys(keyboard):
            yield from [(pair, _NEXT_KEY), (pair[::-1], _NEXT_KEY)]


def _layouts_with(rows: list[str]) -> Iterator[str]:
    """The layouts whose top row starts like one of `rows`."""
    return (name for name, (top, *_) in layouts().items() if any(row[:6] == top[:6] for row in rows))
