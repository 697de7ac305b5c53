"""The rules that turn a modern word into an older spelling of it: u for v in `haue`, a final e in `againe`.

Some are telling: the letters do not look alike, so a few forms that need them show that a passage is old. The others,
such as a missing accent, could be a scanner's work, and count as spelling only in such a passage.
"""

from collections.abc import Iterable, Iterator, Mapping
from typing import Any, NamedTuple, Self

from spellchan.channel.costs import END, LONGEST_SIDE
from spellchan.channel.rules import Rule
from spellchan.scanned.conventions import ScanConventions
from spellchan.text.accents import without_accents

# Printers of every language in the Latin alphabet used these letters for each other until about 1700.
_INTERCHANGEABLE = (("v", "u"), ("u", "v"), ("j", "i"), ("i", "y"))


class SpellingRules(NamedTuple):
    """Each rule is (modern, old). `every` includes the `telling` ones."""

    telling: frozenset[Rule]
    every: frozenset[Rule]

    @classmethod
    def of(cls, language: Mapping[str, Any], learned: Iterable[Rule] = ()) -> Self:
        """Those of any language, those of the model's settings, and those `learned` from a collection."""
        final = ScanConventions.of(language).old_final_letter
        endings = [_ending(old, new) for old, new in (*language.get("old_endings", ()), (final, ""))]
        telling_ends = tuple(letter + END for letter in language.get("telling_old_ends", ""))
        telling = {*_INTERCHANGEABLE, *learned, *(rule for rule in endings if rule[1].endswith(telling_ends))}
        letters = ((new, old) for old, new in language.get("old_letters", ()))
        every = {*telling, *endings, *letters, *_of_alphabet(language["letters"])}
        every = {rule for rule in every if rule[0] != rule[1] and max(map(len, rule)) <= LONGEST_SIDE}
        return cls(frozenset(telling & every), frozenset(every))


def _ending(old: str, new: str) -> Rule:
    """Letters that both sides start with are left off, as far as a rule's length requires."""
    while len(old) >= LONGEST_SIDE and old[:1] == new[:1]:
        old, new = old[1:], new[1:]
    return new + END, old + END


def _of_alphabet(letters: str) -> Iterator[Rule]:
    """Accents and double letters were the last things to be standardised."""
    yield "y", "i"
    for letter in letters:
        yield from ((letter, letter * 2), (letter * 2, letter)) if letter.isascii() else ()
        yield from ((letter, other) for other in letters if without_accents(other) == without_accents(letter))
