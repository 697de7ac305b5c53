"""Patterns in the syntax of .gitignore, matched without backtracking.

A pattern becomes a regular expression in which each star but the last is lazy, and in an atomic group. This loses
no match, since the next star can take whatever is left over. The same holds for `**` among folders.
"""

import re
from collections.abc import Callable, Iterable
from functools import cache

from spellchan.text.patterns import pattern

_MEMBER = r"\[:(?P<name>[^]]{0,99}):]|(?P<low>\\.|[^\\])(?:-(?P<high>\\.|[^]\\]))?"
_MEMBERS = pattern(_MEMBER, re.DOTALL)
_TOKEN = pattern(
    rf"\*+|\[(?P<not>[!^])?+(?P<members>(?>{_MEMBER})(?:(?!])(?>{re.sub(r'P<[a-z]+>', ':', _MEMBER)}))*+)]|\\?.",
    re.DOTALL,
)
_NOT_LITERAL = pattern(r"\[.*|\\.|[*?/]", re.DOTALL)
_CLASSES = {
    "alnum": "0-9A-Za-z",
    "alpha": "A-Za-z",
    "blank": r" \t",
    "cntrl": r"\0-\x1f\x7f",
    "digit": "0-9",
    "graph": "!-~",
    "lower": "a-z",
    "print": " -~",
    "punct": r"!-/:-@\[-`{-~",
    "space": r" \t\n\r",
    "upper": "A-Z",
    "xdigit": "0-9A-Fa-f",
}
_MOST_TOKENS = 10_000
_NOTHING = "(?!)"  # what a broken pattern matches


class Patterns:
    """A typical file has hundreds of patterns that match no document. So each is compiled only when a path contains
    its longest literal part.
    """

    def __init__(self, lines: Iterable[str], ignores_case: bool = False) -> None:
        self._ignores_case = ignores_case
        self._matcher = cache(self._compiled)
        patterns = (_trimmed(line) for line in lines if not line.startswith("#"))
        self._lines = [(_longest_literal(line), line) for line in patterns if line][::-1]

    def verdict(self, path: str, is_folder: bool) -> bool | None:
        """Whether the last line that matches ignores `path`, which is relative; None if none does."""
        lowered = path.casefold()
        for literal, line in self._lines:
            if literal in lowered and (is_folder or line[-1] != "/") and self._matcher(line)(path):
                return line[0] != "!"
        return None

    def _compiled(self, line: str) -> Callable[[str], object]:
        glob = line.removeprefix("!").removesuffix("/")
        match = re.compile(_translated(glob.removeprefix("/")), re.ASCII | re.IGNORECASE * self._ignores_case).fullmatch
        return lambda path: match((path if "/" in glob else path.rpartition("/")[2]) + "/")


def _trimmed(line: str) -> str:
    """Without the spaces at its end, but for one that a backslash keeps."""
    bare = line.rstrip(" ")
    return line[: len(bare) + (len(bare) - len(bare.rstrip("\\"))) % 2]


def _longest_literal(line: str) -> str:
    """A substring that every matching path contains."""
    return max(_NOT_LITERAL.split(line.removeprefix("!")), key=len).casefold()


def _translated(glob: str) -> str:
    """The regular expression, for a path with a slash after each of its components."""
    names: list[list[re.Match[str]]] = [[]]
    for count, token in enumerate(_TOKEN.finditer(glob)):
        if token[0] in ("[", "\\") or count > _MOST_TOKENS:  # unclosed, or longer than any path
            return _NOTHING
        if token[0] in ("/", "\\/"):
            names.append([])
        else:
            names[-1].append(token)
    runs: list[list[str]] = [[]]
    for name in names:
        if len(name) == 1 and name[0][0].startswith("**"):
            runs.append(["[^/]+/"] if name is names[-1] else [])  # at the end it stands for at least one name
        else:
            runs[-1].append(_name(name))
    return _joined(runs, "(?:[^/]+/)")


def _name(tokens: list[re.Match[str]]) -> str:
    runs: list[list[str]] = [[]]
    for token in tokens:
        if token[0][0] == "*":
            runs.append([])
        elif token["members"]:
            runs[-1].append(_bracket(token["members"], bool(token["not"])))
        else:
            runs[-1].append("[^/]" if token[0] == "?" else re.escape(token[0][-1]))
    return f"(?>{_joined(runs, '[^/]')}/)"


def _joined(runs: list[list[str]], filler: str) -> str:
    """Join the runs, allowing any number of `filler` between them."""
    first, *rest = map("".join, runs)
    return first + "".join(f"(?>{filler}*?{run})" for run in rest[:-1]) + (f"{filler}*{rest[-1]}" if rest else "")


def _bracket(members: str, is_negated: bool) -> str:
    ranges = []
    for member in _MEMBERS.finditer(members):
        if member["low"]:
            low, high = member["low"][-1], (member["high"] or member["low"])[-1]
            ranges.append(f"{re.escape(low)}-{re.escape(max(low, high))}")
        elif member["name"] in _CLASSES:
            ranges.append(_CLASSES[member["name"]])
        else:
            return _NOTHING
    return f"(?!/)[{'^' * is_negated}{''.join(ranges)}]"
