"""The commonest words of the languages that turn up in quotations, greetings and citations. Model-written.

They are not stored in the models, since every model needs the same ones, including those that users train.
"""

from functools import cache
from pathlib import Path


@cache
def common_words() -> dict[str, frozenset[str]]:
    rows = (line.split() for line in Path(__file__).with_suffix(".txt").read_text("utf-8").splitlines())
    words: dict[str, frozenset[str]] = {}
    for language, *some in rows:
        words[language] = words.get(language, frozenset()).union(some)
    return words
