"""Give a replacement the case and the line break of the misread string that it replaces.

A scanner confuses lower-case letters with capitals, so the original's case cannot simply be copied.
"""

import re
from collections.abc import Container, Mapping
from typing import Any

from spellchan.scanned.conventions import ScanConventions
from spellchan.text.alignment import lower_by_letter, offset_mapper
from spellchan.text.hyphens import LINE_BREAK, with_breaks
from spellchan.text.styling import unfold, with_own_capitals

_MOVED_UP = re.compile(r"(.*[\r\n].*?)([.,;:!?\"'”’)]*) ", re.DOTALL)  # the space after a word that goes up a line
_SPECK_AFTER_HYPHEN = re.compile(r"(?<=\w-) [^\r\n]{0,7}\S(?= *[\r\n])")


class ScannedStyle:
    def __init__(self, language: Mapping[str, Any]) -> None:
        self._folds: dict[str, str] = language.get("folds", {})
        self._always_capital = frozenset(language.get("always_capital", ()))
        self._small_letters: dict[str, str] = language.get("small_letters", {})
        self._capital_words = frozenset(ScanConventions.of(language).capital_words)

    def render(self, original: str, folded: str, apostrophe: str, initial: bool, is_name: bool) -> str:
        is_name |= folded in self._always_capital
        unfolded = unfold(original, folded, self._folds)
        styled = _rendered(original, unfolded, apostrophe, initial, is_name, self._capital_words)
        return with_own_capitals(styled, folded, self._small_letters)


def _rendered(
    original: str, folded: str, apostrophe: str, initial: bool, is_name: bool, capital_words: Container[str]
) -> str:
    """`initial` says that the original opens a sentence, and `is_name` that the new word is usually capitalised."""
    if original.isalpha() and original.islower() and not (initial or is_name) and folded.isalpha():
        return folded
    if not folded.islower():  # it has no letters, or a rule has chosen its case
        return folded
    original = _SPECK_AFTER_HYPHEN.sub("", original) if "- " in original else original
    moved = _MOVED_UP.fullmatch(original)
    pieces = LINE_BREAK.split(moved[1] if moved else original)
    seen = "".join(pieces[::2])
    is_unchanged = seen.lower().replace("’", "'") == folded
    word = seen if is_unchanged else _with_cases(seen, folded, initial, is_name, capital_words)
    word = word.replace("'", "’" if "’" in seen else "'" if "'" in seen else apostrophe)
    if moved:
        return word + moved[2] + "".join(pieces[1::2])
    return with_breaks(pieces, word) if len(pieces) > 1 else word


def _with_cases(seen: str, folded: str, initial: bool, is_name: bool, capital_words: Container[str]) -> str:
    if " " not in folded:
        return _with_case(seen, folded, initial, is_name, folded in capital_words)
    words: list[str] = []
    in_seen, done, seen_done = offset_mapper(folded, lower_by_letter(seen)), 0, 0
    for word in folded.split(" "):
        done += len(word) + 1
        end = in_seen(done)
        piece = seen[seen_done:end].strip() or word
        is_first, needs_capital = not words, word in capital_words
        words.append(
            _with_case(piece, word, initial and is_first, (is_name and is_first) or needs_capital, needs_capital)
        )
        seen_done = end
    return " ".join(words).upper() if seen.isupper() and len(seen) > 3 else " ".join(words)


def _with_case(seen: str, folded: str, initial: bool, is_name: bool, needs_capital: bool) -> str:
    """A first letter that is read rightly keeps its case, even in a name, unless the word `needs_capital`."""
    if folded[0].isdigit():
        return folded
    if _is_in_capitals(seen, folded):
        return folded.upper()
    first = seen.lstrip("'\"‘’“”.,-")[:1] or seen[0]
    if first.lower() == folded[0]:
        is_capital = first.isupper() or needs_capital
    elif first.isupper():
        # Narrow lower-case letters are often read as one of these capitals.
        is_capital = initial or is_name or first not in "IJLTH"
    else:
        is_capital = (
            is_name
            or (initial and (not first.islower() or first + folded[0] == "li" or folded[1:] == seen))
            or seen[1:2] == folded[0].upper()
        )
    return folded[0].upper() + folded[1:] if is_capital else folded


def _is_in_capitals(seen: str, folded: str) -> bool:
    letters = seen
    if "l" in seen and len(seen) == len(folded):  # an l that stands for an i is a capital I
        letters = "".join("I" if pair == ("l", "i") else pair[0] for pair in zip(seen, folded, strict=True))
    capitals, small = sum(map(str.isupper, letters)), sum(map(str.islower, letters))
    if capitals <= max(small, 1):
        return False
    # A short word has too few letters to outvote a small one that is read rightly: `MIr` is Mr.
    return not small or len(folded) > 3 or (capitals >= len(folded) - 1 and folded[-1] not in (seen[-1], folded[0]))
