"""Write one file's output, its part of the log and its pages' counts, from its cleaned blocks."""

import json
from collections.abc import Callable, Iterable, Iterator
from itertools import islice
from typing import IO, NamedTuple

from spellchan.batch.cleaning import Cleaned, logged_change
from spellchan.batch.quality import PageCount
from spellchan.documents.source import Block, BlockWriter

CleanedBlock = tuple[Block, Cleaned]


class Written(NamedTuple):
    words: int
    edits: int
    notices: list[str]


def write_blocks(blocks: Iterable[CleanedBlock], write: BlockWriter, log: IO[bytes], pages: IO[bytes]) -> Written:
    words = edits = 0
    notices: dict[str, None] = {}
    page, has_empty_end = None, False  # a page may go on in the next block
    for block, cleaned in blocks:
        write(block, cleaned.splices)
        log.write(cleaned.log)
        notices |= dict.fromkeys(cleaned.notices)
        for count in cleaned.pages:
            words, edits = words + count.words, edits + count.edits
            if page and page.number != count.number:
                _write_page(page, pages)
            page = page.plus(count) if page and page.number == count.number else count
        has_empty_end = not block.format.has_layout
    # Tesseract and pdftotext put a form feed after the last page too.
    if page and (page.words or page.number == 1 or not has_empty_end):
        _write_page(page, pages)
    return Written(words, edits, list(notices))


def _write_page(page: PageCount, file: IO[bytes]) -> None:
    file.write(json.dumps(page._replace(errors=round(page.errors, 3))._asdict()).encode() + b"\n")


def with_processing_step(
    blocks: Iterator[CleanedBlock], read_again: Callable[[], Iterator[Block]]
) -> Iterator[CleanedBlock]:
    """Record the step in the file's header, but only if the file changes. It is one of the first edit's changes.

    Blocks without edits wait until that is known. Their text is read again then, so that memory stays flat.
    """
    if not (first := next(blocks, None)):
        return
    header, latest, waiting = first[0], first, list[Cleaned]()
    if step := header.format.processing_step(header.text):
        while not latest[1].log and (following := next(blocks, None)):
            waiting.append(latest[1])
            latest = following
        if latest[1].log:
            line, _, rest = latest[1].log.partition(b"\n")
            record = json.loads(line)
            record["changes"].insert(0, logged_change(header, step))
            results = [*waiting, latest[1]._replace(log=json.dumps(record).encode() + b"\n" + rest)]
            results[0] = results[0]._replace(splices=[step, *results[0].splices])
            waiting, latest = results[:-1], (latest[0], results[-1])
    yield from zip(islice(read_again(), len(waiting)), waiting, strict=True) if waiting else ()
    yield latest
    yield from blocks
