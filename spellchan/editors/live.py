"""Keep the findings of a document up to date while it is edited, without checking all of it again.

After a change, a few sections around it are read again, as they were and as they are. If the old ones read the same
by themselves as they did in the whole, and the change does not reach the window's end, the new ones take their place.
Otherwise the whole is read again, and compared. Either way only the sections that differ are checked, amid enough
of their neighbours to show how careful the writer is.

What a fix has to keep true may lie anywhere, so fixes are worked out in the whole document, when they are asked for.
"""

from bisect import bisect_left, bisect_right
from collections.abc import Container
from dataclasses import replace
from itertools import accumulate
from operator import attrgetter
from typing import Any, NamedTuple

from spellchan.correction.results import Edit
from spellchan.corrector import Corrector
from spellchan.decoding.usage import Usage
from spellchan.documents.document import SAFE_CONFIDENCE, Document, Fix, PassageEdit, Review, summary
from spellchan.documents.passages import Format
from spellchan.editors.sections import Section, differing, joined, sections_of
from spellchan.model.folder import AUTO
from spellchan.text.patterns import pattern
from spellchan.text.splicing import Splice, blanked

_CONTEXT = 3_000  # characters to each side
_MARGINS = (4, 16, 64)  # sections to each side
# What may pair with something far away, or speaks for the whole document.
_FAR_REACHING = pattern(
    r"<[!?%/A-Za-z][^<>]{0,300}+>?|[-?%\]]>|[{}]|`+|~~~+|\$+|\\(?:begin|end|selectlanguage)\b[^}]{0,99}+|\\[][()]"
    r"""|\\[A-Za-z]++|"[\w`]?|%%|:::[^\r\n]*+|[+=][-=][-=+ ]*+|WEBVTT"""
    r"|\[[^][]{0,200}+\](?!\():?|(?m:^(?:---|\+\+\+|\.\.\.|lang|Format:)[^\r\n]*+)|spellchan:[^\r\n]*+"
)


class Mark(NamedTuple):
    """A finding where it now stands. `cause` is in the words of the prose, and counts in it as it then was."""

    start: int
    end: int
    cause: PassageEdit

    @property
    def edit(self) -> Edit:
        return self.cause.edit

    @property
    def message(self) -> str:
        return summary(self.edit)


class _Change(NamedTuple):
    """Sections `first` to `last` give way to `new`. These were read in `document`, which starts at `offset` of the
    source, and in whose passage they start at `place`.
    """

    first: int
    last: int
    new: list[Section]
    document: Document
    offset: int
    place: int


class LiveDocument:
    def __init__(
        self, corrector: Corrector, usage: Usage, format: Format, text: str, links: Container[str] = ()
    ) -> None:
        """The document keeps its own words in `usage`, its project's, until it is closed. `links` are the project's."""
        self._corrector, self._usage, self._format, self._links = corrector, usage, format, links
        self._share = Usage()
        self.marks: list[Mark] = []
        self._prose: tuple[object, str] = None, ""  # a passage and its text, which takes long to put together
        self._check_whole(text)

    def close(self) -> None:
        self._usage.add_all(self._share, -1)
        self._share = Usage()

    def sure_fixes(self) -> list[Splice]:
        """What makes every edit that needs no looking at. An editor may apply them unasked, on saving."""
        sure = [
            cause for mark in self.marks if mark.edit.confidence >= SAFE_CONFIDENCE and (cause := self._cause(mark))
        ]
        if not sure:
            return []
        return [Splice(e.start, e.end, e.replacement) for e in self._document.carry_out(sure).result.edits]

    def fixes(self, mark: Mark) -> list[Fix]:
        """Best first. An edit of a layout file moves boxes too, and so is made only with all the others."""
        document, cause = self._document, self._cause(mark)
        if not cause or document.passages[cause.passage].has_layout:
            return []
        return [*filter(None, [document.preview(cause)]), *document.alternatives(cause)]

    def _cause(self, mark: Mark) -> PassageEdit | None:
        """With its edit counted in the whole passage as that now is. None if the whole does not read so there."""
        if not self._sections:
            return mark.cause
        original, passage = mark.edit.original, self._document.passages[0]
        if self._prose[0] is not passage:
            self._prose = passage, passage.text
        start = passage.text_offset(mark.start)
        is_there = self._prose[1].startswith(original, start) and passage.source_offset(start) == mark.start
        return PassageEdit(0, replace(mark.edit, start=start, end=start + len(original))) if is_there else None

    def _check_whole(self, text: str) -> None:
        """Exactly as `check` does it."""
        corrector, document = self._corrector, Document(text, self._format, self._links)
        self.close()
        self._count(corrector.survey(document.surveyed(corrector.language)), Usage())
        review = document.review(corrector, self._usage)
        self._text, self._document, self.marks = text, document, _marks(review, 0)
        self._sections = [] if document.has_layout or not document.passages else self._cut(document)
        self._words = document.passages[0].words if document.passages else ()
        self._own_corrector = corrector.with_words(self._words) if self._words else corrector

    def update(self, text: str) -> None:
        if text == self._text:
            return
        if len(text) <= 2 * _CONTEXT or not self._sections:
            self._check_whole(text)
            return
        starts = list(accumulate(map(attrgetter("size"), self._sections), initial=0))
        change = self._read_nearby(text, starts) or self._read_whole(text)
        if change:
            self._check(change, starts, len(text) - len(self._text))
            self._text, self._document = text, Document(text, self._format, self._links)
        else:
            self._check_whole(text)

    def _read_nearby(self, text: str, starts: list[int]) -> _Change | None:
        head, tail = differing(self._text, text)
        count, growth = len(self._sections), len(text) - len(self._text)
        for margin in _MARGINS:
            first = max(min(bisect_right(starts, head), count) - 1 - margin, 0)
            last = min(bisect_right(starts, len(self._text) - tail) + margin, count)
            before, after = self._text[starts[first] : starts[last]], text[starts[first] : starts[last] + growth]
            if _FAR_REACHING.findall(before) != _FAR_REACHING.findall(after):
                return None
            document = Document(after, self._format)
            old, new = self._cut(Document(before, self._format)), self._cut(document)
            same_first, same_last = differing(old, new)
            changed = old[same_first : len(old) - same_last]
            lead = joined(old[:same_first])
            at = bisect_left(starts, starts[first] + lead.size)
            is_enclosed = (same_first or not first) and (same_last or last == count)
            # With none changed, new ones came between two, and the second shows whether the window is read rightly.
            known = old[same_first : same_first + max(len(changed), 1)]
            is_in_step = starts[at] == starts[first] + lead.size
            # A language may have been named long before the window, and end just after the change.
            is_in_step &= _languages(old) == _languages(self._sections[first:last])
            if is_enclosed and is_in_step and self._sections[at : at + len(known)] == known:
                fresh = new[same_first : len(new) - same_last]
                return _Change(at, at + len(changed), fresh, document, starts[first], len(lead.text))
        return None

    def _read_whole(self, text: str) -> _Change | None:
        document = Document(text, self._format)
        if document.passages[0].words != self._words:
            return None
        new = self._cut(document)
        same_first, same_last = differing(self._sections, new)
        place = sum(len(section.text) for section in new[:same_first])
        fresh = new[same_first : len(new) - same_last]
        return _Change(same_first, len(self._sections) - same_last, fresh, document, 0, place)

    def _check(self, change: _Change, starts: list[int], growth: int) -> None:
        first, last, new, document, offset, place = change
        before, after = self._context(range(first - 1, -1, -1))[::-1], self._context(range(last, len(self._sections)))
        was, now = (joined([*before, *middle, *after]) for middle in (self._sections[first:last], new))
        self._count(self._survey(now), self._survey(was))
        self._sections[first:last] = new
        start = len(joined(before).text)
        end, shift = start + len(joined(new).text), place - start
        context: dict[str, Any] = {"marked": now.languages} if self._corrector.language == AUTO else {}
        edits = self._own_corrector.check(now.text, protect=now.code + now.silenced, usage=self._usage, **context).edits
        inside = (edit for edit in edits if start <= edit.start < end)
        own = (replace(edit, start=edit.start + shift, end=edit.end + shift) for edit in inside)
        found = _marks(document.carry_out(PassageEdit(0, edit) for edit in own), offset)
        kept = [mark for mark in self.marks if mark.start < starts[first]]
        later = (mark for mark in self.marks if mark.start >= starts[last])
        self.marks = kept + found + [Mark(mark.start + growth, mark.end + growth, mark.cause) for mark in later]

    def _context(self, indexes: range) -> list[Section]:
        found, room = [], _CONTEXT
        for index in indexes:
            found.append(self._sections[index])
            if (room := room - len(found[-1].text)) <= 0:
                break
        return found

    def _cut(self, document: Document) -> list[Section]:
        return sections_of(document.text, document.passages[0], self._corrector.language)

    def _survey(self, section: Section) -> Usage:
        return self._corrector.survey([(blanked(section.text, section.silenced), section.code)])

    def _count(self, added: Usage, removed: Usage) -> None:
        for usage in (self._usage, self._share):
            usage.add_all(removed, -1)
            usage.add_all(added)


def _languages(sections: list[Section]) -> list[str]:
    return [code for section in sections for _, _, code in section.languages]


def _marks(review: Review, offset: int) -> list[Mark]:
    found = zip(review.findings, review.causes, strict=True)
    return [Mark(offset + finding.start, offset + finding.end, cause) for finding, cause in found]
