"""Compile a dictionary's word forms into a model's two automata: the rare forms, and the parts of compounds.

Most forms occur in no corpus, so their frequencies are estimated by group. A group is the forms with the same suffix
class whose stems are in the same frequency band (a step on a log scale). By Good-Turing, a group's unseen forms are
together as frequent as its forms that occur once.
"""

import math
from collections import Counter
from collections.abc import Callable, Iterator, Mapping
from functools import cache
from typing import Any, NamedTuple

from spellchan.errors import InputError
from spellchan.lexicon.automaton import EMPTY, AutomatonBuilder
from spellchan.lexicon.forms import Role
from spellchan.lexicon.lexicon import Flag
from spellchan.lexicon.packing import EntryFields, packed_entries
from spellchan.lexicon.tables import Tables
from spellchan.text.accents import without_accents
from spellchan.training.lexicon.hunspell import HunspellDictionary
from spellchan.training.lexicon.paradigms import FormStatus, InflectedForm, Paradigms
from spellchan.training.lexicon.suffix_classes import LONGEST_ENDING, SuffixClasses
from spellchan.training.lexicon.word import Word

NAME_CAPITAL, WORD_CAPITAL = 0.95, 0.03

_BANDS_PER_TENFOLD = 1.5
_TOP_BAND_FREQUENCY = 1e-4
_OWN_BAND = 100  # higher bands give a form's own frequency, for words that did not fit into the lexicon
_SMOOTHING = 3  # the pseudo-count by which a group's estimate is smoothed towards its band's mean
_RAREST = 1e-10
_SHORTEST_PART = 3
_JOINING_COST = 0.3  # log10: a word ends unlisted compounds about half as often as it stands alone
_FLAGS: dict[int, int] = {FormStatus.WORD: Flag.SUGGESTED, FormStatus.BLOCKED: Flag.BLOCKED}
_UNSEEN_MODIFIER_COUNT, _MIN_COMPOUNDS = 0.3, 30_000


class _Group(NamedTuple):
    token: str
    band: int
    is_name: bool
    status: int


class DictionaryForms:
    """All forms of a Hunspell dictionary as one automaton, with frequency bands from a corpus's counts."""

    def __init__(
        self,
        dictionary: HunspellDictionary,
        counts: Mapping[str, int],
        settings: Mapping[str, Any],
        fold: Callable[[str], str],
    ) -> None:
        self._path, self._counts, self._total = dictionary.path, counts, sum(counts.values())
        self._letters, self._settings = settings["letters"] + "'", settings
        self._graph = AutomatonBuilder(InflectedForm.merged)
        self._stems = {fold(word.stem) for word in dictionary.stems}
        self._root = self._graph.of(self._with_bands(Paradigms(dictionary, self._graph, fold).branches()))
        self._has_compounds = any(form.roles for form, _ in self._graph.nodes if form)

    def form(self, word: str) -> InflectedForm | None:
        form = self._graph.value(self._root, word)
        return form if form and form.status else None

    def accent_variants(self, word: str) -> list[str]:
        """The other words that differ from this one only in accents."""
        variants = self._graph.accent_variants(self._root, without_accents(word))
        return [variant for variant, form in variants if variant != word and form.status]

    def is_compound(self, word: str, role: int = Role.BEGINS) -> bool:
        return self._has_compounds and any(
            self._has_role(word[cut:], Role.ENDS) or self.is_compound(word[cut:], Role.CONTINUES)
            for cut in self._cuts(word, role)
        )

    def tables(self, classes: SuffixClasses, left_out: Mapping[str, int]) -> tuple[Tables, list[Word]]:
        """The automata, and the entries of the rare forms. `left_out` counts the words cut from the lexicon."""
        graph, groups = self._graph, AutomatonBuilder[_Group](max)
        own = ((word, graph.node(InflectedForm(band=_OWN_BAND + _band(count)))) for word, count in left_out.items())

        def group_of(form: InflectedForm, ending: str) -> _Group | None:
            token = classes.of(ending, form.is_name)
            return _Group(token, form.band, form.is_name, form.status) if form.status else None

        root = graph.mapper(groups, group_of, self._letters, LONGEST_ENDING)(graph.union([self._root, graph.of(own)]))
        if root == EMPTY:
            raise InputError(f"{self._path} has no word in the corpus's letters; is it for this language?")
        frequencies = self._frequencies(groups, root)
        try:
            forms = groups.tables(root, list(frequencies), free_accents=True)
            tables = {**{f"forms.{name}": table for name, table in forms.items()}, **self._part_tables()}
        except ValueError as error:
            raise InputError(f"{self._path} is too large: {error}") from None
        return tables, [self._word(group, frequency) for group, frequency in frequencies.items()]

    def _with_bands(self, branches: Iterator[tuple[str, int]]) -> Iterator[tuple[str, int]]:
        """The branches, with each form's band set by the total count of its stem's forms."""
        graph, counted = self._graph, AutomatonBuilder[int](max)
        words = counted.of((word, counted.node(count)) for word, count in self._counts.items())

        @cache
        def uses(forms: int, seen: int) -> int:
            (form, edges), (count, seen_edges) = graph.nodes[forms], counted.nodes[seen]
            targets = dict(edges)
            later = sum([uses(targets[letter], target) for letter, target in seen_edges if letter in targets])
            return later + (count if count and form and form.status else 0)

        @cache
        def band_setter(band: int) -> Callable[[int], int]:
            return graph.mapper(graph, lambda form, _: form._replace(band=band))

        for head, node in branches:
            count = uses(node, seen) if (seen := counted.after(words, head)) else 0
            yield head, band_setter(_band(min(count, 3 + _TOP_BAND_FREQUENCY * self._total)))(node) if count else node

    def _frequencies(self, groups: AutomatonBuilder[_Group], root: int) -> dict[_Group, float]:
        """The Good-Turing estimate of the frequency of one unseen form of each group."""
        sizes = groups.value_counts(root)
        once = Counter(groups.value(root, word) for word, count in self._counts.items() if count == 1)
        pool_sizes, pool_once = Counter[tuple[int, bool]](), Counter[tuple[int, bool]]()
        for group, size in sizes.items():
            pool_sizes[group.band, group.is_name] += size
            pool_once[group.band, group.is_name] += once[group]
        frequencies = {}
        for group, size in sorted(sizes.items()):
            # A stem seen once was unseen until then, so unseen stems take their estimate from band 1.
            singletons = pool_once[max(group.band, 1), group.is_name] + 0.5
            mean = min(singletons / pool_sizes[group.band, group.is_name], 0.5)
            count = mean if not group.band else (once[group] + _SMOOTHING) / (size + _SMOOTHING / mean)
            count *= 0.3 if group.band == 1 else 1
            if group.band > _OWN_BAND:
                count = _count_of(group.band - _OWN_BAND)
            frequencies[group] = max(count / self._total, _RAREST)
        return frequencies

    def _word(self, group: _Group, frequency: float) -> Word:
        is_name = group.is_name and not self._settings.get("capital_nouns")
        flags = _FLAGS.get(group.status, 0) | Flag.DOUBTFUL * is_name
        return Word(group.token, frequency, NAME_CAPITAL if group.is_name else WORD_CAPITAL, flags | Flag.RARE)

    def _part_tables(self) -> Tables:
        """The automaton of compound parts. P(modifier) is the share of known compounds that begin with it."""
        if not self._has_compounds:
            return {}
        uses = Counter(
            word[:cut]
            for word in self._stems.union(self._counts)
            for cut in self._cuts(word, Role.BEGINS)
            if len(word) - cut > _SHORTEST_PART and self._has_role(word[cut:], Role.ENDS)
        )
        parts = AutomatonBuilder[tuple[int, int]](lambda one, other: (one[0] | other[0], max(one[1], other[1])))
        root = self._graph.mapper(parts, lambda form, _: (form.roles, 0) if form.roles else None, self._letters)
        used = parts.of((modifier, parts.node((0, _band(count)))) for modifier, count in uses.items())
        whole = parts.at_least(parts.union([root(self._root), used]), _SHORTEST_PART)
        if whole == EMPTY:
            return {}
        values, entries = sorted(parts.value_counts(whole)), []
        for roles, band in values:
            count = _count_of(band) if band else _UNSEEN_MODIFIER_COUNT
            prior = math.log10(count / max(uses.total(), _MIN_COMPOUNDS)) - _JOINING_COST
            entries.append(EntryFields(0, prior, 0, flags=roles))
        tables = parts.tables(whole, values, free_accents=True) | {"entries": packed_entries(entries)}
        return {f"parts.{name}": table for name, table in tables.items()}

    def _cuts(self, word: str, role: int) -> Iterator[int]:
        """The lengths of the prefixes of `word` that can have this role in a compound."""
        node = self._root
        for cut, letter in enumerate(word[:-_SHORTEST_PART], 1):
            if not (node := self._graph.after(node, letter)):
                return
            if cut >= _SHORTEST_PART and (form := self._graph.nodes[node][0]) and form.roles & role:
                yield cut

    def _has_role(self, part: str, role: int) -> bool:
        form = self._graph.value(self._root, part)
        return bool(form and form.roles & role)


def _band(count: float) -> int:
    return 1 + round(_BANDS_PER_TENFOLD * math.log10(count))


def _count_of(band: int) -> float:
    return 10 ** ((band - 1) / _BANDS_PER_TENFOLD)
