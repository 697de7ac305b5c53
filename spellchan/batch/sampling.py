"""Draw the bounded sample of a collection that its channel is learned from. It depends on the files alone."""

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

_MOST_BLOCKS = 1000  # read of all files together


def sampled_files(items: Sequence[FoundFile]) -> list[FoundFile]:
    step = max(len(items) / MOST_FILES, 1)
    return [items[int(index * step)] for index in range(min(len(items), MOST_FILES))]


def sample(items: Sequence[FoundFile], open_source: Callable[[Path], Source]) -> list[str]:
    """The same share of every block read. A bad file is passed over here, and reported when its turn comes."""
    texts: list[str] = []
    share, size = 1.0, 0
    for text in _block_texts(items, open_source):
        size += len(text)
        texts.append(_opening(text, share))
        if size * share > 2 * SAMPLE_CHARACTERS:  # thin what is held, so that memory stays bounded
            texts, share = [_opening(text, 0.5) for text in texts], share / 2
    held = sum(map(len, texts))
    return [_opening(text, SAMPLE_CHARACTERS / held) for text in texts if text]


def _block_texts(items: Sequence[FoundFile], open_source: Callable[[Path], Source]) -> Iterator[str]:
    for item in items:
        with suppress(InputError):
            for block in islice(open_source(item.path).blocks(), _MOST_BLOCKS // len(items)):
                yield _text_of(block)


def all_texts(items: Sequence[FoundFile], open_source: Callable[[Path], Source]) -> Iterator[Callable[[], str]]:
    """What reads each block of the collection, so that workers can share out the parsing."""
    for item in items:
        with suppress(InputError):
            yield from (partial(_text_or_nothing, block) for block in open_source(item.path).blocks())


def _text_or_nothing(block: Block) -> str:
    with suppress(InputError):
        return _text_of(block)
    return ""


def _text_of(block: Block) -> str:
    return "\n\n".join(passage.text for passage in block.passages()).replace("\r\n", "\n").replace("\r", "\n")


def _opening(text: str, share: float) -> str:
    return text if share >= 1 else text[: max(text.rfind(" ", 0, int(len(text) * share)), 0) or int(len(text) * share)]
