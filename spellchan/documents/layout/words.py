"""The passage of a page whose words are elements with boxes, as in hOCR, ALTO and PAGE.

No word may move to another line, and no element may be left empty. So words that an edit joins become one element,
and a word that an edit removes goes with its element. Each format says how a changed word's element is rewritten.
"""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import ClassVar, NamedTuple

from spellchan.correction.results import Edit
from spellchan.documents.constraints import ALONE, Surroundings
from spellchan.documents.layout.xml_tree import Element
from spellchan.documents.offset_map import Fragment
from spellchan.documents.passages import FollowUp, Passage, PlacedEdit
from spellchan.text.hyphens import HYPHENS, LINE_BREAK, with_breaks
from spellchan.text.splicing import Splice

_LINE_BREAK = re.compile(r"([-\xad]?\n)")
_BLOCK_OPENING = re.compile(r"(?:\A|\n\n)([^\W\d_]\S*)")
_BROKEN_BLOCK = re.compile(rf"\w[{HYPHENS}](?:\n\n|\Z)")


class Box(NamedTuple):
    left: float
    top: float
    right: float
    bottom: float

    @classmethod
    def around(cls, boxes: Iterable["Box | None"]) -> "Box | None":
        if not (known := [box for box in boxes if box]):
            return None
        lefts, tops, rights, bottoms = zip(*known, strict=True)
        return cls(min(lefts), min(tops), max(rights), max(bottoms))


def coordinate(value: float) -> str:
    return f"{value:.6f}".rstrip("0").removesuffix(".")


@dataclass(eq=False)
class LayoutWord:
    """`element` is None for a word that is bare text in its line. `outcome` is set once the edits are placed."""

    element: Element | None
    fragments: list[Fragment]
    outcome: str = ""  # its text in the end; empty if it goes
    is_needed: bool = False  # something else refers to it or tags it, so its element may not go

    @property
    def start(self) -> int:
        return self.element.tag.start if self.element else self.fragments[0].start

    @property
    def end(self) -> int:
        return self.element.markup_end if self.element else self.fragments[-1].end

    @property
    def text(self) -> str:
        return "".join(fragment.text for fragment in self.fragments)

    @property
    def cause(self) -> int | None:
        """Where its first change is, if it has any."""
        return next(
            (fragment.offset(fragment.changes[0].start) for fragment in self.fragments if fragment.changes), None
        )


@dataclass
class LayoutPassage(Passage):
    has_layout: ClassVar[bool] = True
    filler: ClassVar[re.Pattern[str]] = re.compile(r"\s*")  # what stands between two words, and goes with one of them

    source: str = ""
    referred_to: frozenset[str] = frozenset()  # ids
    lines: list[list[LayoutWord]] = field(default_factory=lambda: [[]])
    _needed: set[Fragment] = field(default_factory=set)

    def add_word(
        self, word: LayoutWord, language: str, confidence: float | None = None, stays: bool = False
    ) -> tuple[int, int]:
        spans = [self.add(fragment, confidence) for fragment in word.fragments]
        if self._pieces[-1].endswith("\xad"):  # how these formats end a line in mid-word
            self._pieces[-1] = self._pieces[-1][:-1] + "-"
        span = spans[0][0], spans[-1][1]
        self.lines[-1].append(word)
        self._needed.update(word.fragments if word.is_needed else ())
        if language:
            self.languages.append((*span, language))
        if stays:
            self.protected.append(span)
        return span

    def add_hyphen(self) -> None:
        """End the last word with a hyphen that its own text lacks."""
        if self._pieces and not self._pieces[-1].endswith(tuple(HYPHENS)):
            self._pieces.append("-")
            self._length += 1

    def end_line(self, gap: str = "\n") -> None:
        self.separate(gap)
        if self.lines[-1]:
            self.lines.append([])

    def finished(self, first: bool) -> "LayoutPassage":
        """Blocks need not be stored in reading order, so any that opens in small letters may end a broken word."""
        text = self.text
        if not first or _BROKEN_BLOCK.search(text):
            self.protected += [found.span(1) for found in _BLOCK_OPENING.finditer(text) if found[1][0].islower()]
        return self

    def carry_out(self, edits: Iterable[Edit], surroundings: Surroundings = ALONE) -> list[PlacedEdit]:
        return super().carry_out(map(_on_its_lines, edits), surroundings)

    def _keeper(self, group: list[LayoutWord]) -> LayoutWord:
        """Which of the words that become one keeps its element."""
        return group[0]

    def _rewrite(self, keeper: LayoutWord, group: list[LayoutWord]) -> Iterable[Splice]:
        """Make the element of a changed word agree with its `outcome`. Several words in `group` have become one."""
        if len(group) > 1:
            for index, fragment in enumerate(keeper.fragments):
                yield from fragment.replaced("" if index else keeper.outcome)

    def _follow_ups(self) -> Iterator[FollowUp]:
        for line in self.lines:
            gone: dict[LayoutWord, int] = {}
            for group in _groups(line):
                keeper = self._keeper(group)
                for word in group:
                    word.outcome = ""
                keeper.outcome = "".join(fragment.edited_text for word in group for fragment in word.fragments)
                if (cause := group[0].cause) is not None:
                    gone |= {word: cause for word in group if not word.outcome}
                    if keeper.outcome:
                        yield from (FollowUp(cause, splice) for splice in self._rewrite(keeper, group))
            yield from self._removals(line, gone) if gone else ()

    def _removals(self, line: list[LayoutWord], gone: dict[LayoutWord, int]) -> Iterator[FollowUp]:
        """A word takes the filler before it; at the start of a line, that after it."""
        is_leading = True
        for index, word in enumerate(line):
            is_leading &= word in gone
            if word in gone:
                start, end = word.start, word.end
                if not is_leading and self.filler.fullmatch(self.source, line[index - 1].end, start):
                    start = line[index - 1].end
                elif (
                    is_leading
                    and word is not line[-1]
                    and self.filler.fullmatch(self.source, end, line[index + 1].start)
                ):
                    end = line[index + 1].start
                yield FollowUp(gone[word], Splice(start, end, ""))

    def _place(self, edit: Edit) -> list[Splice]:
        if splices := super()._place(edit):
            for piece in _line_pieces(edit):
                for fragment, _ in list(self._fragment_changes(*piece))[1:]:
                    fragment.is_joined = True
        return splices

    def _changes(self, edit: Edit) -> list[tuple[Fragment, Splice]]:
        if "\n" in edit.original and "" in edit.replacement.split("\n"):
            return []  # it might leave a line with no word, which the formats forbid
        changes = [change for piece in _line_pieces(edit) for change in self._fragment_changes(*piece)]
        is_lost = any(fragment in self._needed and not change.text for fragment, change in changes)
        return [] if is_lost else changes


def _on_its_lines(edit: Edit) -> Edit:
    """A word whose hyphen was lost would move up to its first line. Here its halves are mended where they are."""
    if edit.kind != "merge" or not edit.replacement.endswith("\n"):
        return edit
    original = edit.original.rstrip(" ")
    replacement = with_breaks(LINE_BREAK.split(original), edit.replacement.rstrip())
    return replace(edit, end=edit.start + len(original), original=original, replacement=replacement)


def _line_pieces(edit: Edit) -> Iterator[Splice]:
    """The edit's part in each line; none if it would move a line end."""
    old, new, start = _LINE_BREAK.split(edit.original), _LINE_BREAK.split(edit.replacement), edit.start
    for old_piece, new_piece in zip(old, new, strict=True) if old[1::2] == new[1::2] else ():
        if old_piece != new_piece:
            yield Splice(start, start + len(old_piece), new_piece)
        start += len(old_piece)


def _groups(line: Sequence[LayoutWord]) -> list[list[LayoutWord]]:
    groups: list[list[LayoutWord]] = []
    for word in line:
        if groups and word.fragments[0].is_joined:
            groups[-1].append(word)
        else:
            groups.append([word])
    return groups
