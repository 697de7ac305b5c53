"""Rules that correct the spaces and hyphens between words that are themselves right.

The language model sees the same words with or without such an edit, so it cannot decide.
"""

import re
from collections.abc import Iterator, Mapping
from typing import Any

from spellchan.decoding.results import DecodedEdit
from spellchan.decoding.vocabulary import Vocabulary

COMMON_LINE_BREAK = 1.5  # with a lower cost of a lost hyphen, a collection usually loses those at line ends

CONFIDENCE = 0.8
# A more frequent word is a function word. A hyphen before one is a dash, or is suspended as in "pre- and post-".
_FUNCTION_WORD_PRIOR = -3.1
_COMMONEST_WORD_PRIOR = -2.6
_MIN_NEIGHBOUR_PRIOR = -5.0
_REACH = 50_000  # characters
_SUSPECT_GAP = re.compile(r"(?:[-—] |[.!?](?=[^\W\d_a-zа-я][a-zа-я]))(?P<after>[^\W\d_]+)")
_WORD_BEFORE = re.compile(r"[^\W\d_]+(?=[\s\"“‘(-]|\Z)")  # matched against the reversed text
_BARE_LINE_END = re.compile(r"[^\W_][^\S\r\n]*+[\r\n]")
_REST_OF_WORD = re.compile(r"[.,;:!?\"'”’)]*+ (?=\S)")


class GapRules:
    def __init__(self, vocabulary: Vocabulary, line_break: float, language: Mapping[str, Any]) -> None:
        self._vocabulary, self._loses_hyphens = vocabulary, line_break <= COMMON_LINE_BREAK
        self._conjunctions = frozenset(language.get("after_hanging_hyphen", ()))

    def with_rest_of_words(self, text: str, edits: list[DecodedEdit]) -> list[DecodedEdit]:
        return [_with_rest_of_word(text, edit) for edit in edits] if self._loses_hyphens else edits

    def edits(self, text: str) -> Iterator[DecodedEdit]:
        for gap in _SUSPECT_GAP.finditer(text):
            start, end = gap.start(), gap.start("after")
            word = _WORD_BEFORE.match(text[max(start - 30, 0) : start][::-1])
            before = word[0][::-1] if word else ""
            if word and (new := self._replacement(before, text[start:end], gap["after"])) is not None:
                if new == "-" and self._is_doubtful_compound(text, start, before, gap["after"]):
                    continue
                kind = "split" if new.endswith(" ") else "merge"
                yield DecodedEdit.by_rule(start, end, kind, new, CONFIDENCE)

    def _replacement(self, before: str, gap: str, after: str) -> str | None:
        """What should replace the gap between two words, or None."""
        first, second = self._prior(before), self._prior(after)
        if gap == "- ":  # a compound that was broken at its hyphen, before the lines were joined
            is_compound = first is not None and second is not None and second < _FUNCTION_WORD_PRIOR and len(after) > 1
            return "-" if is_compound and after.lower() not in self._conjunctions else None
        if gap == "— ":  # a hyphen at a line's end, read as a dash
            whole = self._prior(before + after)
            is_word = whole is not None and after.islower() and whole > (first or -9) + (second or -9) + 2
            return "" if is_word and not self._vocabulary.is_blocked((before + after).lower()) else None
        is_sentence_end = before.islower() and min(first or -9, second or -9) > _MIN_NEIGHBOUR_PRIOR
        return gap + " " if is_sentence_end and (second or -9) > _FUNCTION_WORD_PRIOR else None

    def _is_doubtful_compound(self, text: str, at: int, before: str, after: str) -> bool:
        """`Wool- ford` may be Woolford, `the- case` has a speck, and `TEA- LARGE` a dash.

        There is no doubt if the text or the model has the compound.
        """
        may_be_name, is_in_capitals = before.istitle() and after.islower(), (before + after).isupper()
        if not (may_be_name or is_in_capitals or (self._prior(before) or -9) > _COMMONEST_WORD_PRIOR):
            return False
        compound = f"{before}-{after}"
        is_near = text.find(compound, max(at - _REACH, 0), at + _REACH) >= 0
        return not (is_near or self._vocabulary.is_verified(compound.lower()))

    def _prior(self, word: str) -> float | None:
        return self._vocabulary.entry(word.lower())["prior"] if self._vocabulary.knows(word.lower()) else None


def _with_rest_of_word(text: str, edit: DecodedEdit) -> DecodedEdit:
    """A word that is broken without a hyphen moves to the first line, with its punctuation and the next space."""
    is_broken = edit.kind == "merge" and _BARE_LINE_END.search(text, edit.start, edit.end)
    if is_broken and (following := _REST_OF_WORD.match(text, edit.end)):
        return edit._replace(end=following.end())
    return edit
