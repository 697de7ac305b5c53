"""Match LaTeX's braces and brackets, and tell which of these groups are a command's arguments.

The arity of a document's own commands is unknown, so a group is judged by where it stands and by whether it reads like
prose.
"""

import re

from spellchan.documents.formats import latex_names as names

# Braces in comments and verbatim text do not count. The `%` of a URL's %20 starts no comment.
_GROUPING = re.compile(
    r"\\(?:[Vv]erb\*?|lstinline)([^\w\s{\[]).{0,200}?\1|\\[\s\S]|\{|\}|\[|\]|\n[ \t]*+(?=\r?\n)"
    r"|%(?:(?<!\S%)|(?![0-9A-Fa-f]{2}))[^\r\n]*+"
)
_FOUR_WORDS = re.compile(r"[^\W\d_]{2}(?<![^\W\d_]{3})[^\W\d_]*+(?:,?\s++[^\W\d_]++){3}")
# What TeX skips before an argument: blanks, comments, and line ends that make no empty line.
_BLANKS = re.compile(r"[ \t]*+(?:(?:%[^\r\n]*+)?(?>\r\n?|\n)[ \t]*+(?![\r\n]))*+")
_DECLARATION = re.compile(r"\{\s*+\\([A-Za-z]++)(?!\{)")


class Groups:
    """`ends` maps the offset of each `{` or `[` that is closed to the offset after its `}` or `]`."""

    def __init__(self, source: str) -> None:
        self.source, self.ends = source, _group_ends(source)

    def after_blanks(self, offset: int) -> int:
        """Skip blanks and comments, but only if a group comes after them."""
        found = _BLANKS.match(self.source, offset, offset + 1000)
        return found.end() if found and self.source.startswith(("{", "["), found.end()) else offset

    def after_options(self, offset: int) -> int:
        """Skip the optional arguments in brackets."""
        while self.source.startswith("[", offset) and offset in self.ends:
            offset = self.ends[offset]
        return offset

    def first_argument(self, offset: int) -> int:
        """Where the first argument in braces starts."""
        while (following := self.after_options(self.after_blanks(offset))) > offset:
            offset = following
        return offset

    def after_arguments(self, offset: int, needed: int, until_prose: bool = False) -> int:
        """Skip the `needed` arguments in braces, and any further groups that look like arguments.

        A further group after blanks may be text in another style instead. With `until_prose`, stop at any group that
        reads like prose.
        """
        while end := self.ends.get(start := self.after_blanks(offset)):
            head = self.source[start : min(end, start + 300)]
            is_uncertain = start > offset and needed <= 0
            if is_uncertain and not self._may_be_argument(start, end):
                break
            if (until_prose or is_uncertain) and _FOUR_WORDS.search(head) and "=" not in re.sub(r"\$[^$]*\$", "", head):
                break
            offset, needed = end, needed - (head[0] == "{")
        return offset

    def _may_be_argument(self, start: int, end: int) -> bool:
        if self.source[start] == "[":
            options = self.source[start : min(end, start + 40)]
            return self.source.startswith("{", self.after_blanks(end)) or "=" in options or " " not in options
        declaration = _DECLARATION.match(self.source, start)
        return not (declaration and names.STYLE.fullmatch(declaration[1]))


def _group_ends(source: str) -> dict[int, int]:
    """Unlike braces, brackets may stand alone, as in [0, 1). One still open at a `}` or an empty line is dropped."""
    ends: dict[int, int] = {}
    opened: list[int] = []
    for found in _GROUPING.finditer(source):
        character = found[0][0]
        if character in "{[":
            opened.append(found.start())
            continue
        while character in "}\n" and opened and source[opened[-1]] == "[":
            opened.pop()
        if opened and source[opened[-1]] + character in ("{}", "[]"):
            ends[opened.pop()] = found.end()
    return ends
