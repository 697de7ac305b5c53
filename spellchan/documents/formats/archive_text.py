"""The text that is drawn from a zip archive: those of its members that hold prose, one after another."""

import re
from bisect import bisect_right
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from operator import attrgetter
from typing import NamedTuple

from spellchan.documents.embedding import embedded_passages
from spellchan.documents.escaping import VERBATIM
from spellchan.documents.offset_map import Fragment
from spellchan.documents.passages import Format, Passage, Place

_PARAGRAPH = re.compile(r"<(?:w:p|text:[ph]|p|h[1-6]|li|t[dh])(?=[\s/>])")


class Member(NamedTuple):
    name: str
    start: int
    end: int
    format: Format


@dataclass(frozen=True)
class ArchiveText(Format):
    """`language` is that of the text whose markup names none."""

    name: str
    members: Sequence[Member]
    language: str = ""
    is_markup = True
    is_extracted = True
    has_comments = False

    def passages(self, block: str, first: bool) -> Iterator[Passage]:
        sources = (Passage.of(Fragment(block, member.start, member.end, VERBATIM)) for member in self.members)
        for passage in embedded_passages(zip(sources, (member.format for member in self.members), strict=True)):
            if self.language and not passage.languages:
                passage.languages.append((0, len(passage.text), self.language))
            yield passage

    def places(self, text: str, offsets: Sequence[int]) -> list[Place]:
        starts = [found.start() for found in _PARAGRAPH.finditer(text)] if offsets else []
        members = (self.members[bisect_right(self.members, offset, key=attrgetter("start")) - 1] for offset in offsets)
        return [
            {
                "part": member.name,
                "paragraph": max(bisect_right(starts, offset) - bisect_right(starts, member.start), 1),
            }
            for member, offset in zip(members, offsets, strict=True)
        ]
