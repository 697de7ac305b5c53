"""Make the edits of a page's hOCR in the plain text that Tesseract writes beside it."""

from bisect import bisect_left
from collections.abc import Sequence

from spellchan.correction.results import Edit, apply_edits
from spellchan.text.splicing import spliced


def with_edits(sidecar: str, text: str, edits: Sequence[Edit]) -> str:
    """The sidecar has the same characters as the hOCR's `text`, but its own spacing, which is kept."""
    if "".join(sidecar.split()) != "".join(text.split()):
        return apply_edits(text, edits) + "\n"
    own, theirs = ([at for at, letter in enumerate(side) if not letter.isspace()] for side in (text, sidecar))

    def moved(offset: int) -> int:
        index = bisect_left(own, offset)
        if index < len(own) and own[index] == offset:
            return theirs[index]
        return theirs[index - 1] + 1 if index else 0

    return spliced(sidecar, [(moved(edit.start), moved(edit.end), edit.replacement) for edit in edits])
