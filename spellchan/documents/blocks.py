"""Cut a stream of text into blocks of bounded size.

The cuts depend on the text alone, not on how it arrives, so results are the same for any chunking or number of workers.
"""

from collections.abc import Callable, Iterable, Iterator

from spellchan.text.code import fenced_blocks
from spellchan.text.patterns import pattern

BLOCK_CHARACTERS = 48_000

_LONGEST_CODE = 5_000_000

# Where to cut prose, best first: at a paragraph, a sentence, a line, a word.
_PROSE_BREAKS = [
    pattern(source)
    for source in (
        # Not before a lower-case letter, which may continue a word that a page break divides.
        r"[.!?。！？][\"'”’)]?[^\S\n]*\n[^\S\n]*\n(?=\s*+[^\sa-zа-я])",
        r"\n[^\S\n]*\n",
        r"[.!?。！？][\"'”’)]?[^\S\n]*(?:\n|\r(?!\n))",
        r"[.!?] (?=[A-ZА-Я])|[。！？]",
        r"[^-\s]\r?\n",
        r"\w{4} (?=\w{4})",
        r"\s(?=\S)",
    )
]


def prose_cut(buffer: str) -> int | None:
    """Where the first block of plain text ends, or None if more has to be read to tell."""
    if len(buffer) <= 2 * BLOCK_CHARACTERS:
        return None
    for boundary in _PROSE_BREAKS:
        if found := boundary.search(buffer, BLOCK_CHARACTERS, 2 * BLOCK_CHARACTERS):
            return outside_code(buffer, found.end())
    return outside_code(buffer, 2 * BLOCK_CHARACTERS)


def outside_code(buffer: str, cut: int) -> int | None:
    """Move a cut out of a fenced code block, half of which would look like prose. None if its end is yet to come."""
    for start, end in fenced_blocks(buffer):
        if start >= cut:
            break
        if cut <= end:
            return start or (end if end < len(buffer) else cut if end > _LONGEST_CODE else None)
    return cut


def blocks(pieces: Iterable[str], cut: Callable[[str], int | None]) -> Iterator[str]:
    """Join `pieces`, and split them where `cut` says.

    While `cut` finds no place, it is retried only once the buffer has grown by half, which keeps the time linear.
    """
    buffer, waiting, size, next_try = "", [], 0, BLOCK_CHARACTERS
    for piece in pieces:
        waiting.append(piece)
        size += len(piece)
        if size > next_try:
            buffer, waiting = buffer + "".join(waiting), []
            while end := cut(buffer):
                yield buffer[:end]
                buffer = buffer[end:]
            size, next_try = len(buffer), max(BLOCK_CHARACTERS, len(buffer) * 3 // 2)
    buffer += "".join(waiting)
    while end := cut(buffer):
        yield buffer[:end]
        buffer = buffer[end:]
    if buffer:
        yield buffer
