"""A dictionary's forms, graded by a corpus, as the automata of a model: its rare forms, and the parts of compounds.

No corpus has most forms. Such a form is known to the language model by its last letters, and is as frequent as the
forms like it that the corpus has only once: those of the same ending, whose stems are about as common.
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
from spellchan.lexicon.packing import Entry, packed_entries
from spellchan.lexicon.tables import Tables
from spellchan.text.accents import without_accents
from spellchan.training.lexicon.hunspell import Dictionary
from spellchan.training.lexicon.paradigms import Form, Paradigms, Standing
from spellchan.training.lexicon.suffix_classes import LONGEST_ENDING, WordClasses
from spellchan.training.lexicon.word import Word

NAME_CAPITAL, WORD_CAPITAL = 0.95, 0.03

_GRADES_PER_TENFOLD = 1.5
_COMMONEST_GRADED = 1e-4
_OWN_GRADE = 100  # and those above: a form's own frequency, where the lexicon has no room for it
_POOLING = 3  # sightings that the mean of a grade counts for beside those of one ending
_RAREST = 1e-10
_SHORTEST_PART = 3
_JOINING_COST = 0.3  # log10: a word ends unlisted compounds about half as often as it stands alone
_FLAGS: dict[int, int] = {Standing.WORD: Flag.SUGGESTED, Standing.BLOCKED: Flag.BLOCKED}
_UNSEEN_FRONT, _LEAST_COMPOUNDS = 0.3, 30_000


class _Kind(NamedTuple):
    token: str
    grade: int
    is_name: bool
    standing: int


class Stock:
    def __init__(
        self, dictionary: Dictionary, counts: Mapping[str, int], settings: Mapping[str, Any], fold: Callable[[str], str]
    ) -> None:
        self._path, self._counts, self._total = dictionary.path, counts, sum(counts.values())
        self._letters, self._settings = settings["letters"] + "'", settings
        self._graph = AutomatonBuilder(Form.merged)
        self._stems = {fold(word.stem) for word in dictionary.stems}
        self._root = self._graph.of(self._graded(Paradigms(dictionary, self._graph, fold).branches()))
        self._has_compounds = any(form.roles for form, _ in self._graph.nodes if form)

    def form(self, word: str) -> Form | None:
        form = self._graph.value(self._root, word)
        return form if form and form.standing else None

    def accent_twins(self, word: str) -> list[str]:
        """The other words that are the same but for accents."""
        twins = self._graph.accent_variants(self._root, without_accents(word))
        return [twin for twin, form in twins if twin != word and form.standing]

    def is_compound(self, word: str, role: int = Role.BEGINS) -> bool:
        return self._has_compounds and any(
            self._has_role(word[cut:], Role.ENDS) or self.is_compound(word[cut:], Role.CONTINUES)
            for cut in self._cuts(word, role)
        )

    def tables(self, classes: WordClasses, left_out: Mapping[str, int]) -> tuple[Tables, list[Word]]:
        """The automata, and the entries of the rare forms. `left_out` are counted words that no lexicon will have."""
        graph, kinds = self._graph, AutomatonBuilder[_Kind](max)
        own = ((word, graph.node(Form(grade=_OWN_GRADE + _grade(count)))) for word, count in left_out.items())

        def kind_of(form: Form, ending: str) -> _Kind | None:
            token = classes.of(ending, form.is_name)
            return _Kind(token, form.grade, form.is_name, form.standing) if form.standing else None

        root = graph.mapper(kinds, kind_of, self._letters, LONGEST_ENDING)(graph.union([self._root, graph.of(own)]))
        if root == EMPTY:
            raise InputError(f"{self._path} has no word in the corpus's letters; is it for this language?")
        frequencies = self._frequencies(kinds, root)
        try:
            forms = kinds.tables(root, list(frequencies), free_accents=True)
            tables = {**{f"forms.{name}": table for name, table in forms.items()}, **self._part_tables()}
        except ValueError as error:
            raise InputError(f"{self._path} is too large: {error}") from None
        return tables, [self._word(kind, frequency) for kind, frequency in frequencies.items()]

    def _graded(self, branches: Iterator[tuple[str, int]]) -> Iterator[tuple[str, int]]:
        """Each with the grade of all its forms together."""
        graph, counted = self._graph, AutomatonBuilder[int](max)
        words = counted.of((word, counted.node(count)) for word, count in self._counts.items())

        @cache
        def uses(forms: int, seen: int) -> int:
            (form, edges), (count, seen_edges) = graph.nodes[forms], counted.nodes[seen]
            targets = dict(edges)
            later = sum([uses(targets[letter], target) for letter, target in seen_edges if letter in targets])
            return later + (count if count and form and form.standing else 0)

        @cache
        def grader(grade: int) -> Callable[[int], int]:
            return graph.mapper(graph, lambda form, _: form._replace(grade=grade))

        for head, node in branches:
            count = uses(node, seen) if (seen := counted.after(words, head)) else 0
            yield head, grader(_grade(min(count, 3 + _COMMONEST_GRADED * self._total)))(node) if count else node

    def _frequencies(self, kinds: AutomatonBuilder[_Kind], root: int) -> dict[_Kind, float]:
        """By Good and Turing: the unseen forms of a kind are together as frequent as those that were seen once."""
        sizes = kinds.value_counts(root)
        once = Counter(kinds.value(root, word) for word, count in self._counts.items() if count == 1)
        pool_sizes, pool_once = Counter[tuple[int, bool]](), Counter[tuple[int, bool]]()
        for kind, size in sizes.items():
            pool_sizes[kind.grade, kind.is_name] += size
            pool_once[kind.grade, kind.is_name] += once[kind]
        frequencies = {}
        for kind, size in sorted(sizes.items()):
            # A stem with one sighting had none before it, so the unseen stems' share is that of the next grade.
            sightings = pool_once[max(kind.grade, 1), kind.is_name] + 0.5
            mean = min(sightings / pool_sizes[kind.grade, kind.is_name], 0.5)
            count = mean if not kind.grade else (once[kind] + _POOLING) / (size + _POOLING / mean)
            count *= 0.3 if kind.grade == 1 else 1
            if kind.grade > _OWN_GRADE:
                count = _count_of(kind.grade - _OWN_GRADE)
            frequencies[kind] = max(count / self._total, _RAREST)
        return frequencies

    def _word(self, kind: _Kind, frequency: float) -> Word:
        is_name = kind.is_name and not self._settings.get("capital_nouns")
        flags = _FLAGS.get(kind.standing, 0) | Flag.DOUBTFUL * is_name
        return Word(kind.token, frequency, NAME_CAPITAL if kind.is_name else WORD_CAPITAL, flags | Flag.RARE)

    def _part_tables(self) -> Tables:
        """A front is as likely as the share of known compounds that it begins."""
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
        used = parts.of((front, parts.node((0, _grade(count)))) for front, count in uses.items())
        whole = parts.at_least(parts.union([root(self._root), used]), _SHORTEST_PART)
        if whole == EMPTY:
            return {}
        values, entries = sorted(parts.value_counts(whole)), []
        for roles, grade in values:
            count = _count_of(grade) if grade else _UNSEEN_FRONT
            prior = math.log10(count / max(uses.total(), _LEAST_COMPOUNDS)) - _JOINING_COST
            entries.append(Entry(0, prior, 0, flags=roles))
        tables = parts.tables(whole, values, free_accents=True) | {"entries": packed_entries(entries)}
        return {f"parts.{name}": table for name, table in tables.items()}

    def _cuts(self, word: str, role: int) -> Iterator[int]:
        node = self._root
        for cut, letter in enumerate(word[:-_SHORTEST_PART], 1):
            if not (node := self._graph.after(node, letter)):
                return
            if cut >= _SHORTEST_PART and (form := self._graph.nodes[node][0]) and form.roles & role:
                yield cut

    def _has_role(self, part: str, role: int) -> bool:
        form = self._graph.value(self._root, part)
        return bool(form and form.roles & role)


def _grade(count: float) -> int:
    return 1 + round(_GRADES_PER_TENFOLD * math.log10(count))


def _count_of(grade: int) -> float:
    return 10 ** ((grade - 1) / _GRADES_PER_TENFOLD)
