"""Build the minimal acyclic automaton that `forms.pyx` searches.

A node stands for a set of words, each with a value: all that can be read from that node on. Equal nodes are created
only once (hash consing), so the automaton is always minimal. A paradigm's endings are therefore one node, whichever
stems precede it, and the work grows with the number of stems, not of forms.
"""

from array import array
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from functools import cache, reduce
from itertools import islice
from typing import Generic, TypeVar

from spellchan.text.accents import without_accents

V = TypeVar("V", bound=Hashable)
W = TypeVar("W", bound=Hashable)
Edges = tuple[tuple[str, int], ...]

EMPTY = 0  # the node of no words
MAX_ALPHABET = 126

_LAST = 0x80
_MAX_EDGES = 1 << 24


class AutomatonBuilder(Generic[V]):
    def __init__(self, merge: Callable[[V, V], V]) -> None:
        """`merge` gives the value of a word that is in two sets."""
        self._merge = merge
        self.nodes: list[tuple[V | None, Edges]] = [(None, ())]  # a node comes after its targets
        self._numbers = {self.nodes[EMPTY]: EMPTY}
        self._unions: dict[tuple[int, ...], int] = {}

    def node(self, value: V | None, edges: Edges = ()) -> int:
        node = (value, edges)
        number = self._numbers.setdefault(node, len(self.nodes))
        if number == len(self.nodes):
            self.nodes.append(node)
        return number

    def of(self, branches: Iterable[tuple[str, int]]) -> int:
        """The node of all words that consist of a branch's prefix, followed by a word of that branch's node."""
        return self._of([branch for branch in branches if branch[1]], 0)

    def union(self, nodes: Iterable[int]) -> int:
        key = tuple(sorted({*nodes} - {EMPTY}))
        if len(key) < 2:
            return key[0] if key else EMPTY
        if key not in self._unions:
            values: list[V] = []
            targets: dict[str, list[int]] = {}
            for value, edges in map(self.nodes.__getitem__, key):
                values += [] if value is None else [value]
                for letter, target in edges:
                    targets.setdefault(letter, []).append(target)
            edges = tuple([(c, n[0] if len(n) == 1 else self.union(n)) for c, n in sorted(targets.items())])
            self._unions[key] = self.node(reduce(self._merge, values) if values else None, edges)
        return self._unions[key]

    def after(self, node: int, text: str) -> int:
        """The node that reading `text` leads to, or EMPTY."""
        for letter in text:
            node = next((target for label, target in self.nodes[node][1] if label == letter), EMPTY)
            if node == EMPTY:
                break
        return node

    def value(self, node: int, word: str) -> V | None:
        return self.nodes[self.after(node, word)][0]

    def accent_variants(self, node: int, plain: str) -> Iterator[tuple[str, V]]:
        """The words that equal `plain` once their accents are removed, with their values."""
        value, edges = self.nodes[node]
        if not plain and value is not None:
            yield "", value
        for letter, target in edges if plain else ():
            if plain.startswith(base := without_accents(letter)):
                yield from ((letter + rest, value) for rest, value in self.accent_variants(target, plain[len(base) :]))

    def mapper(
        self,
        into: "AutomatonBuilder[W]",
        change: Callable[[V, str], W | None],
        letters: Iterable[str] = (),
        reach: int = 0,
    ) -> Callable[[int], int]:
        """A function that copies a node into another builder, with `change(value, suffix)` for each value.

        `suffix` is the word's last `reach` letters. A word is dropped if `change` returns None, or if `letters` are
        given and the word has others.
        """
        allowed = frozenset(letters)

        @cache
        def shortest(node: int) -> int:
            value, edges = self.nodes[node]
            return 0 if value is not None else 1 + min([shortest(target) for _, target in edges], default=reach)

        @cache
        def copy(node: int, tail: str) -> int:
            value, edges = self.nodes[node]
            copies = []
            for letter, target in edges:
                if not allowed or letter in allowed:
                    needed = reach and reach - shortest(target)
                    if new := copy(target, (tail + letter)[-needed:] if needed > 0 else ""):
                        copies.append((letter, new))
            return into.node(None if value is None else change(value, tail), tuple(copies))

        return lambda node: copy(node, "")

    def at_least(self, node: int, length: int) -> int:
        """The node without its words of fewer than `length` letters."""
        edges = self.nodes[node][1]
        longer = ((letter, self.at_least(target, length - 1)) for letter, target in edges)
        return self.node(None, tuple(edge for edge in longer if edge[1])) if length else node

    def value_counts(self, root: int) -> dict[V, int]:
        """How many words have each value."""
        paths, counts = {root: 1}, dict[V, int]()
        for node in range(root, EMPTY, -1):
            if path_count := paths.pop(node, 0):
                value, edges = self.nodes[node]
                if value is not None:
                    counts[value] = counts.get(value, 0) + path_count
                for _, target in edges:
                    paths[target] = paths.get(target, 0) + path_count
        return counts

    def tables(
        self, root: int, values: Sequence[V], families: Iterable[str] = (), *, free_accents: bool = False
    ) -> dict[str, bytes]:
        """Pack the automaton. A word's entry is the index of its value in `values`.

        Each of `families` is a string of letters that are easily confused.
        """
        reached = {root}
        for node in range(root, EMPTY, -1):
            reached.update(target for _, target in self.nodes[node][1] if node in reached)
        letters = ["\0", *sorted({letter for node in reached for letter, _ in self.nodes[node][1]})]
        if not 0 < len(letters) - 1 <= MAX_ALPHABET:
            raise ValueError(f"forms need from 1 to {MAX_ALPHABET} different letters")
        labels = {letter: label for label, letter in enumerate(letters)}
        numbers = {value: number for number, value in enumerate(values, 1)}
        stored, places = array("I", [0]), dict[int, int]()
        for node in sorted(reached):
            (value, edges), places[node] = self.nodes[node], len(stored)
            if len(stored) >= _MAX_EDGES:
                raise ValueError(f"the forms need over {_MAX_EDGES:,} edges")
            stored.extend([] if value is None else [numbers[value] << 8])
            stored.extend([places[target] << 8 | labels[letter] for letter, target in edges])
            stored[-1] |= _LAST
        stored[0] = places[root]
        tables = {"edges": stored.tobytes(), "letters": array("H", map(ord, letters)).tobytes()}
        tables["families"] = _representatives(labels, {letter: min(family) for family in families for letter in family})
        if free_accents:
            tables["plain"] = _representatives(labels, {letter: without_accents(letter) for letter in letters})
        return tables

    def _of(self, branches: list[tuple[str, int]], depth: int) -> int:
        if len(branches) == 1:
            text, node = branches[0]
            for letter in islice(reversed(text), len(text) - depth):
                node = self.node(None, ((letter, node),))
            return node
        groups: dict[str, list[tuple[str, int]]] = {}
        for branch in branches:
            groups.setdefault(branch[0][depth : depth + 1], []).append(branch)
        ended = [node for _, node in groups.pop("", ())]
        longer = self.node(None, tuple([(letter, self._of(groups[letter], depth + 1)) for letter in sorted(groups)]))
        return self.union([longer, *ended]) if ended else longer


def _representatives(labels: dict[str, int], groups: dict[str, str]) -> bytes:
    """For each label, the first one whose letter is in the same group."""
    firsts: dict[str, int] = {}
    representatives = [firsts.setdefault(groups.get(letter, letter), label) for letter, label in labels.items()]
    return bytes(representatives).ljust(MAX_ALPHABET + 2, b"\xff")


def automaton_tables(numbers: dict[str, int], families: Iterable[str]) -> dict[str, bytes]:
    """Pack forms that are listed one by one, each with the number of its entry."""
    graph = AutomatonBuilder[int](max)
    root = graph.of((word, graph.node(number)) for word, number in numbers.items())
    return graph.tables(root, range(max(numbers.values(), default=0) + 1), families)
