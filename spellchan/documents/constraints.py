"""Constraints: spans of prose that something else in the document depends on.

A format's parser puts a constraint on each such span, and every edit within it is checked. The edit may need
follow-ups, further splices that keep the document valid: a longer title in reStructuredText needs a longer underline.
Or it may meet an obstacle, a reason why it would break the document. It is then reported, but left unmade.
"""

import re
from collections.abc import Container, Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from spellchan.text.patterns import pattern
from spellchan.text.splicing import Splice, spliced

LEGACY_LATEX = "\\inputenc"  # a pseudo-link: some LaTeX file declares an encoding that its parts inherit

_ENDS_VALUE = pattern(r"""[\s"'=`]""")
_EMPTY_MARKUP = ("**", "__", "~~", "[]")
_LINE_REACH = 200  # characters; an edit further into its line cannot change how the line starts
_MARGIN = " \t>"
_REST_OF_LINE = pattern(r"[^\r\n]*")
_NEXT_LINE = pattern(r"(?>\r\n?|\n)[ \t>]*+[^\r\n]")
# Indentation, and the markers that open a block in Markdown or reStructuredText.
_MARKERS = pattern(
    r"""(?: [ \t>] | (?: [-+*•|:%~] | \#{1,6} | \.\. | __ | !!! | \(?(?:\d{1,9}|[A-Za-z\#])[.)] )(?!\S)
        | [-=*_~^+|: ]{2,}+$ | =$ | ``` | ~~~ | ::: | \$\$ | <[A-Za-z/!?] | \[[^\]]++\]: | :[^:`]++:(?!\S) )*+""",
    re.VERBOSE,
)


class Surroundings(NamedTuple):
    """What a constraint needs to know from outside its own document."""

    links: Container[str] = ()  # the link targets of the other documents, as `links_in` gives them
    is_encoded: bool = False  # the edited text will be written in the encoding that it declares


STANDALONE = Surroundings()  # for a document that no other refers to


@dataclass(eq=False)
class Constraint:
    """A constraint on source[start:end]. Two constraints of the same class must not overlap."""

    source: str
    start: int
    end: int

    def obstacle(self, splices: Sequence[Splice], made: Sequence[Splice], surroundings: Surroundings) -> str:
        """Why one edit's `splices` cannot be made after those already `made` here. Empty if they can."""
        return ""

    def follow_ups(self, made: Sequence[Splice]) -> Iterable[Splice]:
        """The further splices that are needed once all of `made` are made."""
        return ()

    def edited(self, splices: Iterable[Splice], start: int, end: int) -> str:
        """source[start:end], with the splices that start in it applied."""
        inside = ((first - start, last - start, text) for first, last, text in splices if start <= first <= end)
        return spliced(self.source[start:end], inside)


class UnquotedAttribute(Constraint):
    """The value of an HTML attribute without quotes must stay one word."""

    def obstacle(self, splices: Sequence[Splice], made: Sequence[Splice], surroundings: Surroundings) -> str:
        is_unfit = any(_ENDS_VALUE.search(splice.text) for splice in splices)
        return "its attribute has no quotes" if is_unfit or not self.edited(splices, self.start, self.end) else ""


@dataclass(eq=False)
class DeclaredEncoding(Constraint):
    """An all-ASCII document that declares a legacy encoding must stay ASCII, unless we write the file ourselves.

    An editor or a pipe would write any other character as UTF-8, whatever the document declares.
    """

    encoding: str

    def obstacle(self, splices: Sequence[Splice], made: Sequence[Splice], surroundings: Surroundings) -> str:
        if surroundings.is_encoded or all(splice.text.isascii() for splice in splices):
            return ""
        return f"the document declares {self.encoding}, which only --write and clean can write"


class InheritedEncoding(Constraint):
    """A part of a LaTeX document is read in the encoding that the main file declares, so it must stay ASCII."""

    def obstacle(self, splices: Sequence[Splice], made: Sequence[Splice], surroundings: Surroundings) -> str:
        if all(splice.text.isascii() for splice in splices) or LEGACY_LATEX not in surroundings.links:
            return ""
        return "another file declares an encoding other than UTF-8, which may hold for this one"


@dataclass(eq=False)
class LineStarts(Constraint):
    """Removing a line's first word must not empty the line, nor move a block marker such as `#` to its start."""

    has_markers: bool = False

    def obstacle(self, splices: Sequence[Splice], made: Sequence[Splice], surroundings: Surroundings) -> str:
        for old, new, is_last in self._edited_lines(splices, made):
            if not new.strip(_MARGIN) and old.strip(_MARGIN):
                return "" if is_last else "it would leave an empty line"
            if self.has_markers and not _markers(old).startswith(_markers(new)):
                return "what would then start the line is markup"
        return ""

    def _edited_lines(self, splices: Sequence[Splice], made: Sequence[Splice]) -> Iterator[tuple[str, str, bool]]:
        """For the line in which each splice ends: (old line, new line, is_last).

        `is_last` says that the splice starts in an earlier line and this one ends its paragraph, so it may become
        empty.
        """
        source = self.source
        for splice in splices:
            limit = max(splice.end - _LINE_REACH, 0)
            start = max(source.rfind("\n", limit, splice.end), source.rfind("\r", limit, splice.end)) + 1
            if start or not limit:
                rest = _REST_OF_LINE.match(source, splice.end, splice.end + _LINE_REACH)
                end = rest.end() if rest else splice.end
                lines = self.edited([*made[-3:], *splices], min(start, splice.start), end).replace("\r", "\n")
                is_last = splice.start < start and not _NEXT_LINE.match(source, end)
                yield source[start:end], lines.rpartition("\n")[2], is_last


class NonEmptyEmphasis(Constraint):
    """Removing the only word between `**` and `**`, or `[` and `]`, would leave the delimiters as literal text."""

    def obstacle(self, splices: Sequence[Splice], made: Sequence[Splice], surroundings: Surroundings) -> str:
        around = (
            self.source[start - 1 : start] + self.source[end : end + 1] for start, end, text in splices if not text
        )
        return "it would leave markup with nothing in it" if any(pair in _EMPTY_MARKUP for pair in around) else ""


def _markers(line: str) -> str:
    return found[0] if (found := _MARKERS.match(line)) else ""
