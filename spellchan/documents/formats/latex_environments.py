"""Find where LaTeX's opaque environments end: those that hold maths, pictures or verbatim text, and no prose.

A document may define such environments of its own, and aliases for their two ends, such as \\be and \\ee.
"""

import re
from bisect import bisect_left
from functools import cached_property

from spellchan.documents.formats import latex_names as names

_END = re.compile(r"\\end\s*+\{([^{}]{1,50}+)\}")
_END_OR_COMMAND = re.compile(rf"{_END.pattern}|\\[A-Za-z]++")
# The definitions of an alias, and of an environment.
_ALIAS = re.compile(r"\\(?:(?:re)?newcommand\*?|def)\s*+\{?\\(\w++)\}?\s*+\{\s*+\\(begin|end)\{([\w*]++)\}\s*+\}")
_ENVIRONMENT = re.compile(
    r"\\(?:lstnewenvironment|DefineVerbatimEnvironment|newtcblisting|excludecomment)\s*+\{(\w++)\}"
    r"|\\newenvironment\s*+\{(\w++)\}(?:\[[^\[\]]*+\])*+\s*+\{[\s%]*+\\(?:begin\{(\w++)\*?\}|\[|(equation|align|verbatim))"
)


class Environments:
    def __init__(self, source: str) -> None:
        self.source = source
        self.aliases = {name: (verb, kind) for name, verb, kind in _ALIAS.findall(source) if _is_opaque(kind)}
        self.own_environments = {
            code or name for code, name, kind, _ in _ENVIRONMENT.findall(source) if not kind or _is_opaque(kind)
        }

    def is_opaque(self, name: str) -> bool:
        return _is_opaque(name) or name in self.own_environments

    def closer_of_alias(self, command: str, start: int) -> re.Match[str] | None:
        """If this command is an alias that begins an environment, what ends it."""
        verb, name = self.aliases.get(command, ("", ""))
        return self.closer(name, start) if verb == "begin" else None

    def closer(self, name: str, start: int) -> re.Match[str] | None:
        r"""The environment's first \end from `start` on, or an alias for that."""
        closers = self._closers.get(name, [])
        index = bisect_left(closers, start, key=re.Match.start)
        return closers[index] if index < len(closers) else None

    @cached_property
    def _closers(self) -> dict[str, list[re.Match[str]]]:
        closers: dict[str, list[re.Match[str]]] = {}
        for found in (_END_OR_COMMAND if self.aliases else _END).finditer(self.source):
            verb, name = ("end", found[1]) if found[1] else self.aliases.get(found[0][1:], ("", ""))
            if verb == "end":
                closers.setdefault(name, []).append(found)
        return closers


def _is_opaque(environment: str) -> bool:
    kind = environment.removesuffix("*")
    return bool(names.NOT_PROSE.fullmatch(kind) or names.VERBATIM.fullmatch(kind))
