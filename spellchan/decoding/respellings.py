"""Spellings that are right in another place or time: Swiss gross, the daß and Theil of older German."""

import re
from collections.abc import Iterator, Sequence
from itertools import islice

_MOST_PLACES = 3


class Respellings:
    def __init__(self, rules: Sequence[Sequence[str]]) -> None:
        """A rule is a pattern for what such a spelling has, and what the standard one has in its place."""
        self._rules = [(re.compile(written), standard) for written, standard in rules]

    def standard_forms(self, word: str) -> Iterator[str]:
        """With each rule applied at one place, and then with all of them everywhere."""
        whole, changes = word, 0
        for written, standard in self._rules:
            for found in islice(written.finditer(word), _MOST_PLACES):
                changes += 1
                yield word[: found.start()] + standard + word[found.end() :]
            whole = written.sub(standard, whole) if changes and written.search(word) else whole
        if changes > 1:
            yield whole
