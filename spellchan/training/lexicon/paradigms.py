"""Expand each stem of a Hunspell dictionary by up to one prefix and two suffixes, noting its roles in compounds.

Hungarian has more forms than could be listed. But the suffixes that a stem takes depend only on its flags and its last
few letters. So each set of endings is computed once, as a node of an automaton that all such stems share.
"""

import re
from collections.abc import Callable, Iterator
from enum import IntEnum
from functools import cache, lru_cache
from typing import Any, NamedTuple

from spellchan.lexicon.automaton import EMPTY, AutomatonBuilder
from spellchan.lexicon.forms import Role
from spellchan.lexicon.lexicon import Flag
from spellchan.text.accents import composed
from spellchan.training.lexicon.hunspell import HunspellDictionary

Flags = frozenset[str]
Endings = tuple[int, int]  # how many last letters of a word are cut, and the node of the endings that replace them
Branch = tuple[int, str, int]  # the same, with some text before the node

_ANYWHERE = Role.BEGINS | Role.CONTINUES | Role.ENDS
_CONDITION_LETTER = re.compile(r"\[.*?\]|.")
_BREAK = re.compile(r"[-\s./]+")
_CACHE_SIZE = 1 << 20


class FormStatus(IntEnum):
    """Whether a form is a word. Where two entries produce the same form, the higher value wins."""

    NONE = 0
    ACCEPTED = 1  # but not suggested: an acronym, the piece of a hyphenated word
    BLOCKED = 2  # never to be suggested, however common it is
    WORD = 3
    FORBIDDEN = 4


class InflectedForm(NamedTuple):
    """`lower` and `capital` are the status of the form in that case. `roles` may have `Flag.BARRED` too.
    `band` grows with the frequency of its stem.
    """

    lower: int = FormStatus.NONE
    capital: int = FormStatus.NONE
    roles: int = 0
    band: int = 0

    def merged(self, other: "InflectedForm") -> "InflectedForm":
        lower, capital = max(self.lower, other.lower), max(self.capital, other.capital)
        return InflectedForm(lower, capital, self.roles | other.roles, max(self.band, other.band))

    @property
    def is_name(self) -> bool:
        if self.lower == FormStatus.BLOCKED:  # a name is suggested in the typo's case, giving this word
            return False
        return self.lower in (FormStatus.NONE, FormStatus.FORBIDDEN) or self.lower < self.capital < FormStatus.FORBIDDEN

    @property
    def status(self) -> int:
        status = self.capital if self.is_name else self.lower
        return FormStatus.NONE if status == FormStatus.FORBIDDEN else status


class _AffixState(NamedTuple):
    """The state of a derivation: what the stem and the affixes applied so far say about the form."""

    marks: Flags  # their special flags, such as NOSUGGEST
    is_capital: bool
    is_suggested: bool
    is_complete: bool
    roles: int = _ANYWHERE  # the roles in compounds that the affixes still allow
    has_prefix: bool = False
    wanted: str | None = None  # a prefix's flag, which a suffix has yet to allow
    circumfixes: int = 0


class Paradigms:
    def __init__(
        self, dictionary: HunspellDictionary, graph: AutomatonBuilder[InflectedForm], fold: Callable[[str], str]
    ) -> None:
        self._dictionary, self._aff, self._graph, self._fold = dictionary, dictionary.aff, graph, fold
        aff = self._aff
        # A COMPOUNDRULE mostly makes numerals. Its parts are allowed in any order.
        self._roles = {flag: _ANYWHERE for rule in aff.COMPOUNDRULE for flag in rule.flags}
        self._roles |= {aff.COMPOUNDBEGIN: Role.BEGINS, aff.COMPOUNDMIDDLE: Role.CONTINUES, aff.COMPOUNDEND: Role.ENDS}
        self._roles[aff.COMPOUNDFLAG] = _ANYWHERE
        self._marks = frozenset([*self._roles, aff.ONLYINCOMPOUND, aff.FORBIDDENWORD, aff.NOSUGGEST])
        self._prefixes = {
            flag: usable
            for flag, rules in aff.PFX.items()
            if (usable := [rule for rule in rules if not re.search("['’\\d-]", rule.add)])
        }
        self._followers = {flag: {later for rule in rules for later in rule.flags} for flag, rules in aff.SFX.items()}
        self._reaches_alone = {flag: _reach(rules, {}) for flag, rules in aff.SFX.items()}
        self._reaches = {flag: _reach(rules, self._reaches_alone) for flag, rules in aff.SFX.items()}
        self._flags_of, self._leaf = cache(self._find_flags), cache(self._make_leaf)
        self._rules_for, self._suffixed = cache(self._find_rules), cache(self._with_suffix)
        self._endings_of = lru_cache(_CACHE_SIZE)(self._find_endings)
        self._by_flag, self._joined = lru_cache(_CACHE_SIZE)(self._apply_flag), cache(self._join)

    def branches(self) -> Iterator[tuple[str, int]]:
        """For each stem, and each prefix that it takes: the folded letters that its forms share, and their node."""
        aff, pieces = self._aff, self._graph.node(InflectedForm(FormStatus.ACCEPTED))
        for word in self._dictionary.stems:
            flags = frozenset(word.flags)
            *others, stem = _BREAK.split(composed(word.stem).strip("-."))
            if not stem or (others and aff.FORBIDDENWORD in flags):
                continue
            for piece in others:
                yield (
                    self._fold(piece),
                    self._graph.node(InflectedForm(0, FormStatus.ACCEPTED)) if piece[:1].isupper() else pieces,
                )
            is_suggested = not others and stem[1:] == stem[1:].lower() and not word.stem.endswith(".")
            state = _AffixState(flags & self._marks, stem[0].isupper(), is_suggested, aff.NEEDAFFIX not in flags)
            yield self._branch(stem, self._endings(stem, flags, state, 2))
            yield from () if others else self._prefixed(stem, flags, state)
        after_hyphen = {piece for rules in aff.SFX.values() for rule in rules for piece in rule.add.split("-")[1:]}
        yield from ((self._fold(piece), pieces) for piece in sorted(after_hyphen) if piece)

    def _prefixed(self, stem: str, flags: Flags, state: _AffixState) -> Iterator[tuple[str, int]]:
        for flag in self._flags_of(flags)[1]:
            for rule in self._prefixes[flag]:
                if stem.startswith(rule.strip) and rule.cond_regexp.search(stem):
                    prefixed = self._affixed(state, rule, Role.BEGINS)._replace(
                        is_capital=(rule.add or stem[len(rule.strip) :])[:1].isupper(),
                        has_prefix=True,
                        wanted=None if flag in flags else flag,
                    )
                    allowed = flags.union(rule.flags) if rule.crossproduct else frozenset()
                    head, node = self._branch(stem, self._endings(stem, allowed, prefixed, 2))
                    strip = self._fold(rule.strip)
                    yield self._fold(rule.add) + head[len(strip) :], self._graph.after(node, strip[len(head) :])

    def _branch(self, stem: str, endings: Endings) -> tuple[str, int]:
        return self._fold(stem[: len(stem) - endings[0]]), endings[1]

    def _endings(self, word: str, flags: Flags, state: _AffixState, depth: int) -> Endings:
        """The endings of the word itself, and of its forms with up to `depth` suffixes."""
        suffix_flags, _, reach = self._flags_of(flags)
        if not depth or not suffix_flags:
            return 0, self._leaf(state)
        return self._endings_of(word[-reach:], suffix_flags, state, depth)

    def _find_endings(self, word: str, flags: tuple[str, ...], state: _AffixState, depth: int) -> Endings:
        reaches = self._reaches if depth > 1 else self._reaches_alone
        found = (self._by_flag(word[-reaches[flag] :], flag, state, depth) for flag in flags)
        return self._joined_to(word, [(0, "", self._leaf(state)), *((cut, "", node) for cut, node in found)])

    def _apply_flag(self, word: str, flag: str, state: _AffixState, depth: int) -> Endings:
        branches = []
        for condition, numbers in self._rules_for(flag, word[-1]):
            for number in numbers if condition(word) else ():
                strip, added, flags, suffixed = self._suffixed(flag, number, state)
                if suffixed and word.endswith(strip) and (len(word) > len(strip) or self._aff.FULLSTRIP):
                    longer = word[: len(word) - len(strip)] + added
                    cut, node = self._endings(longer, flags, suffixed, depth - 1) if longer else (0, EMPTY)
                    branches.append((len(strip) + max(cut - len(added), 0), added[: max(len(added) - cut, 0)], node))
        return self._joined_to(word, branches)

    def _with_suffix(self, flag: str, number: int, state: _AffixState) -> tuple[str, str, Flags, _AffixState | None]:
        """What a rule strips and adds, the flags that may follow, and the next state. A hyphen ends the word."""
        rule = self._aff.SFX[flag][number]
        added, hyphen, _ = rule.add.partition("-")
        state = self._affixed(state, rule, Role.ENDS)._replace(
            wanted=None if state.wanted in rule.flags else state.wanted
        )
        if hyphen:
            state = state._replace(is_suggested=False, roles=0)
        is_allowed = rule.crossproduct or not state.has_prefix
        return rule.strip, added, frozenset(() if hyphen else rule.flags), state if is_allowed else None

    def _affixed(self, state: _AffixState, rule: Any, outer_role: int) -> _AffixState:
        """The state after an affix. Without COMPOUNDPERMITFLAG, an affix may only stand at a compound's outer end."""
        aff, flags = self._aff, rule.flags
        roles = 0 if aff.COMPOUNDFORBIDFLAG in flags else _ANYWHERE if aff.COMPOUNDPERMITFLAG in flags else outer_role
        return state._replace(
            marks=state.marks | self._marks & flags,
            is_complete=aff.NEEDAFFIX not in flags or (state.has_prefix and state.is_complete),
            roles=state.roles & roles,
            circumfixes=state.circumfixes | outer_role * (aff.CIRCUMFIX in flags),
        )

    def _make_leaf(self, state: _AffixState) -> int:
        aff, roles = self._aff, 0
        if state.wanted or not state.is_complete or state.circumfixes == Role.ENDS:
            return EMPTY
        for mark in state.marks:
            roles |= self._roles.get(mark, 0) & state.roles
        status = FormStatus.WORD if state.is_suggested else FormStatus.ACCEPTED
        if aff.NOSUGGEST in state.marks and self._dictionary.marks_offensive:
            status, roles = FormStatus.BLOCKED, roles and roles | Flag.BLOCKED
        elif aff.NOSUGGEST in state.marks:
            status = FormStatus.ACCEPTED
        if aff.FORBIDDENWORD in state.marks:
            status, roles = FormStatus.FORBIDDEN, 0
        elif aff.ONLYINCOMPOUND in state.marks:
            status = FormStatus.NONE
        form = (
            InflectedForm(FormStatus.NONE, status, roles)
            if state.is_capital
            else InflectedForm(status, FormStatus.NONE, roles)
        )
        return self._graph.node(form) if any(form) else EMPTY

    def _joined_to(self, word: str, branches: list[Branch]) -> Endings:
        kept = frozenset([branch for branch in branches if branch[2]])
        cut = max([branch[0] for branch in kept], default=0)
        return cut, self._joined(word[len(word) - cut :], kept)

    def _join(self, tail: str, branches: frozenset[Branch]) -> int:
        return self._graph.of((self._fold(tail[: len(tail) - cut] + text), node) for cut, text, node in branches)

    def _find_flags(self, flags: Flags) -> tuple[tuple[str, ...], list[str], int]:
        """The suffix flags; the prefix flags, with any that a suffix may allow; and how many last letters matter."""
        suffixes = tuple(sorted(flags & self._aff.SFX.keys()))
        allowed = flags.union(*(self._followers[flag] for flag in suffixes))
        reach = max(map(self._reaches.__getitem__, suffixes), default=1)
        return suffixes, sorted(allowed & self._prefixes.keys()), reach

    def _find_rules(self, flag: str, last: str) -> list[tuple[Callable[[str], object], list[int]]]:
        """The indexes of the flag's rules that fit a word with this last letter, grouped by their condition."""
        found: dict[re.Pattern[str], list[int]] = {}
        for number, rule in enumerate(self._aff.SFX[flag]):
            wanted = (_CONDITION_LETTER.findall(rule.condition) or ["."])[-1]
            fits = (
                (last in wanted[1:-1].lstrip("^")) != (wanted[1] == "^") if len(wanted) > 2 else wanted in (".", last)
            )
            if fits and rule.strip[-1:] in ("", last):
                found.setdefault(rule.cond_regexp, []).append(number)
        return [(condition.search, numbers) for condition, numbers in found.items()]


def _reach(rules: list[Any], later: dict[str, int]) -> int:
    """How many of a word's last letters can decide what these rules make of it, and the `later` ones after them."""
    reaches = [1]
    for rule in rules:
        growth = len(rule.add.partition("-")[0]) - len(rule.strip)
        reaches += [len(_CONDITION_LETTER.findall(rule.condition)), len(rule.strip) + 1]
        reaches += [later[flag] - growth for flag in rule.flags & later.keys()]
    return max(reaches)
