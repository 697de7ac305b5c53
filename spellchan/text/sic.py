"""A word that is marked [sic] is wrong on purpose, and the mark is not a typo either."""

from collections.abc import Iterator

from spellchan.text.patterns import pattern

_EMPHASIS = r"[*_\\]{0,3}+"
_WORDING = "(?:sic(?! transit)|recte|so im original|так в (?:тексте|оригинале|документе)|原文如此)"
_MARK = pattern(
    rf"(?i)[(\[（【]{_EMPHASIS} ?"
    rf"(?:{_WORDING}(?![^\W_])[^()\[\]\r\n]{{0,60}}?|(?:so|так) ?!|(?<=\[)(?:!|так))"
    rf"{_EMPHASIS}[)\]）】]"
)
# Read backwards: punctuation and a line end, and then a word, or the clause's last characters in Chinese.
_MARKED_WORD = pattern(r"[\W_]{0,12}+(?:[\u3400-\u9fff]{1,8}|\S+)")
_REACH = 100


def marked_sic(text: str) -> Iterator[tuple[int, int]]:
    """The span of each mark, together with the word before it."""
    for mark in _MARK.finditer(text):
        word = _MARKED_WORD.match(text[max(mark.start() - _REACH, 0) : mark.start()][::-1])
        yield mark.start() - (word.end() if word else 0), mark.end()
