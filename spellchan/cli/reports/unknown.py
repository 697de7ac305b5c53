"""The unknown words that were not corrected, with their counts."""

import sys
from collections import Counter
from dataclasses import dataclass, field

from spellchan.cli.options import print_json
from spellchan.cli.reports import Report
from spellchan.cli.terminal import visible, visible_line, visible_path
from spellchan.documents.checker import Checker
from spellchan.documents.document import Location, Review

_CONTEXT = 60  # characters to each side


@dataclass
class _Sighting:
    """Where a word first stands, and the probability that it is a typo there, without the project's evidence."""

    path: str = ""
    location: Location | None = None
    doubt: float = 0.0
    spellings: Counter[str] = field(default_factory=Counter)

    @property
    def word(self) -> str:
        return max(self.spellings, key=lambda spelling: (self.spellings[spelling], spelling))


class UnknownReport(Report):
    def __init__(self, as_json: bool) -> None:
        self._as_json, self._is_word_list = as_json, not (as_json or sys.stdout.isatty())
        self._words: dict[str, _Sighting] = {}

    def start_project(self, checker: Checker) -> None:
        self._eager = checker.corrector.with_options(min_confidence=0, deep=False)

    def add(self, name: str, review: Review) -> None:
        new = []
        for word in review.result.unknown:
            if word.lower() not in self._words:
                self._words[word.lower()] = _Sighting(name)
                new.append(word)
            self._words[word.lower()].spellings[str(word)] += 1
        for word, location in zip(new, review.locations([word.start for word in new]), strict=True):
            self._words[word.lower()].location = location
            if not self._is_word_list:
                self._words[word.lower()].doubt = self._doubt(review.result.text, word.start, word)

    def _doubt(self, text: str, start: int, word: str) -> float:
        before = text[max(start - _CONTEXT, 0) : start].rpartition("\n")[2].rpartition(">")[2]
        after = (
            text[start + len(word) : start + len(word) + _CONTEXT].partition("\n")[0].partition("<")[0]
            if text.startswith(word, start)
            else ""
        )
        edits = self._eager.check(before + word + after).edits
        return max((edit.confidence for edit in edits if edit.start <= len(before) < edit.end), default=0.0)

    def close(self) -> None:
        """Piped text is itself a word list, with the commonest first. For a reader, the likeliest typos come first."""
        found = sorted(self._words.values(), key=lambda one: (-one.spellings.total(), one.word.lower()))
        if not self._is_word_list:
            found.sort(key=lambda one: (-one.doubt / one.spellings.total(), one.spellings.total()))
        for one in found:
            assert one.location
            if self._as_json:
                print_json(
                    {"word": one.word, "count": one.spellings.total(), "path": one.path, **one.location.as_json()}
                )
            elif self._is_word_list:
                print(f"{visible_line(one.word)}\t{one.spellings.total()}")
            else:
                print(f"{visible_path(one.path)}:{visible(f'{one.location}: {one.word}')} ({one.spellings.total()})")
