"""Running text drawn from scattered places in a file, and the way from its edits back to those places.

No format is ever parsed and written anew. An edit becomes splices of the source, and the rest stays byte for byte.
"""

from bisect import bisect_left, bisect_right
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from functools import cached_property
from operator import attrgetter
from typing import ClassVar, NamedTuple

from spellchan.correction.results import Edit
from spellchan.documents.constraints import ALONE, Constraint, Surroundings
from spellchan.documents.offset_map import Fragment, OffsetMap
from spellchan.errors import InputError
from spellchan.text.code import code_spans
from spellchan.text.splicing import Splice
from spellchan.text.styling import shared_start

MarkupSpan = tuple[int, int, Callable[[int, int], object]]  # a stretch of markup, and what a reader does with it


class BadRecord(InputError):
    """A fault at `offset` in a block; whoever knows where the block lies adds the file and the line."""

    def __init__(self, cause: str, offset: int) -> None:
        super().__init__(cause, offset)
        self.cause, self.offset = cause, offset


class FollowUp(NamedTuple):
    """A splice that keeps the file true to an edit. `cause` is an offset of the source within that edit."""

    cause: int
    splice: Splice


class PlacedEdit(NamedTuple):
    """An edit of a passage's text, where in the source it starts, and the splices that carry it out.

    One with an `obstacle` would break the document, and must be left unmade.
    """

    edit: Edit
    position: int
    splices: list[Splice]
    follow_ups: list[Splice]
    obstacle: str = ""


@dataclass(eq=False, repr=False)
class Passage(OffsetMap):
    """`notes` tell the user what of the source is not read, though they may expect it to be."""

    has_layout: ClassVar[bool] = False

    confidences: list[tuple[int, int, float]] = field(default_factory=list)
    protected: list[tuple[int, int]] = field(default_factory=list)  # context, but no prose
    languages: list[tuple[int, int, str]] = field(default_factory=list)  # where the markup names one
    silenced: list[tuple[int, int]] = field(default_factory=list)  # by a directive
    words: tuple[str, ...] = ()  # that a directive allows
    notes: list[str] = field(default_factory=list)
    constraints: list[Constraint] = field(default_factory=list)

    @classmethod
    def of(cls, fragment: Fragment) -> "Passage":
        passage = cls()
        passage.add(fragment)
        return passage

    def not_prose(self, language: str) -> list[tuple[int, int]]:
        """The spans that a corrector of this language has to leave alone."""
        return self.protected + [(start, end) for start, end, code in self.languages if code != language]

    def prose(self, language: str, instead: str = " ") -> str:
        """The text, with `instead` for each stretch that is code, silenced or in another language."""
        text, done = self.text, 0
        pieces: list[str] = []
        for start, end in sorted([*self.not_prose(language), *self.silenced, *code_spans(text)]):
            pieces += (text[done:start], instead) if start >= done else ()
            done = max(done, end)
        return "".join(pieces) + text[done:]

    def add(self, fragment: Fragment, confidence: float | None = None) -> tuple[int, int]:
        """Returns the fragment's span in the passage's text."""
        span = self.add_fragment(fragment)
        if confidence is not None:
            self.confidences.append((*span, confidence))
        return span

    def carry_out(self, edits: Iterable[Edit], surroundings: Surroundings = ALONE) -> list[PlacedEdit]:
        """Place those of `edits` that the format can hold. No two of all the splices overlap."""
        for fragment in self._fragments:
            fragment.changes, fragment.is_joined = [], False
        placed = [PlacedEdit(edit, splices[0].start, splices, []) for edit in edits if (splices := self._place(edit))]
        if placed and (follow_ups := list(self._follow_ups())):
            _share_out(follow_ups, placed)
        return self._constrained(placed, surroundings)

    def preview(self, edit: Edit, surroundings: Surroundings = ALONE) -> PlacedEdit | None:
        """This edit alone, but for a layout's follow-ups. Its time does not grow with the passage."""
        splices = [fragment.splice(*change) for fragment, change in self._changes(edit)]
        held = [splice for splice in splices if splice]
        if not held or len(held) < len(splices):
            return None
        return self._constrained([PlacedEdit(edit, held[0].start, held, [])], surroundings)[0]

    def _constrained(self, placed: list[PlacedEdit], surroundings: Surroundings) -> list[PlacedEdit]:
        """Give each edit its obstacle, and the first that is made within each constraint all of its follow-ups."""
        made: dict[Constraint, tuple[PlacedEdit, list[Splice]]] = {}
        for index, one in enumerate(placed if self.constraints else ()):
            met = [
                (each, made.get(each, (one, []))) for each in self._constraints_on(one.position, one.splices[-1].end)
            ]
            obstacles = (each.obstacle(one.splices, earlier, surroundings) for each, (_, earlier) in met)
            if obstacle := next(filter(None, obstacles), ""):
                placed[index] = one._replace(obstacle=obstacle)
                continue
            for constraint, state in met:
                made.setdefault(constraint, state)[1].extend(one.splices)
        for constraint, (first, splices) in made.items():
            first.follow_ups.extend(constraint.follow_ups(splices))
        return placed

    def _constraints_on(self, start: int, end: int) -> Iterator[Constraint]:
        for row in self._constraints_by_class:
            index = bisect_left(row, start, key=attrgetter("end"))
            while index < len(row) and row[index].start <= end:
                yield row[index]
                index += 1

    @cached_property
    def _constraints_by_class(self) -> list[list[Constraint]]:
        rows: dict[type, list[Constraint]] = {}
        for constraint in sorted(self.constraints, key=attrgetter("start")):
            rows.setdefault(type(constraint), []).append(constraint)
        return list(rows.values())

    def _follow_ups(self) -> Iterable[FollowUp]:
        """Called once the fragments have their changes. A follow-up that covers whole fragments replaces their changes."""
        return ()

    def _place(self, edit: Edit) -> list[Splice]:
        changes = self._changes(edit)
        if not all(fragment.accepts(change) for fragment, change in changes):
            return []
        for fragment, change in changes:
            fragment.changes.append(change)
        return [splice for fragment, change in changes if (splice := fragment.splice(*change))]

    def _changes(self, edit: Edit) -> list[tuple[Fragment, Splice]]:
        changes = list(self._fragment_changes(edit.start, edit.end, edit.replacement))
        if [change.end - change.start for _, change in changes] == [len(edit.original)]:
            return changes
        return [] if edit.kind in ("merge", "split") else self._within_one_fragment(edit)

    def _within_one_fragment(self, edit: Edit) -> list[tuple[Fragment, Splice]]:
        """Markup may divide a word. Its letters can change only where that moves none of them across the markup."""
        old, new = edit.original, edit.replacement
        head = shared_start(old, new)
        tail = shared_start(old[head:][::-1], new[head:][::-1])
        start, end = edit.start + head, edit.end - tail
        if edit.kind == "doubled" and old[head:].startswith(("\r", "\n")):
            start = end - len(old[head:].lstrip())  # markup keeps the line from going with its word
        index = bisect_right(self._starts, start) - 1
        fragment, offset = self._fragments[index], self._starts[index]
        change = Splice(start - offset, end - offset, new[head : len(new) - tail])
        return [(fragment, change)] if change.end <= len(fragment.text) else []

    def _fragment_changes(self, start: int, end: int, text: str) -> Iterator[tuple[Fragment, Splice]]:
        """The first fragment that the span touches gets the new text, and the others lose what it covers."""
        for index in range(bisect_right(self._starts, start) - 1, len(self._fragments)):
            fragment, fragment_start = self._fragments[index], self._starts[index]
            if fragment_start >= end:
                return
            first, last = max(start - fragment_start, 0), min(end - fragment_start, len(fragment.text))
            if first < last:
                yield fragment, Splice(first, last, text)
                text = ""


def _share_out(follow_ups: list[FollowUp], placed: list[PlacedEdit]) -> None:
    """Give each edit its follow-ups, and take away the splices that those stand for."""
    positions = [one.position for one in placed]
    follow_ups.sort(key=lambda follow_up: follow_up.splice)
    for cause, splice in follow_ups:
        placed[max(bisect_right(positions, cause) - 1, 0)].follow_ups.append(splice)
    starts = [splice.start for _, splice in follow_ups]

    def is_taken_in(splice: Splice) -> bool:
        index = bisect_right(starts, splice.start) - 1
        return index >= 0 and splice.end <= follow_ups[index].splice.end

    for one in placed:
        one.splices[:] = [splice for splice in one.splices if not is_taken_in(splice)]


class Format:
    """From a file's text to its passages. A format holds no state, so workers can be handed blocks."""

    name: str
    is_markup = False
    has_comments = True

    def cut(self, buffer: str) -> int | None:
        """Where the first block that can be cleaned by itself ends, or None if more has to be read."""
        return None

    def passages(self, block: str, first: bool) -> Iterator[Passage]:
        """The running text of a block. `first` says that the block opens the file."""
        raise NotImplementedError

    def declared_encoding(self, text: str) -> str | None:
        """The legacy encoding that a file says it is in."""
        return None

    def checked(self, pieces: Iterable[str], name: str) -> Iterable[str]:
        """Pass a whole file's text through, raising InputError if the format forbids it."""
        return pieces
