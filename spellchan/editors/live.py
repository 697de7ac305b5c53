"""Keep the findings of a document up to date while it is edited, without checking all of it again.

1. Parse a window of sections around the change, in its old and in its new form. The window can be trusted if its old
   form gives the same sections alone as it did within the document, and the change does not reach its edges.
   Otherwise try a wider window, and finally parse the whole document.
2. Give the checker only the sections that differ, with enough of their neighbours to estimate the writer's error rate.

A fix may need follow-ups anywhere, so fixes are computed on the whole document, and only on request.
"""

from bisect import bisect_left, bisect_right
from collections.abc import Container, Iterable
from dataclasses import replace
from itertools import accumulate
from operator import attrgetter
from typing import NamedTuple

from spellchan.correction.results import Edit
from spellchan.decoding.usage import Usage
from spellchan.documents.checker import Checker
from spellchan.documents.document import Document, Fix, PassageEdit, Review, is_safe, summary
from spellchan.documents.passages import Format, Passage
from spellchan.editors.sections import Section, common_ends, joined, sections_of
from spellchan.text.patterns import pattern
from spellchan.text.splicing import Splice, blanked

_CONTEXT = 3_000  # characters to each side
_MARGINS = (4, 16, 64)  # sections to each side
# Markup that may pair with something far away, or that applies to the whole document.
_NON_LOCAL = pattern(
    r"<[!?%/A-Za-z][^<>]{0,300}+>?|[-?%\]]>|[{}]|`+|~~~+|\$+|\\(?:begin|end|selectlanguage)\b[^}]{0,99}+|\\[][()]"
    r"""|\\[A-Za-z]++|"[\w`]?|%%|:::[^\r\n]*+|[+=][-=][-=+ ]*+|WEBVTT"""
    r"|\[[^][]{0,200}+\](?!\():?|(?m:^(?:---|\+\+\+|\.\.\.|lang|Format:)[^\r\n]*+)|spellchan:[^\r\n]*+"
)


class LiveFinding(NamedTuple):
    """A finding at its current offsets in the source. Those of `cause` are in the prose as it was when checked."""

    start: int
    end: int
    cause: PassageEdit

    @property
    def edit(self) -> Edit:
        return self.cause.edit

    @property
    def message(self) -> str:
        return summary(self.edit)


class _TextChange(NamedTuple):
    """The sections `new` replace those from `first` to `last`.

    They were parsed in `document`, which starts at `offset` in the source. In its passage they start at `place`.
    """

    first: int
    last: int
    new: list[Section]
    document: Document
    offset: int
    place: int


class LiveDocument:
    def __init__(self, checker: Checker, usage: Usage, format: Format, text: str, links: Container[str] = ()) -> None:
        """Until it is closed, the document keeps its word counts in `usage`. That and `links` are its project's."""
        self._checker, self._usage, self._format, self._links = checker.with_usage(usage), usage, format, links
        self._own_usage = Usage()
        self.findings: list[LiveFinding] = []
        self._prose: tuple[object, str] = None, ""  # a passage and its text, which is slow to join
        self._check_whole(text)

    def close(self) -> None:
        self._usage.add_all(self._own_usage, -1)
        self._own_usage = Usage()

    def safe_fixes(self, findings: Iterable[LiveFinding] | None = None) -> list[Splice]:
        """The splices of all `findings`, or else its own, that need no review. An editor may apply them unasked."""
        safe = [
            cause
            for finding in (self.findings if findings is None else findings)
            if is_safe(finding.edit) and (cause := self._cause(finding))
        ]
        if not safe:
            return []
        return [Splice(e.start, e.end, e.replacement) for e in self._document.apply(safe).result.edits]

    def fixes(self, finding: LiveFinding) -> list[Fix]:
        """Best first. An edit of a layout file moves boxes too, and so is made only with all the others."""
        document, cause = self._document, self._cause(finding)
        if not cause or document.passages[cause.passage].has_layout:
            return []
        return [*filter(None, [document.preview(cause)]), *document.alternatives(cause)]

    def still_in_prose(self, findings: Iterable[LiveFinding]) -> list[LiveFinding]:
        """Those of an earlier text's findings, given at their current offsets, whose words would still be checked.

        A change far away can turn them into code, or silence them.
        """
        starts = list(accumulate(map(attrgetter("size"), self._sections), initial=0))

        def is_in_prose(finding: LiveFinding) -> bool:
            index, edit = finding.cause
            if not self._sections:  # the cause cannot be moved, so it must be where it was
                passages = self._document.passages
                return index < len(passages) and passages[index].text.startswith(edit.original, edit.start)
            section = self._sections[min(bisect_right(starts, finding.start), len(self._sections)) - 1]
            prose = blanked(section.text, [*section.protected, *section.silenced])
            return all(word in prose for word in edit.original.split()[:1])

        return [one for one in findings if one.edit.original not in self._words and is_in_prose(one)]

    def _cause(self, finding: LiveFinding) -> PassageEdit | None:
        """The finding's edit with offsets in the current whole passage. None if that has other text there."""
        if not self._sections:
            return finding.cause
        original, passage = finding.edit.original, self._document.passages[0]
        if self._prose[0] is not passage:
            self._prose = passage, passage.text
        start = passage.text_offset(finding.start)
        is_there = self._prose[1].startswith(original, start) and passage.source_offset(start) == finding.start
        return PassageEdit(0, replace(finding.edit, start=start, end=start + len(original))) if is_there else None

    def _check_whole(self, text: str) -> None:
        """Exactly as `check` does it."""
        document = Document(text, self._format, self._links)
        self.close()
        self._update_counts(self._checker.survey(document.passages), Usage())
        review = self._checker.review(document)
        self._text, self._document, self.findings = text, document, _live_findings(review, 0)
        is_plain = [type(passage) for passage in document.passages] == [Passage]  # neither a layout nor embedded
        self._sections = self._sections_of(document) if is_plain and self._format.name != "source code" else []
        self._words = document.passages[0].words if document.passages else ()
        self._section_checker = self._checker.with_words(self._words)  # a section does not carry the directives' words

    def update(self, text: str) -> None:
        if text == self._text:
            return
        if len(text) <= 2 * _CONTEXT or not self._sections:
            self._check_whole(text)
            return
        starts = list(accumulate(map(attrgetter("size"), self._sections), initial=0))
        change = (None if self._format.has_far_markup else self._parse_window(text, starts)) or self._parse_whole(text)
        if change:
            self._check(change, starts, len(text) - len(self._text))
            self._text, self._document = text, Document(text, self._format, self._links)
        else:
            self._check_whole(text)

    def _parse_window(self, text: str, starts: list[int]) -> _TextChange | None:
        head, tail = common_ends(self._text, text)
        count, growth = len(self._sections), len(text) - len(self._text)
        for margin in _MARGINS:
            first = max(min(bisect_right(starts, head), count) - 1 - margin, 0)
            last = min(bisect_right(starts, len(self._text) - tail) + margin, count)
            before, after = self._text[starts[first] : starts[last]], text[starts[first] : starts[last] + growth]
            if _NON_LOCAL.findall(before) != _NON_LOCAL.findall(after):
                return None
            document = Document(after, self._format)
            old, new = self._sections_of(Document(before, self._format)), self._sections_of(document)
            same_first, same_last = common_ends(old, new)
            changed = old[same_first : len(old) - same_last]
            lead = joined(old[:same_first])
            at = bisect_left(starts, starts[first] + lead.size)
            is_enclosed = (same_first or not first) and (same_last or last == count)
            # After a pure insertion no section has changed, so the next one shows whether the window parses alike.
            known = old[same_first : same_first + max(len(changed), 1)]
            is_in_step = starts[at] == starts[first] + lead.size
            # A language may have been named long before the window, and end just after the change.
            is_in_step &= _languages(old) == _languages(self._sections[first:last])
            if is_enclosed and is_in_step and self._sections[at : at + len(known)] == known:
                fresh = new[same_first : len(new) - same_last]
                return _TextChange(at, at + len(changed), fresh, document, starts[first], len(lead.text))
        return None

    def _parse_whole(self, text: str) -> _TextChange | None:
        document = Document(text, self._format)
        if document.passages[0].words != self._words:
            return None
        new = self._sections_of(document)
        same_first, same_last = common_ends(self._sections, new)
        place = sum(len(section.text) for section in new[:same_first])
        fresh = new[same_first : len(new) - same_last]
        return _TextChange(same_first, len(self._sections) - same_last, fresh, document, 0, place)

    def _check(self, change: _TextChange, starts: list[int], growth: int) -> None:
        first, last, new, document, offset, place = change
        before, after = self._context(range(first - 1, -1, -1))[::-1], self._context(range(last, len(self._sections)))
        was, now = (joined([*before, *middle, *after]).as_passage() for middle in (self._sections[first:last], new))
        self._update_counts(self._checker.survey([now]), self._checker.survey([was]))
        self._sections[first:last] = new
        start = len(joined(before).text)
        end, shift = start + len(joined(new).text), place - start
        (result,) = self._section_checker.check_passages([now])
        inside = (edit for edit in result.edits if start <= edit.start < end)
        own = (replace(edit, start=edit.start + shift, end=edit.end + shift) for edit in inside)
        found = _live_findings(document.apply(PassageEdit(0, edit) for edit in own), offset)
        kept = [finding for finding in self.findings if finding.start < starts[first]]
        later = (finding for finding in self.findings if finding.start >= starts[last])
        self.findings = (
            kept
            + found
            + [LiveFinding(finding.start + growth, finding.end + growth, finding.cause) for finding in later]
        )

    def _context(self, indexes: range) -> list[Section]:
        found, remaining = [], _CONTEXT
        for index in indexes:
            found.append(self._sections[index])
            if (remaining := remaining - len(found[-1].text)) <= 0:
                break
        return found

    def _sections_of(self, document: Document) -> list[Section]:
        return sections_of(document.text, document.passages[0], self._checker.language)

    def _update_counts(self, added: Usage, removed: Usage) -> None:
        for usage in (self._usage, self._own_usage):
            usage.add_all(removed, -1)
            usage.add_all(added)


def _languages(sections: list[Section]) -> list[str]:
    return [code for section in sections for _, _, code in section.languages]


def _live_findings(review: Review, offset: int) -> list[LiveFinding]:
    found = zip(review.findings, review.causes, strict=True)
    return [LiveFinding(offset + finding.start, offset + finding.end, cause) for finding, cause in found]
