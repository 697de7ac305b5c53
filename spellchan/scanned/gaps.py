"""Spaces and line ends around sound words. The language model sees the same words either way, so rules decide."""

import re
from bisect import bisect_right
from collections.abc import Iterator, Mapping, Sequence
from itertools import accumulate
from typing import Any

from spellchan.decoding.pipeline import Span
from spellchan.decoding.results import DecodedEdit
from spellchan.decoding.vocabulary import Vocabulary

COMMON_LINE_BREAK = 1.5  # a collection whose cost of a lost hyphen is below this loses them as a rule

_CONFIDENCE = 0.8
_COMMONEST_PART = -3.1  # after a hyphen; before a commoner word it is a dash, or left hanging as in "pre- and post-"
_RAREST_NEIGHBOUR = -5.0
_ODD_GAP = re.compile(r"(?:[-—] |[.!?](?=[^\W\d_a-zа-я][a-zа-я]))(?P<after>[^\W\d_]+)")
_WORD_BEFORE = re.compile(r"[^\W\d_]+(?=[\s\"“‘(-]|\Z)")  # read backwards
_BARE_LINE_END = re.compile(r"[^\W_][^\S\r\n]*+[\r\n]")
_REST_OF_WORD = re.compile(r"[.,;:!?\"'”’)]*+ (?=\S)")


class Gaps:
    def __init__(self, vocabulary: Vocabulary, line_break: float, language: Mapping[str, Any]) -> None:
        self._vocabulary, self._loses_hyphens = vocabulary, line_break <= COMMON_LINE_BREAK
        self._conjunctions = frozenset(language.get("after_hanging_hyphen", ()))

    def mended(
        self, text: str, edits: list[DecodedEdit], protect: Sequence[Span], min_confidence: float
    ) -> list[DecodedEdit]:
        if self._loses_hyphens:
            edits = [_with_rest_of_word(text, edit) for edit in edits]
        if min_confidence > _CONFIDENCE or not (found := list(self._edits(text))):
            return edits
        taken = sorted([*protect, *(edit.span for edit in edits)])
        starts, reaches = [start for start, _ in taken], list(accumulate((end for _, end in taken), max))
        free = (
            edit for edit in found if not (index := bisect_right(starts, edit.end)) or reaches[index - 1] < edit.start
        )
        return sorted([*edits, *free], key=lambda edit: edit.start)

    def _edits(self, text: str) -> Iterator[DecodedEdit]:
        for gap in _ODD_GAP.finditer(text):
            start, end = gap.start(), gap.start("after")
            word = _WORD_BEFORE.match(text[max(start - 30, 0) : start][::-1])
            if word and (mended := self._mended(word[0][::-1], text[start:end], gap["after"])) is not None:
                kind = "split" if mended.endswith(" ") else "merge"
                yield DecodedEdit.by_rule(start, end, kind, mended, _CONFIDENCE)

    def _mended(self, before: str, gap: str, after: str) -> str | None:
        first, second = self._prior(before), self._prior(after)
        if gap == "- ":  # what is left of a compound at a line's end
            is_compound = first is not None and second is not None and second < _COMMONEST_PART and len(after) > 1
            return "-" if is_compound and after.lower() not in self._conjunctions else None
        if gap == "— ":  # a hyphen at a line's end, read as a dash
            whole = self._prior(before + after)
            is_word = whole is not None and after.islower() and whole > (first or -9) + (second or -9) + 2
            return "" if is_word and not self._vocabulary.is_blocked((before + after).lower()) else None
        is_sentence_end = before.islower() and min(first or -9, second or -9) > _RAREST_NEIGHBOUR
        return gap + " " if is_sentence_end and (second or -9) > _COMMONEST_PART else None

    def _prior(self, word: str) -> float | None:
        return self._vocabulary.entry(word.lower())["prior"] if self._vocabulary.knows(word.lower()) else None


def _with_rest_of_word(text: str, edit: DecodedEdit) -> DecodedEdit:
    """With no hyphen to tie its halves, a word has to move to one line. Its punctuation and space go with it."""
    start, end, kind = edit.start, edit.end, edit.kind
    if kind == "merge" and _BARE_LINE_END.search(text, start, end) and (following := _REST_OF_WORD.match(text, end)):
        return edit._replace(end=following.end())
    return edit
