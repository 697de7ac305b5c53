"""The unknown words that were not corrected, with their counts."""

from collections import Counter, defaultdict

from spellchan.cli.options import print_json
from spellchan.cli.reports import Report
from spellchan.cli.terminal import visible_line
from spellchan.documents.document import Review


class UnknownReport(Report):
    def __init__(self, as_json: bool) -> None:
        self._as_json = as_json
        self._spellings: defaultdict[str, Counter[str]] = defaultdict(Counter)

    def add(self, name: str, review: Review) -> None:
        for word in review.result.unknown:
            self._spellings[word.lower()][str(word)] += 1

    def close(self) -> None:
        """The commonest first, each in its commonest case. The text is itself a word list."""
        for _, counts in sorted(self._spellings.items(), key=lambda item: (-item[1].total(), item[0])):
            word = max(counts, key=lambda spelling: (counts[spelling], spelling))
            if self._as_json:
                print_json({"word": word, "count": counts.total()})
            else:
                print(f"{visible_line(word)}\t{counts.total()}")
