"""Add a string to a list in a TOML file, and change nothing else.

Text is only ever inserted, so comments and layout stay as they are. Each plausible place is tried in turn, until
the edited file parses to the expected value.
"""

import json
import re
import tomllib
from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import reduce
from itertools import islice
from typing import Any

from spellchan.text.splicing import spliced

_TOKEN = re.compile(
    r'''#[^\n]*|"""(?:[^"\\]|\\.|"(?!""))*+"{3,5}|"(?:[^"\\]|\\.)*+"|'{3}.*?'{3,5}|'[^']*'|[\w-]+|\S''', re.DOTALL
)
_MOST_TRIES = 50

Token = re.Match[str]
Insertions = list[tuple[int, str]]


def with_entry(text: str, keys: Sequence[str], entry: str, line_end: str) -> str | None:
    """`keys` lead to the list, which is made if its table lacks it. None if no place is found."""
    expected = _parsed(text)
    table = reduce(dict.__getitem__, keys[:-1], expected)
    tokens = [token for token in _TOKEN.finditer(text) if token[0][0] != "#"]
    item = json.dumps(entry, ensure_ascii=False)
    others = list(table)
    attempts = (
        _in_list(text, tokens, keys[-1], item) if keys[-1] in table else _in_table(text, tokens, keys, others, item)
    )
    table[keys[-1]] = [*table.get(keys[-1], ()), entry]
    for insertions in islice(attempts, _MOST_TRIES):
        edited = spliced(text, [(at, at, added.replace("\n", line_end)) for at, added in insertions])
        with suppress(tomllib.TOMLDecodeError):
            if _parsed(edited) == expected:
                return edited
    return None


def _parsed(text: str) -> dict[str, Any]:
    return tomllib.loads(text, parse_float=str)  # since nan would not equal itself


def _in_list(text: str, tokens: list[Token], key: str, item: str) -> Iterator[Insertions]:
    for index in _assignments(tokens, [key]):
        if tokens[index + 1][0] != "[":
            continue
        end = _value_end(tokens, index + 1)
        last, bracket = tokens[end - 1], tokens[end]
        comma = "," * (last[0] not in ("[", ","))
        if (line := _line_start(text, bracket)) <= last.end():
            yield [(last.end(), f"{comma}{' ' * (last[0] != '[')}{item}")]
        else:
            above = text[_line_start(text, last) : last.start()]
            indent = above[: len(above) - len(above.lstrip())] if "=" not in above else "    "
            yield [(last.end(), comma), (line, f"{indent}{item},\n")]


def _in_table(
    text: str, tokens: list[Token], keys: Sequence[str], others: list[str], item: str
) -> Iterator[Insertions]:
    """Places for a new list: after another key of the table and in its style, or else after the table's name."""

    def line_after(token: Token, prefix: str = "") -> Insertions:
        at = text.find("\n", token.end()) + 1
        return [(at or len(text), "\n" * (not at) + f"{prefix}{keys[-1]} = [\n    {item},\n]\n")]

    for index in _assignments(tokens, others):
        first = index - 1
        while first and tokens[first - 1][0] == ".":
            first -= 2
        last, prefix = tokens[_value_end(tokens, index + 1)], text[tokens[first].start() : tokens[index - 1].start()]
        if first and tokens[first - 1][0] in ("{", ","):
            yield [(last.end(), f", {prefix}{keys[-1]} = [{item}]")]
        else:
            yield line_after(last, prefix)
    for index in _assignments(tokens, keys[-2:-1]):
        yield [(tokens[index + 1].end(), f"{keys[-1]} = [{item}]")]
    yield from (line_after(token) for token in tokens if _name(token) in keys[-2:-1])
    yield [(len(text), "\n" * (text[-1:] not in ("", "\n")) + f"{keys[-1]} = [\n    {item},\n]\n")]


def _assignments(tokens: list[Token], names: Sequence[str]) -> Iterator[int]:
    """The index of each equals sign after one of these names, the last first."""
    return (at for at in range(len(tokens) - 1, 0, -1) if tokens[at][0] == "=" and _name(tokens[at - 1]) in names)


def _name(token: Token) -> str:
    return token[0].strip("\"'")


def _value_end(tokens: list[Token], index: int) -> int:
    """The last token of the value that starts at `index`. A number is several tokens with nothing between them."""
    depth = 0
    while True:
        depth += (tokens[index][0] in ("[", "{")) - (tokens[index][0] in ("]", "}"))
        following = tokens[index + 1] if index + 1 < len(tokens) else None
        if not following or not (depth or (following.start() == tokens[index].end() and following[0] not in ",}")):
            return index
        index += 1


def _line_start(text: str, token: Token) -> int:
    return text.rfind("\n", 0, token.start()) + 1
