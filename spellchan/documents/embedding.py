"""A document within a document, such as a notebook's cell or an archive's member.

An outer passage draws the inner document's source from the file. The inner format reads that as it would a file of its
own, and each offset and splice then goes through both maps.
"""

from collections.abc import Iterable, Sequence
from dataclasses import fields

from spellchan.correction.results import Edit
from spellchan.documents.constraints import STANDALONE, Surroundings
from spellchan.documents.directives import follow_directives
from spellchan.documents.passages import Format, Passage, PlacedEdit
from spellchan.text.splicing import Splice


def embedded_passages(parts: Iterable[tuple[Passage, Format]]) -> list[Passage]:
    """A directive lasts to the end of its part, but the words that it lists hold in all."""
    found: list[Passage] = []
    for outer, format in parts:
        inner = list(format.passages(source := outer.text, True))
        follow_directives(source, format, inner)
        found += [EmbeddedPassage(outer, passage) for passage in inner if passage.text or passage.notes]
    words = tuple(word for passage in found for word in passage.words)
    for passage in found:
        passage.words = words
    return found


class EmbeddedPassage(Passage):
    def __init__(self, outer: Passage, inner: Passage) -> None:
        super().__init__(**{one.name: getattr(inner, one.name) for one in fields(Passage)})
        self._outer, self._inner, self._pieces, self._length = outer, inner, inner._pieces, inner._length

    def source_offset(self, offset: int) -> int:
        return self._outer.source_offset(self._inner.source_offset(offset))

    def source_end(self, offset: int) -> int:
        return self._outer.source_end(self._inner.source_end(offset))

    def text_offset(self, offset: int) -> int:
        return self._inner.text_offset(self._outer.text_offset(offset))

    def place_edits(self, edits: Iterable[Edit], surroundings: Surroundings = STANDALONE) -> list[PlacedEdit]:
        return [self._moved_out(placed) for placed in self._inner.place_edits(edits, surroundings)]

    def preview(self, edit: Edit, surroundings: Surroundings = STANDALONE) -> PlacedEdit | None:
        placed = self._inner.preview(edit, surroundings)
        return placed and self._moved_out(placed)

    def _moved_out(self, placed: PlacedEdit) -> PlacedEdit:
        position = self._outer.source_offset(placed.position)
        return placed._replace(
            position=position, splices=self._in_file(placed.splices), follow_ups=self._in_file(placed.follow_ups)
        )

    def _in_file(self, splices: Sequence[Splice]) -> list[Splice]:
        changes = (change for splice in splices for change in self._outer.spread(splice))
        return [written for fragment, change in changes if (written := fragment.splice(*change))]
