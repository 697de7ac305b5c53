"""The lines of a text, as editors count them: only LF, CRLF and CR end one."""

from bisect import bisect_right

from spellchan.text.patterns import pattern

LINE_END = pattern(r"\r\n?|\n")
LINE_END_IN_PARAGRAPH = pattern(r"[^\S\r\n]*+(?>\r\n?|\n)[^\S\r\n]*+\S")  # with text on the next line


class Lines:
    """Lines and columns count from 0, and columns count code points."""

    def __init__(self, text: str) -> None:
        self.text, self._starts = text, [0, *_starts(text, 0, len(text))]

    def __len__(self) -> int:
        return len(self._starts)

    def position(self, offset: int) -> tuple[int, int]:
        line = bisect_right(self._starts, offset) - 1
        return line, offset - self._starts[line]

    def span(self, line: int) -> tuple[int, int]:
        """Without its line end."""
        if line + 1 == len(self._starts):
            return self._starts[line], len(self.text)
        end = self._starts[line + 1]
        return self._starts[line], end - 1 - self.text.endswith("\r\n", 0, end)

    def replace(self, start: int, end: int, text: str) -> None:
        """Only the lines that this touches are scanned again, with their neighbours, which may hold half a CRLF."""
        first, last = max(self.position(start)[0] - 1, 0), self.position(end)[0] + 1
        shift, old = len(text) - (end - start), self._starts
        self.text = self.text[:start] + text + self.text[end:]
        stop = old[last] + shift if last < len(old) else len(self.text)
        old[first + 1 :] = _starts(self.text, old[first], stop) + [at + shift for at in old[last + 1 :]]


def _starts(text: str, start: int, end: int) -> list[int]:
    return [found.end() for found in LINE_END.finditer(text, start, end)]
