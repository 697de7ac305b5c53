"""How frequent the commonest words of English, French and German are, to recognise a few of them in another language.

scripts.generate.frequent_words copies them from the shipped lexicons, which would take far longer to open.
"""

from bisect import bisect
from functools import cache, lru_cache
from pathlib import Path

LANGUAGES = ("de", "en", "fr")


def path_of(language: str) -> Path:
    return Path(__file__).with_name(f"frequent-{language}.txt")


@lru_cache(maxsize=10_000)
def log_frequency(language: str, word: str, default: float) -> float:
    """The log10 frequency of a word in lower case, or `default` if it is not among the commonest."""
    lines, key = _lines(language), f" {word}:"
    found = lines[bisect(lines, f"{key}~") - 1].partition(key)[2]
    return float(found.partition(" ")[0]) if found else default


@cache
def _lines(language: str) -> list[str]:
    """Sorted lines of ` word:frequency` entries. Searching them is quicker than making a dict for a few look-ups."""
    return path_of(language).read_text("utf-8").splitlines()[1:]
