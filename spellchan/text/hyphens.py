"""Halves of hyphenated words that do not meet: a page number, a heading or another column comes between them.

Such a half is not a word, and the next token is not its other half, so it is protected from correction.
"""

import re
from collections.abc import Iterator
from itertools import islice

from spellchan.text.patterns import pattern

HYPHENS = "-‐‑¬⸗\xad"
LINE_BREAK = pattern(r"([-‐‑¬⸗]?[^\S\n\r\x0b\x0c\x85\u2028\u2029]*[\n\r\x0b\x0c\x85\u2028\u2029]\s*)")

_LONGEST_HALF = 48
_MAX_LINES, _REACH = 5, 600  # between the halves may come a footer, a page number and a running head

# One for each hyphen, since `re` finds a literal many times faster than a character class.
_BREAKING_HYPHENS = {
    sign: pattern(sign + r"(?<=[^\W\d_].)(?=[^\S\r\n]*+(?:[\r\n]|\Z)|[\t\f]| {3})") for sign in HYPHENS
}
_HALF = pattern(rf"[^{HYPHENS}\s—]*")
_NEXT_LINE = pattern(r"[ \t]*+(?:\r\n?|\n)[ \t]*+(?P<line>(?P<word>[^\W_]\S*)[^\r\n]*)")
_PAGE_NUMBER = pattern(r"\d+(?:\W.*)?|(?:c{0,3}l?x{0,4}v?i{0,4}|[ix][vxlc]\w{0,4})\W*")
_GUTTER = pattern(r"\S(?: {3,}+|[ ]*+\t\s*+)\S")
_LATER_LINE = pattern(r"[\r\n\f][^\r\n\f]+")
_OPENING_WORD = pattern(r"(?:[\r\n\f\t]| {3})[ \t]*+(?:[\"“'‘„] ?)?([^\W\d_]\S*)")


def stranded_halves(text: str) -> Iterator[tuple[int, int]]:
    """Each first half, with its hyphen, that the next line does not continue, and what may be its second half."""
    for hyphen in (found for sign, one in _BREAKING_HYPHENS.items() if sign in text for found in one.finditer(text)):
        if not is_continued(text, hyphen.start()):
            yield hyphen.start() - len(_half_before(text, hyphen.start())), hyphen.end()
            yield from _second_halves(text, hyphen.end())


def is_continued(text: str, hyphen: int) -> bool:
    """Whether the next line opens with the rest of the word that this hyphen breaks."""
    following = _NEXT_LINE.match(text, hyphen + 1, hyphen + _REACH)
    if not following or _PAGE_NUMBER.fullmatch(following["line"]):
        return False
    if following["word"][0].isupper() and not _half_before(text, hyphen).isupper():
        return False
    line = re.split("[\r\n]", text[max(hyphen - _REACH, 0) : hyphen])[-1]
    return not (_GUTTER.search(line) and _GUTTER.search(following["line"]))


def with_breaks(pieces: list[str], word: str) -> str:
    """`word` with the line breaks of `pieces` (text, break, text, ...), each at the offset that aligns with its own."""
    from spellchan.text.alignment import offset_mapper

    moved = offset_mapper([letter.lower() for letter in "".join(pieces[::2])], [letter.lower() for letter in word])
    result: list[str] = []
    offset = done = 0
    for before, line_break in zip(pieces[::2], pieces[1::2], strict=False):
        offset += len(before)
        cut = min(max(moved(offset), done + 1), max(len(word) - 1, done))
        result += (word[done:cut], line_break)
        done = cut
    return "".join(result) + word[done:]


def _half_before(text: str, hyphen: int) -> str:
    found = _HALF.match(text[max(hyphen - _LONGEST_HALF, 0) : hyphen][::-1])
    return found[0][::-1] if found else ""


def _second_halves(text: str, start: int) -> Iterator[tuple[int, int]]:
    """The lower-case words that start a column, on the first of the following lines that has any.

    A capital right on the next line is as likely a misread second half as a heading.
    """
    if following := _NEXT_LINE.match(text, start, start + _REACH):
        yield following.span("word")
    for line in islice(_LATER_LINE.finditer(text, start, start + _REACH), _MAX_LINES):
        halves = [word.span(1) for word in _OPENING_WORD.finditer(text, *line.span()) if word[1][0].islower()]
        yield from halves
        if halves and not _PAGE_NUMBER.fullmatch(line[0].strip()):
            return
