"""Suffix classes, which replace rare words in the language model: `<-ing>` stands for every rare word in -ing.

A word's last letters tell most of its grammar. Capitalised words share `<name>`, or where all nouns are capitalised,
have classes of their own, such as `<+ung>`.
"""

from collections import Counter
from collections.abc import Iterable, Mapping

LONGEST_ENDING = 3

_RARE = 3
_MIN_WORDS, _MAX_CLASSES = 40, 250
_NAME = "<name>"


class SuffixClasses:
    def __init__(self, counts: Mapping[str, int], *, capital_nouns: bool) -> None:
        """Each class needs enough rare words in the corpus to learn its n-grams from."""
        rare = [word for word, count in counts.items() if count <= _RARE and len(word) > LONGEST_ENDING]
        endings = Counter(word[-size:] for word in rare for size in range(1, LONGEST_ENDING + 1))
        self._endings = {ending for ending, count in endings.most_common(_MAX_CLASSES) if count >= _MIN_WORDS}
        self._capital_nouns = capital_nouns

    def of(self, word: str, is_capital: bool) -> str:
        if is_capital and not self._capital_nouns:
            return _NAME
        endings = (word[-size:] for size in range(LONGEST_ENDING, 0, -1))
        return f"<{'+' if is_capital else '-'}{next(filter(self._endings.__contains__, endings), '')}>"


def usual_endings(words: Iterable[str], most: int = 24) -> list[str]:
    """The suffixes by which two words with the same stem most often differ."""
    by_stem: dict[str, set[str]] = {}
    for word in words:
        for cut in range(max(len(word) - LONGEST_ENDING, 4), len(word) + 1):
            by_stem.setdefault(word[:cut], set()).add(word[cut:])
    alternating = (endings for endings in by_stem.values() if len({ending[:1] for ending in endings}) > 1)
    counts = Counter(ending for endings in alternating for ending in sorted(endings) if ending)
    return [ending for ending, _ in counts.most_common(most)]
