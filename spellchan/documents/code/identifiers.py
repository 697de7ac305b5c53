"""Known misspellings within identifiers, such as the `recieve` of `recieveMessage`.

A name has no sentence around it, and may be any abbreviation. So only what a model lists as a misspelling counts.
"""

import re
from bisect import bisect_right
from collections.abc import Iterator, Sequence

from spellchan.correction.results import Edit
from spellchan.lexicon.lexicon import Lexicon
from spellchan.text.styling import restyle

# Many shorter misspellings are common abbreviations too, above all in the names of constants.
_PART = re.compile(r"[A-Za-z][a-z]{5,}+(?!\\?['’])|[A-Z]{7,}(?![a-z])")
# The name is defined elsewhere: there it is reported, unless it is another project's and so cannot be changed.
_MEMBER = re.compile(r"(?<!self)(?<!this)(?:\.|::|->)\w*+\Z")
_IMPORT = re.compile(r"^[ \t]*+(?:import|from|use|using|\#include)\b[^\n({]*+(?:[({][^)}]{0,2000}+)?", re.MULTILINE)
_ONLY_LETTERS = bytes(byte if bytes([byte]).isalpha() else ord(" ") for byte in range(256))
_NAME = re.compile(r"[\w+/=-]*+")
_LONGEST_NAME = 60  # anything longer is data, such as Base64
_CONFIDENCE = 0.75  # not sure: the name may be another project's, or be misspelled on purpose


def misspelled_parts(lexicon: Lexicon, text: str, spans: Sequence[tuple[int, int]]) -> Iterator[Edit]:
    """Each misspelling once, where it first stands in these spans."""
    code = " ".join([text[start:end] for start, end in spans])
    names = set(code.encode(errors="replace").translate(_ONLY_LETTERS).split())  # far quicker than a pattern
    parts = set(_PART.findall(b" ".join(names).decode()))
    wrong = {part: right for part in parts if (right := lexicon.meant_by(part.lower()) or "").isalpha()}
    if not wrong:
        return
    told = {part.lower() for line in _IMPORT.findall(text) for part in _PART.findall(line)}
    starts = [start for start, _ in spans]
    for found in re.finditer("|".join(sorted(wrong, key=len, reverse=True)), text):
        (start, end), part = found.span(), found[0]
        index = bisect_right(starts, start) - 1
        if part.lower() not in told and index >= 0 and end <= spans[index][1] and _is_own_part(text, start, end):
            told.add(part.lower())
            yield Edit(start, end, part, restyle(part, wrong[part], "'"), _CONFIDENCE, "identifier")


def _is_own_part(text: str, start: int, end: int) -> bool:
    """Whether it is a whole part of a name that may be defined here."""
    whole, before = _PART.match(text, start), text[max(start - _LONGEST_NAME, 0) : start]
    if not whole or whole.end() != end or (text[start].islower() and before[-1:].isalpha()):
        return False
    around = sum(len(run[0]) for side in (before[::-1], text[end : end + _LONGEST_NAME]) if (run := _NAME.match(side)))
    return around < _LONGEST_NAME and not _MEMBER.search(before)
