"""Rules for what only the case of letters shows. The language model sees words in lower case, so it cannot decide."""

import re
from collections.abc import Iterator, Mapping
from typing import Any

from spellchan.decoding.results import DecodedEdit
from spellchan.decoding.vocabulary import Vocabulary
from spellchan.scanned.gaps import CONFIDENCE

_CASE_CHANGE = re.compile(r"[A-Z](?:(?<=[a-z].)|[A-Z][a-z])")
_WORD_START, _WORD_END = re.compile(r"(?<![\w/\\.@#-])[A-Za-z]*+\Z"), re.compile(r"[A-Za-z]*+(?![\w/\\@(]|\.\w)")
_LONGEST_WORD = 30
_MIN_LENGTH = 5
_MIN_PRIOR = -6.0
_MAX_CAPITAL = 128  # in 256ths; a name may have its own way with capitals, as LaTeX has
# These letters have one shape in both cases, which an engine tells apart only by their height.
_SAME_SHAPE = frozenset("cijkmopsuvwxyz")


class CaseRules:
    def __init__(self, vocabulary: Vocabulary, language: Mapping[str, Any]) -> None:
        self._vocabulary, self._labels = vocabulary, frozenset(language.get("labels", ()))

    def edits(self, text: str) -> Iterator[DecodedEdit]:
        end = 0
        for change in _CASE_CHANGE.finditer(text):
            at = change.start()
            head = _WORD_START.search(text, max(at - _LONGEST_WORD, 0), at) if at >= end else None
            if head and (tail := _WORD_END.match(text, at, at + _LONGEST_WORD)):
                start, end = head.start(), tail.end()
                word = text[start:end]
                if word[:-1].istitle() and word[:-1].lower() in self._labels and word[-1] != "S":  # ExhibitA
                    yield DecodedEdit.by_rule(start, end, "split", f"{word[:-1]} {word[-1]}", CONFIDENCE)
                elif self._is_in_capitals(word):
                    yield DecodedEdit.by_rule(start, end, "non-word", word.upper(), CONFIDENCE)

    def _is_in_capitals(self, word: str) -> bool:
        """PoiSONING is; CAPTCHAs is not."""
        small = [letter for letter in word.removesuffix("s") if letter.islower()]
        if len(word) < _MIN_LENGTH or not 0 < 2 * len(small) < len(word) or not _SAME_SHAPE.issuperset(small):
            return False
        entry = self._vocabulary.entry(word.lower())
        return bool(entry["token"]) and entry["prior"] > _MIN_PRIOR and entry["capital"] < _MAX_CAPITAL
