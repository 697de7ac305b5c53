"""Spellings that are right in another place or time: Swiss gross, the daß and Theil of older German."""

import re
from collections.abc import Iterator, Sequence
from itertools import islice

_MOST_PLACES = 3
_CACHE_SIZE = 50_000


class Respellings:
    def __init__(self, rules: Sequence[Sequence[str]]) -> None:
        """A rule is a pattern for what such a spelling has, and what the standard one has in its place."""
        self._rules = [(re.compile(written), standard) for written, standard in rules]
        self._known: dict[str, tuple[str, ...]] = {}

    def standard_forms(self, word: str) -> tuple[str, ...]:
        """With each rule applied at one place, and then with all of them everywhere."""
        if (forms := self._known.get(word)) is None:  # a text's unknown words recur, and each is asked for twice
            if len(self._known) >= _CACHE_SIZE:
                self._known.clear()
            applies = any(written.search(word) for written, _ in self._rules)
            forms = self._known[word] = tuple(self._forms(word)) if applies else ()
        return forms

    def _forms(self, word: str) -> Iterator[str]:
        whole, changes = word, 0
        for written, standard in self._rules:
            for found in islice(written.finditer(word), _MOST_PLACES):
                changes += 1
                yield word[: found.start()] + standard + word[found.end() :]
            whole = written.sub(standard, whole) if changes and written.search(word) else whole
        if changes > 1:
            yield whole
