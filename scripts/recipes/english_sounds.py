"""Misspellings of the kind that poor spellers make: a word written as it sounds.

The lists of misspellings come mostly from programmers' slips, and have few of these. So the pronouncing dictionary
is aligned, letters to sounds, by expectation-maximisation, and words are respelled by drawing another way to write
one or two of their sounds.
"""

import random
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import cache

Phones = tuple[str, ...]
Unit = tuple[str, Phones]  # letters, and the sounds that they make: none for a silent letter, two for an x

_ROUNDS = 3
_SHAPES = ((1, 1), (2, 1), (3, 1), (4, 1), (1, 2), (1, 0))  # (letters, sounds)
_FIRST_GUESSES = {(1, 1): 1.0, (2, 1): 0.3, (3, 1): 0.02, (4, 1): 0.001, (1, 2): 0.02, (1, 0): 0.05}
_VOWELS = frozenset("aeiouy")
_SECOND_CHANGE = 0.4


def respellings(words: Mapping[str, Phones], per_word: int) -> Iterator[tuple[str, str]]:
    """(respelling, word), seeded."""
    aligned = _align_all(words)
    spellings: dict[tuple[Phones, bool, bool], Counter[str]] = defaultdict(Counter)
    for units in aligned.values():
        for at, (letters, phones) in enumerate(units):
            spellings[phones, at == 0, at == len(units) - 1][letters] += 1
    rng = random.Random(0)
    for word, units in aligned.items():
        for _ in range(per_word):
            pieces = [letters for letters, _ in units]
            for at in rng.choices(range(len(units)), k=2 + (rng.random() < _SECOND_CHANGE)):
                usual = spellings[units[at][1], at == 0, at == len(units) - 1]
                pieces[at] = rng.choices(list(usual), list(usual.values()))[0] if units[at][1] else ""
            if (spelling := "".join(pieces)) != word:
                yield spelling, word


def _align_all(words: Mapping[str, Phones]) -> dict[str, list[Unit]]:
    # To begin with, a letter is taken to make the sounds that stand at about its place in words.
    together: Counter[tuple[str, str]] = Counter()
    for word, phones in words.items():
        together.update((letter, phones[at * len(phones) // len(word)]) for at, letter in enumerate(word))
    total = together.total()

    @cache
    def first_guess(unit: Unit) -> float:
        letters, phones = unit
        affinity = max(together[letter, phones[0]] for letter in letters) / total if phones else 0.01
        mixed = len({letter in _VOWELS for letter in letters}) > 1
        return _FIRST_GUESSES[len(letters), len(phones)] * (affinity + 1e-6) * (0.1 if mixed else 1)

    probability_of: Callable[[Unit], float] = first_guess
    for _ in range(_ROUNDS):
        aligned = {word: _align(word, phones, probability_of) for word, phones in words.items()}
        counts = Counter(unit for units in aligned.values() for unit in units)
        total = counts.total()
        probability_of = defaultdict(float, {unit: n / total for unit, n in counts.items() if n >= 3}).__getitem__
    return {word: units for word, units in aligned.items() if units}


def _align(word: str, phones: Sequence[str], probability_of: Callable[[Unit], float]) -> list[Unit]:
    """The likeliest cut of both into units; empty if there is none."""
    best: dict[tuple[int, int], tuple[float, list[Unit]]] = {(0, 0): (1.0, [])}
    for i in range(len(word)):
        for j in range(max(i - 5, 0), min(i + 2, len(phones)) + 1):
            if (i, j) in best:
                probability, units = best[i, j]
                for letters, sounds in _SHAPES:
                    unit = (word[i : i + letters], tuple(phones[j : j + sounds]))
                    if i + letters <= len(word) and j + sounds <= len(phones):
                        longer = probability * probability_of(unit)
                        if longer > best.get((i + letters, j + sounds), (0.0,))[0]:
                            best[i + letters, j + sounds] = (longer, [*units, unit])
    return best.get((len(word), len(phones)), (0.0, []))[1]
