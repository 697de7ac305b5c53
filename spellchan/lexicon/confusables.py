"""Which pairs of known words count as confusable, so that one may be a real-word error for the other."""

from collections.abc import Collection, Mapping
from itertools import permutations
from typing import Any

from spellchan.lexicon.lexicon import Flag, Lexicon, Relation

# The least cost between two words that sound different. The channel's cheapest rules are cheap because they keep a
# word's sound, so their cost is too low for such a pair.
MIN_AUDIBLE_COST = 1.7

MOSTLY_NAME = 180  # an entry whose `capital` is at least this is mostly a name
_CLASS_SHARE = -0.7  # a word with less of its token's probability is in a class, such as the rare words in -ing
_MIN_STEM = 3


class Endings:
    """How two words with one stem are related, by the endings that a language's settings list."""

    def __init__(self, language: Mapping[str, Any]) -> None:
        self._inflectional = tuple(language.get("inflectional_endings", ()))
        kinds = {"confused_endings": Relation.CONFUSED, "notorious_endings": Relation.CONFUSED | Relation.NOTORIOUS}
        self._confused = {
            pair: int(relation)
            for key, relation in kinds.items()
            for group in language.get(key, ())
            for pair in permutations(group, 2)
        }
        self._confused_ends = tuple({own for own, _ in self._confused})

    def confused_with(self, word: str) -> dict[str, int]:
        """The word with each ending that sounds like its own but makes another part of speech, and their relation."""
        if not word.endswith(self._confused_ends):
            return {}
        return {
            word.removesuffix(own) + other: relation
            for (own, other), relation in self._confused.items()
            if word.endswith(own) and len(word) - len(own) >= _MIN_STEM
        }

    def inflections(self, word: str) -> set[str]:
        """The word with each other ending. Most of these strings are no words."""
        endings = ("", *self._inflectional)
        stems = [word.removesuffix(one) for one in endings if word.endswith(one) and len(word) - len(one) >= _MIN_STEM]
        return {stem + ending for stem in stems for ending in endings} - {word}

    def relation(self, written: str, meant: str) -> int:
        if written[:_MIN_STEM] != meant[:_MIN_STEM]:
            return 0
        relation = self.confused_with(written).get(meant)
        return relation or int(Relation.INFLECTION) * share_a_stem(written, meant, self._inflectional)


def may_replace(written: Mapping[str, Any], meant: Mapping[str, Any], *, also_names: bool = False) -> bool:
    """Both are lexicon entries. Two that share a word's token are dialect spellings of it, and so no errors."""
    is_name = meant["capital"] >= MOSTLY_NAME > written["capital"]
    are_variants = written["token"] == meant["token"] != 0 and meant["share"] > _CLASS_SHARE
    return meant["flags"] == Flag.SUGGESTED and (also_names or not is_name) and not are_variants


def share_a_stem(one: str, other: str, endings: Collection[str]) -> bool:
    stems = [{word.removesuffix(ending) for ending in ("", *endings) if word.endswith(ending)} for word in (one, other)]
    return any(len(stem) >= _MIN_STEM for stem in stems[0] & stems[1])


def written_for(lexicon: Lexicon) -> dict[int, list[tuple[int, int, float]]]:
    """For each word, the words whose neighbour it is, as (id, relation, cost)."""
    found: dict[int, list[tuple[int, int, float]]] = {}
    for written in range(len(lexicon)):
        for meant, relation, cost in lexicon.neighbours_of(written):
            found.setdefault(meant, []).append((written, relation, cost))
    return found
