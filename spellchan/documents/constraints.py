"""What else in a document depends on a stretch of its prose.

A reader puts a constraint on each such stretch. Every edit within it is then either made together with follow-ups,
as a longer title is with its underline, or has an obstacle, and is reported but left unmade.
"""

import re
from collections.abc import Container, Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from spellchan.text.patterns import pattern
from spellchan.text.splicing import Splice, spliced

LEGACY_LATEX = "\\inputenc"  # among the links of a main file that imposes a legacy encoding on its parts

_ENDS_VALUE = pattern(r"""[\s"'=`]""")
_PAIRS = ("**", "__", "~~", "[]")
_OPENING = 200  # characters
_MARGIN = " \t>"
_REST_OF_LINE = pattern(r"[^\r\n]*")
_NEXT_LINE = pattern(r"(?>\r\n?|\n)[ \t>]*+[^\r\n]")
# What opens a block in Markdown or reStructuredText, and the indentation.
_MARKERS = pattern(
    r"""(?: [ \t>] | (?: [-+*•|:%~] | \#{1,6} | \.\. | __ | !!! | \(?(?:\d{1,9}|[A-Za-z\#])[.)] )(?!\S)
        | [-=*_~^+|: ]{2,}+$ | =$ | ``` | ~~~ | ::: | \$\$ | <[A-Za-z/!?] | \[[^\]]++\]: | :[^:`]++:(?!\S) )*+""",
    re.VERBOSE,
)


class Surroundings(NamedTuple):
    """What an edit depends on that its own document does not show."""

    links: Container[str] = ()  # as `links_in` gives them, of the other documents
    is_encoded: bool = False  # the edited text is written in the encoding that it declares


ALONE = Surroundings()


@dataclass(eq=False)
class Constraint:
    """Those of one class do not overlap."""

    source: str
    start: int
    end: int

    def obstacle(self, splices: Sequence[Splice], made: Sequence[Splice], surroundings: Surroundings) -> str:
        """Why the splices of one edit cannot be made after those of earlier ones. Empty if they can."""
        return ""

    def follow_ups(self, made: Sequence[Splice]) -> Iterable[Splice]:
        """What has to change with all the edits that are made here."""
        return ()

    def edited(self, splices: Iterable[Splice], start: int, end: int) -> str:
        """source[start:end] after those of the splices that start in it."""
        inside = ((first - start, last - start, text) for first, last, text in splices if start <= first <= end)
        return spliced(self.source[start:end], inside)


class UnquotedAttribute(Constraint):
    """The value of an attribute that has no quotes."""

    def obstacle(self, splices: Sequence[Splice], made: Sequence[Splice], surroundings: Surroundings) -> str:
        is_unfit = any(_ENDS_VALUE.search(splice.text) for splice in splices)
        return "its attribute has no quotes" if is_unfit or not self.edited(splices, self.start, self.end) else ""


@dataclass(eq=False)
class DeclaredEncoding(Constraint):
    """An editor or a pipe takes ASCII for UTF-8, whatever the text says of itself."""

    encoding: str

    def obstacle(self, splices: Sequence[Splice], made: Sequence[Splice], surroundings: Surroundings) -> str:
        if surroundings.is_encoded or all(splice.text.isascii() for splice in splices):
            return ""
        return f"the document declares {self.encoding}, which only --write and clean can write"


class InheritedEncoding(Constraint):
    """A part of a LaTeX document is read in the encoding that the main file declares."""

    def obstacle(self, splices: Sequence[Splice], made: Sequence[Splice], surroundings: Surroundings) -> str:
        if all(splice.text.isascii() for splice in splices) or LEGACY_LATEX not in surroundings.links:
            return ""
        return "another file declares an encoding other than UTF-8, which may hold for this one"


@dataclass(eq=False)
class LineStarts(Constraint):
    """A word that goes from the start of a line must not empty the line, nor uncover what opens a block."""

    has_markers: bool = False

    def obstacle(self, splices: Sequence[Splice], made: Sequence[Splice], surroundings: Surroundings) -> str:
        for old, new, is_last in self._openings(splices, made):
            if not new.strip(_MARGIN) and old.strip(_MARGIN):
                return "" if is_last else "it would leave an empty line"
            if self.has_markers and not _markers(old).startswith(_markers(new)):
                return "what would then start the line is markup"
        return ""

    def _openings(self, splices: Sequence[Splice], made: Sequence[Splice]) -> Iterator[tuple[str, str, bool]]:
        """The line in which each splice ends, before and after, and whether a word has moved up from a last line."""
        source = self.source
        for splice in splices:
            least = max(splice.end - _OPENING, 0)
            start = max(source.rfind("\n", least, splice.end), source.rfind("\r", least, splice.end)) + 1
            if start or not least:
                rest = _REST_OF_LINE.match(source, splice.end, splice.end + _OPENING)
                end = rest.end() if rest else splice.end
                lines = self.edited([*made[-3:], *splices], min(start, splice.start), end).replace("\r", "\n")
                is_last = splice.start < start and not _NEXT_LINE.match(source, end)
                yield source[start:end], lines.rpartition("\n")[2], is_last


class NonEmptyEmphasis(Constraint):
    """Signs that lose all the text between them are no markup any more."""

    def obstacle(self, splices: Sequence[Splice], made: Sequence[Splice], surroundings: Surroundings) -> str:
        around = (
            self.source[start - 1 : start] + self.source[end : end + 1] for start, end, text in splices if not text
        )
        return "it would leave markup with nothing in it" if any(pair in _PAIRS for pair in around) else ""


def _markers(line: str) -> str:
    return found[0] if (found := _MARKERS.match(line)) else ""
