"""The passage of a scanned page whose words are XML elements with bounding boxes, as in hOCR, ALTO and PAGE.

No word may move to another line, and no element may be left empty. So words that an edit joins become one element, and
a word that an edit removes loses its element too. Each format's subclass says how a changed word's element is
rewritten.
"""

import re
from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import ClassVar

from spellchan.correction.results import Edit
from spellchan.documents.constraints import STANDALONE, Surroundings
from spellchan.documents.layout.xml_tree import Element
from spellchan.documents.offset_map import Fragment
from spellchan.documents.pages import Box, Page, WordPlace
from spellchan.documents.passages import FollowUp, Passage, PlacedEdit
from spellchan.text.hyphens import HYPHENS, LINE_BREAK, with_breaks
from spellchan.text.splicing import Splice

_LINE_BREAK = re.compile(r"([-\xad]?\n)")
_BLOCK_OPENING = re.compile(r"(?:\A|\n\n)([^\W\d_]\S*)")
_BROKEN_BLOCK = re.compile(rf"\w[{HYPHENS}](?:\n\n|\Z)")


def coordinate(value: float) -> str:
    return f"{value:.6f}".rstrip("0").removesuffix(".")


@dataclass(eq=False)
class LayoutWord:
    """A word of the page. `element` is None for bare text in a line."""

    element: Element | None
    fragments: list[Fragment]
    final_text: str = ""  # set once the edits are placed; empty if the word is removed
    is_referenced: bool = False  # something refers to it or annotates it, so its element must not be removed

    @property
    def start(self) -> int:
        return self.element.tag.start if self.element else self.fragments[0].start

    @property
    def end(self) -> int:
        return self.element.markup_end if self.element else self.fragments[-1].end

    @property
    def id(self) -> str:
        return (self.element.tag.value("id") or self.element.tag.value("ID")) if self.element else ""

    @property
    def box(self) -> Box | None:
        return None

    @property
    def text(self) -> str:
        return "".join(fragment.text for fragment in self.fragments)

    @property
    def cause(self) -> int | None:
        """The offset in the source of its first change, if it has any."""
        return next(
            (fragment.source_offset(fragment.changes[0].start) for fragment in self.fragments if fragment.changes), None
        )


@dataclass
class LayoutPassage(Passage):
    has_layout: ClassVar[bool] = True
    separator: ClassVar[re.Pattern[str]] = re.compile(r"\s*")  # between two words; removed along with one

    referred_to: frozenset[str] = frozenset()  # the ids that other elements refer to
    lines: list[list[LayoutWord]] = field(default_factory=lambda: [[]])
    _referenced: set[Fragment] = field(default_factory=set)

    def add_word(
        self, word: LayoutWord, language: str, confidence: float | None = None, is_protected: bool = False
    ) -> tuple[int, int]:
        """Returns the word's span in the text."""
        spans = [self.add(fragment, confidence) for fragment in word.fragments]
        if self._pieces[-1].endswith("\xad"):  # these formats end a line in mid-word with a soft hyphen
            self._pieces[-1] = self._pieces[-1][:-1] + "-"
        span = spans[0][0], spans[-1][1]
        self.lines[-1].append(word)
        self._referenced.update(word.fragments if word.is_referenced else ())
        if language:
            self.languages.append((*span, language))
        if is_protected:
            self.protected.append(span)
        return span

    def add_hyphen(self) -> None:
        """End the last word with a hyphen that the format marks apart from the word's own text."""
        if self._pieces and not self._pieces[-1].endswith(tuple(HYPHENS)):
            self._pieces.append("-")
            self._length += 1

    def end_line(self, gap: str = "\n") -> None:
        self.separate(gap)
        if self.lines[-1]:
            self.lines.append([])

    def finished(self, first: bool) -> "LayoutPassage":
        """Protect a lower-case word at the start of a text block, if it may be the second half of a hyphenated word.

        Blocks need not be stored in reading order, so the first half may end any block, or lie in an earlier part of
        the file.
        """
        text = self.text
        if not first or _BROKEN_BLOCK.search(text):
            self.protected += [found.span(1) for found in _BLOCK_OPENING.finditer(text) if found[1][0].islower()]
        return self

    def word_place(self, start: int, end: int, page: Page) -> WordPlace:
        """Of a word that is hyphenated across lines, the half in which the span starts."""
        index = max(bisect_right(self._line_starts, start) - 1, 0)
        line = self.lines[index]
        words = [word for word in line if word.fragments[0].start < end and word.fragments[-1].end > start] or line[-1:]
        number = index + 1 - bisect_left(self._line_starts, page.start) if page.start >= 0 else 0
        return WordPlace(number, words[0].id, Box.around(word.box for word in words))

    @cached_property
    def _line_starts(self) -> list[int]:
        return [line[0].fragments[0].start for line in self.lines if line]

    def place_edits(self, edits: Iterable[Edit], surroundings: Surroundings = STANDALONE) -> list[PlacedEdit]:
        return super().place_edits(map(_kept_on_its_lines, edits), surroundings)

    def _survivor(self, group: list[LayoutWord]) -> LayoutWord:
        """Which of the words that an edit joins keeps its element."""
        return group[0]

    def _rewrite(self, survivor: LayoutWord, group: list[LayoutWord]) -> Iterable[Splice]:
        """Update the element of a changed word. If `group` has several words, an edit has joined them."""
        if len(group) > 1:
            for index, fragment in enumerate(survivor.fragments):
                yield from fragment.replaced("" if index else survivor.final_text)

    def _follow_ups(self) -> Iterator[FollowUp]:
        for line in self.lines:
            removed: dict[LayoutWord, int] = {}
            for group in _joined_groups(line):
                survivor = self._survivor(group)
                for word in group:
                    word.final_text = ""
                survivor.final_text = "".join(fragment.edited_text for word in group for fragment in word.fragments)
                if (cause := group[0].cause) is not None:
                    removed |= {word: cause for word in group if not word.final_text}
                    if survivor.final_text:
                        yield from (FollowUp(cause, splice) for splice in self._rewrite(survivor, group))
            yield from self._removals(line, removed) if removed else ()

    def _removals(self, line: list[LayoutWord], removed: dict[LayoutWord, int]) -> Iterator[FollowUp]:
        """Remove each word's element with the separator before it, or at the start of a line with the one after it."""
        is_leading = True
        for index, word in enumerate(line):
            is_leading &= word in removed
            if word in removed:
                start, end = word.start, word.end
                if not is_leading and self.separator.fullmatch(self.source, line[index - 1].end, start):
                    start = line[index - 1].end
                elif (
                    is_leading
                    and word is not line[-1]
                    and self.separator.fullmatch(self.source, end, line[index + 1].start)
                ):
                    end = line[index + 1].start
                yield FollowUp(removed[word], Splice(start, end, ""))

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
        is_lost = any(fragment in self._referenced and not change.text for fragment, change in changes)
        return [] if is_lost else changes


def _kept_on_its_lines(edit: Edit) -> Edit:
    """An edit that rejoins a word across a line end would move it up. Correct each half in its own line instead."""
    if edit.kind != "merge" or not edit.replacement.endswith("\n"):
        return edit
    original = edit.original.rstrip(" ")
    replacement = with_breaks(LINE_BREAK.split(original), edit.replacement.rstrip())
    return replace(edit, end=edit.start + len(original), original=original, replacement=replacement)


def _line_pieces(edit: Edit) -> Iterator[Splice]:
    """The edit's part in each line; nothing if it would move a line end."""
    old, new, start = _LINE_BREAK.split(edit.original), _LINE_BREAK.split(edit.replacement), edit.start
    for old_piece, new_piece in zip(old, new, strict=True) if old[1::2] == new[1::2] else ():
        if old_piece != new_piece:
            yield Splice(start, start + len(old_piece), new_piece)
        start += len(old_piece)


def _joined_groups(line: Sequence[LayoutWord]) -> list[list[LayoutWord]]:
    """The words of a line, with those that edits have joined in one group."""
    groups: list[list[LayoutWord]] = []
    for word in line:
        if groups and word.fragments[0].is_joined:
            groups[-1].append(word)
        else:
            groups.append([word])
    return groups
