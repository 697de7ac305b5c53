"""Passages, the running text of a document, and how their edits are mapped back to its source.

A `Format` turns a file's text into `Passage`s. The corrector edits a passage's text, and `Passage.place_edits` turns
each edit into splices (start, end, new text) of the source. No format is parsed and serialised again, so everything
outside the splices stays byte for byte.
"""

from bisect import bisect_left, bisect_right
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from operator import attrgetter
from typing import ClassVar, NamedTuple

from spellchan.correction.results import Edit
from spellchan.documents.constraints import STANDALONE, Constraint, Surroundings
from spellchan.documents.offset_map import Fragment, OffsetMap
from spellchan.documents.pages import Page, WordPlace
from spellchan.documents.quotations import block_quotations
from spellchan.errors import InputError
from spellchan.text.code import code_spans
from spellchan.text.splicing import Splice
from spellchan.text.styling import shared_start

Place = dict[str, int | str]  # such as a page and a line on it
MarkupSpan = tuple[int, int, Callable[[int, int], object]]  # (start, end, the action that adds it to a passage)

_IN_CODE = "it is in the code, and may be used elsewhere"


class BadRecord(InputError):
    """A malformed record at `offset` in a block. The caller adds the file's name and the line."""

    def __init__(self, cause: str, offset: int) -> None:
        super().__init__(cause, offset)
        self.cause, self.offset = cause, offset


class FollowUp(NamedTuple):
    """A further splice that an edit makes necessary, such as a new bounding box.

    `cause` is an offset of the source within that edit.
    """

    cause: int
    splice: Splice


class PlacedEdit(NamedTuple):
    """An edit of a passage's text, with its `position` in the source and the splices that make it there.

    If `obstacle` is not empty, it says how the edit would break the document, and the edit must be left unmade.
    """

    edit: Edit
    position: int
    splices: list[Splice]
    follow_ups: list[Splice]
    obstacle: str = ""


@dataclass(eq=False, repr=False)
class Passage(OffsetMap):
    """Running text, with the map to its source. Spans are offsets of the text, except those of `constraints`."""

    has_layout: ClassVar[bool] = False  # its words have bounding boxes, as in hOCR

    confidences: list[tuple[int, int, float]] = field(default_factory=list)  # the OCR engine's, for each word
    protected: list[tuple[int, int]] = field(default_factory=list)  # code and symbols: context, never edited
    languages: list[tuple[int, int, str]] = field(default_factory=list)  # (start, end, code), as the markup says
    silenced: list[tuple[int, int]] = field(default_factory=list)  # by `spellchan: off` or `ignore-line`
    words: tuple[str, ...] = ()  # allowed by `spellchan: words`
    notes: list[str] = field(default_factory=list)  # for the user, on text that was not read
    constraints: list[Constraint] = field(default_factory=list)
    identifiers: list[tuple[int, int]] = field(default_factory=list)  # the protected spans that are a program's code
    source: str = ""  # if the format keeps it

    @classmethod
    def of(cls, fragment: Fragment) -> "Passage":
        passage = cls()
        passage.add(fragment)
        return passage

    def not_prose(self, language: str) -> list[tuple[int, int]]:
        """The spans that a corrector of this language has to leave alone."""
        return self.protected + [(start, end) for start, end, code in self.languages if code != language]

    def prose(self, language: str, placeholder: str = " ") -> str:
        """The text, with `placeholder` for each span that is code, silenced or in another language."""
        text, done = self.text, 0
        pieces: list[str] = []
        for start, end in sorted([*self.not_prose(language), *self.silenced, *code_spans(text)]):
            pieces += (text[done:start], placeholder) if start >= done else ()
            done = max(done, end)
        return "".join(pieces) + text[done:]

    def add(self, fragment: Fragment, confidence: float | None = None) -> tuple[int, int]:
        """Returns the fragment's span in the passage's text."""
        span = self.add_fragment(fragment)
        if confidence is not None:
            self.confidences.append((*span, confidence))
        return span

    def word_place(self, start: int, end: int, page: Page) -> WordPlace | None:
        """Where the words in this span of the source stand on their page, if the format tells."""
        return None

    def reading_order(self) -> list[tuple[int, int]]:
        """Spans that cover the text's words, in the order in which a person would read them."""
        return [(0, self._length)]

    def place_edits(self, edits: Iterable[Edit], surroundings: Surroundings = STANDALONE) -> list[PlacedEdit]:
        """Map the edits to the source, and leave out those that the format cannot hold. No two splices overlap."""
        for fragment in self._fragments:
            fragment.changes, fragment.is_joined = [], False
        edits = (edit for edit in edits if edit.kind != "variant" or not self._is_quoted(edit.start))
        placed = [PlacedEdit(edit, splices[0].start, splices, []) for edit in edits if (splices := self._place(edit))]
        if placed and (follow_ups := list(self._follow_ups())):
            _assign_follow_ups(follow_ups, placed)
        return self._constrained(placed, surroundings)

    def preview(self, edit: Edit, surroundings: Surroundings = STANDALONE) -> PlacedEdit | None:
        """Map one edit as if it were the only one, in a time that does not grow with the passage.

        The follow-ups of an OCR layout are left out. None if the format cannot hold the edit.
        """
        splices = [fragment.splice(*change) for fragment, change in self._changes(edit)]
        writable = [splice for splice in splices if splice]
        if not writable or len(writable) < len(splices):
            return None
        return self._constrained([PlacedEdit(edit, writable[0].start, writable, [])], surroundings)[0]

    def _is_quoted(self, offset: int) -> bool:
        """Whether the markup sets it off as a quotation."""
        position = self.source_offset(offset)
        index = bisect_right(self._quotations, (position, len(self.source))) - 1
        return index >= 0 and position < self._quotations[index][1]

    @cached_property
    def _quotations(self) -> list[tuple[int, int]]:
        return list(block_quotations(self.source))

    def _constrained(self, placed: list[PlacedEdit], surroundings: Surroundings) -> list[PlacedEdit]:
        """Check each edit against its constraints. A constraint's follow-ups all go to the first edit made in it."""
        if self.identifiers:
            placed = [one._replace(obstacle=_IN_CODE) if one.edit.kind == "identifier" else one for one in placed]
        made: dict[Constraint, tuple[PlacedEdit, list[Splice]]] = {}
        for index, one in enumerate(placed if self.constraints else ()):
            applying = [
                (each, made.get(each, (one, []))) for each in self._constraints_on(one.position, one.splices[-1].end)
            ]
            obstacles = (each.obstacle(one.splices, earlier, surroundings) for each, (_, earlier) in applying)
            if obstacle := next(filter(None, obstacles), ""):
                placed[index] = one._replace(obstacle=obstacle)
                continue
            for constraint, state in applying:
                made.setdefault(constraint, state)[1].extend(one.splices)
        for constraint, (first, splices) in made.items():
            first.follow_ups.extend(constraint.follow_ups(splices))
        return placed

    def _constraints_on(self, start: int, end: int) -> Iterator[Constraint]:
        for group in self._constraints_by_class:
            index = bisect_left(group, start, key=attrgetter("end"))
            while index < len(group) and group[index].start <= end:
                yield group[index]
                index += 1

    @cached_property
    def _constraints_by_class(self) -> list[list[Constraint]]:
        groups: dict[type, list[Constraint]] = {}
        for constraint in sorted(self.constraints, key=attrgetter("start")):
            groups.setdefault(type(constraint), []).append(constraint)
        return list(groups.values())

    def _follow_ups(self) -> Iterable[FollowUp]:
        """Called once the fragments have their changes. A follow-up replaces the changes that it covers."""
        return ()

    def _place(self, edit: Edit) -> list[Splice]:
        changes = self._changes(edit)
        if not all(fragment.accepts(change) for fragment, change in changes):
            return []
        for fragment, change in changes:
            fragment.changes.append(change)
        return [splice for fragment, change in changes if (splice := fragment.splice(*change))]

    def _changes(self, edit: Edit) -> list[tuple[Fragment, Splice]]:
        """The edit as splices of the fragments' texts. Empty if it would move letters across markup."""
        changes = list(self._fragment_changes(edit.start, edit.end, edit.replacement))
        if [change.end - change.start for _, change in changes] == [len(edit.original)]:
            return changes
        return [] if edit.kind in ("merge", "split") else self._within_one_fragment(edit)

    def _within_one_fragment(self, edit: Edit) -> list[tuple[Fragment, Splice]]:
        """For a word that markup divides, as in `**S**imple`: all that changes must lie within one fragment."""
        changes = self.spread(whole := changed_part(edit))
        return changes if [end - start for _, (start, end, _) in changes] == [whole.end - whole.start] else []

    def spread(self, change: Splice) -> list[tuple[Fragment, Splice]]:
        """A change of the text as changes of the fragments that it touches. An insertion goes into the later one."""
        if change.start < change.end:
            return list(self._fragment_changes(*change))
        index = bisect_right(self._starts, change.start) - 1
        fragment, offset = self._fragments[index], change.start - self._starts[index]
        return [(fragment, Splice(offset, offset, change.text))] if offset <= len(fragment.text) else []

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


def changed_part(edit: Edit) -> Splice:
    """Without the start and the end that its two sides share."""
    old, new = edit.original, edit.replacement
    head = shared_start(old, new)
    tail = shared_start(old[head:][::-1], new[head:][::-1])
    start, end = edit.start + head, edit.end - tail
    if edit.kind == "doubled" and old[head:].startswith(("\r", "\n")):
        start = end - len(old[head:].lstrip())  # remove the word, but not the line end before the markup
    return Splice(start, end, new[head : len(new) - tail])


def _assign_follow_ups(follow_ups: list[FollowUp], placed: list[PlacedEdit]) -> None:
    """Give each follow-up to the edit that caused it, and drop the edits' own splices that a follow-up covers."""
    positions = [one.position for one in placed]
    follow_ups.sort(key=lambda follow_up: follow_up.splice)
    for cause, splice in follow_ups:
        placed[max(bisect_right(positions, cause) - 1, 0)].follow_ups.append(splice)
    starts = [splice.start for _, splice in follow_ups]

    def is_covered(splice: Splice) -> bool:
        index = bisect_right(starts, splice.start) - 1
        return index >= 0 and splice.end <= follow_ups[index].splice.end

    for one in placed:
        one.splices[:] = [splice for splice in one.splices if not is_covered(splice)]


class Format:
    """Turns a file's text into passages. A format holds no state, so any worker can take any block of a file."""

    name: str
    is_markup = False
    has_comments = True
    has_layout = False  # its passages do
    has_far_markup = False  # a part of a document cannot be parsed without the rest
    is_extracted = False  # the text is drawn from a binary file, so its lines and offsets mean nothing to a user
    has_records = False  # each passage is a text of its own, as a row of a table is

    def cut(self, buffer: str) -> int | None:
        """Where the first block of `buffer` ends, or None if more has to be read. Blocks are corrected separately."""
        return None

    def passages(self, block: str, first: bool) -> Iterator[Passage]:
        """The running text of a block. `first` says that it is the file's first block."""
        raise NotImplementedError

    def pages(self, block: str, first: bool) -> Iterable[Page]:
        """The pages that start in a block."""
        return ()

    def places(self, text: str, offsets: Sequence[int]) -> list[Place]:
        """For offsets of a whole text, in order: what the format itself calls their places."""
        return [{} for _ in offsets]

    def with_code(self) -> "Format":
        """The same format, reading the comments of the code in it too."""
        return self

    def processing_step(self, first_block: str) -> Splice | None:
        """The addition that records in the file that spellchan has corrected it, if the format has a place for that."""
        return None

    def declared_encoding(self, text: str) -> str | None:
        """The legacy encoding that a file declares, if any."""
        return None

    def validated(self, pieces: Iterable[str], name: str) -> Iterable[str]:
        """Pass a whole file's text through, and raise InputError if it is malformed or unsafe."""
        return pieces
