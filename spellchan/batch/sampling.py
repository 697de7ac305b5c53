"""Sample a collection, to learn its channel from. The sample is bounded in size, and deterministic."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from functools import partial
from itertools import islice
from pathlib import Path

from spellchan.documents.discovery import FoundFile
from spellchan.documents.source import Block, Source
from spellchan.errors import InputError

SAMPLE_CHARACTERS = 400_000
MOST_FILES = 100

_MOST_BLOCKS = 1000  # to read, of all files together


def sampled_files(items: Sequence[FoundFile]) -> list[FoundFile]:
    step = max(len(items) / MOST_FILES, 1)
    return [items[int(index * step)] for index in range(min(len(items), MOST_FILES))]


def sample(items: Sequence[FoundFile], open_source: Callable[[Path], Source]) -> list[str]:
    """The same fraction of the start of each block. An unreadable file is skipped here, and reported later."""
    texts: list[str] = []
    fraction, size = 1.0, 0
    for text in _block_texts(items, open_source):
        size += len(text)
        texts.append(_prefix(text, fraction))
        if size * fraction > 2 * SAMPLE_CHARACTERS:  # halve the sample so far, so that memory stays bounded
            texts, fraction = [_prefix(text, 0.5) for text in texts], fraction / 2
    total = sum(map(len, texts))
    return [_prefix(text, SAMPLE_CHARACTERS / total) for text in texts if text]


def _block_texts(items: Sequence[FoundFile], open_source: Callable[[Path], Source]) -> Iterator[str]:
    for item in items:
        with suppress(InputError):
            for block in islice(open_source(item.path).blocks(), _MOST_BLOCKS // len(items)):
                yield _text_of(block)


def all_texts(items: Sequence[FoundFile], open_source: Callable[[Path], Source]) -> Iterator[Callable[[], str]]:
    """For each block of the collection, a function that gives its text, so that the workers do the parsing."""
    for item in items:
        with suppress(InputError):
            yield from (partial(_text_or_nothing, block) for block in open_source(item.path).blocks())


def _text_or_nothing(block: Block) -> str:
    with suppress(InputError):
        return _text_of(block)
    return ""


def _text_of(block: Block) -> str:
    return "\n\n".join(passage.text for passage in block.passages()).replace("\r\n", "\n").replace("\r", "\n")


def _prefix(text: str, fraction: float) -> str:
    """About that fraction of the text, cut at a space if there is one."""
    end = int(len(text) * fraction)
    return text if fraction >= 1 else text[: max(text.rfind(" ", 0, end), 0) or end]
