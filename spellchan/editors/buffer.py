"""An open document's text, and conversion between its offsets and the protocol's (line, column) positions.

pygls keeps documents too, but it also ends lines at a form feed or U+2028, which no editor does, and it copies every
line at every change.
"""

from spellchan.text.lines import Lines

_UNITS = {"utf-8": ("utf-8", 1), "utf-16": ("utf-16-le", 2), "utf-32": ("utf-32-le", 4)}

Position = dict[str, int]


class Buffer:
    def __init__(self, text: str, encoding: str) -> None:
        """`encoding` is the one whose units the editor counts columns in."""
        self.lines, (self._codec, self._unit) = Lines(text), _UNITS[encoding]

    @property
    def text(self) -> str:
        return self.lines.text

    def offset(self, line: int, character: int) -> int:
        """A position past the end of its line gives that end. One inside a character gives the character's start."""
        if line >= len(self.lines):
            return len(self.text)
        start, end = self.lines.span(line)
        end = min(end, start + character)
        while (excess := self._units(start, end) - character) > 0:
            end -= max(excess * self._unit // 4, 1)
        return end

    def range(self, start: int, end: int) -> dict[str, Position]:
        first, last = self.lines.position(start), self.lines.position(end)
        return {
            "start": {"line": first[0], "character": self._units(start - first[1], start)},
            "end": {"line": last[0], "character": self._units(end - last[1], end)},
        }

    def _units(self, start: int, end: int) -> int:
        part = self.lines.text[start:end]
        return len(part) if part.isascii() else len(part.encode(self._codec, "surrogatepass")) // self._unit
