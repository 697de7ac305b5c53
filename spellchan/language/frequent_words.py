"""How frequent the commonest words of English, French and German are, to recognise a few of them in another language.

scripts.generate.frequent_words copies them from the shipped lexicons, which would take far longer to open.
"""

from functools import cache
from pathlib import Path

LANGUAGES = ("de", "en", "fr")


def path_of(language: str) -> Path:
    return Path(__file__).with_name(f"frequent-{language}.txt")


@cache
def frequent_words(language: str) -> dict[str, float]:
    """Each word's log10 frequency. A line of the file has one, and then its words."""
    priors: dict[str, float] = {}
    for line in path_of(language).read_text("utf-8").splitlines():
        if not line.startswith("#"):
            prior, *words = line.split()
            priors.update(dict.fromkeys(words, float(prior)))
    return priors
