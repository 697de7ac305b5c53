"""Spellings that are right in another region or period: Swiss gross, the daß and Theil of older German."""

import re
from collections.abc import Iterator, Sequence
from itertools import islice

_MAX_MATCHES = 3
_CACHE_SIZE = 50_000


class Respellings:
    def __init__(self, rules: Sequence[Sequence[str]]) -> None:
        """A rule is a pattern that matches a variant spelling, and the standard letters that replace the match."""
        self._rules = [(re.compile(written), standard) for written, standard in rules]
        self._cache: dict[str, tuple[str, ...]] = {}

    def standard_forms(self, word: str) -> tuple[str, ...]:
        """The word with one rule applied at each match in turn, and last with all rules applied everywhere."""
        if (forms := self._cache.get(word)) is None:  # a text's unknown words recur, and each is looked up twice
            if len(self._cache) >= _CACHE_SIZE:
                self._cache.clear()
            applies = any(written.search(word) for written, _ in self._rules)
            forms = self._cache[word] = tuple(self._forms(word)) if applies else ()
        return forms

    def _forms(self, word: str) -> Iterator[str]:
        whole, changes = word, 0
        for written, standard in self._rules:
            for found in islice(written.finditer(word), _MAX_MATCHES):
                changes += 1
                yield word[: found.start()] + standard + word[found.end() :]
            whole = written.sub(standard, whole) if changes and written.search(word) else whole
        if changes > 1:
            yield whole
