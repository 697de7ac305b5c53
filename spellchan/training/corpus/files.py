"""Read what a user trains on: the prose of files and folders, and pairs of misspellings."""

import unicodedata
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path

from rapidfuzz.distance import OSA, Levenshtein

from spellchan.documents.containers import open_source
from spellchan.documents.discovery import find_files
from spellchan.documents.encoding.reading import read_lines
from spellchan.documents.headers import without_header
from spellchan.documents.source import ReadOptions
from spellchan.errors import InputError
from spellchan.text.tokens import SYMBOL_SIGN, Tokenizer

Pair = tuple[str, str]  # (written, meant)

_MAX_EDITS = 3  # further apart, a pair is a rewording, not a misspelling


def read_prose(
    paths: Sequence[Path],
    reading: ReadOptions,
    *,
    skip: Path | None = None,
    warn: Callable[[str], None],
) -> Iterator[str]:
    """Passages of whole sentences. An unreadable file is skipped if found in a folder, and an error if named."""
    named = set(paths)
    files = {item.path.resolve(): item.path for item in find_files(paths, warn, skip)}
    for path in files.values():
        try:
            if path not in named and not path.is_file():
                raise InputError(f"{path} is not a regular file")
            for passage in _passages(path, reading, warn):
                yield unicodedata.normalize("NFC", passage)  # so that composed and decomposed accents count alike
        except InputError as error:
            if path in named:
                raise
            warn(f"skipped: {error}")


def read_pairs(path: Path, tokenizer: Tokenizer, language: str, encoding: str | None = None) -> list[Pair]:
    """The misspelled words in `wrong<TAB>right` rows, which may hold single words or whole sentences."""
    pairs: list[Pair] = []
    for number, line in without_header(read_lines(path, language, encoding)):
        if line.strip():
            sides = line.strip().split("\t")
            if len(sides) != 2:
                raise InputError(f"{path}, line {number}: expected wrong<TAB>right")
            pairs += _differences(*(_words(side, tokenizer) for side in sides))
    if not pairs:
        raise InputError(f"{path} holds no misspelled word; give rows of wrong<TAB>right")
    return pairs


def _passages(path: Path, reading: ReadOptions, warn: Callable[[str], None]) -> Iterator[str]:
    """Code, markup and text in other languages are each replaced by a symbol, so that sentences stay whole."""
    source = open_source(path, reading)
    for block in source.blocks():
        yield from (passage.prose(reading.language, SYMBOL_SIGN) for passage in source.passages(block))
    for note in source.notes:
        warn(f"{path} {note}")


def _words(text: str, tokenizer: Tokenizer) -> list[str]:
    return [tokenizer.fold(text[start:end]) for start, end in tokenizer.tokenize(text).spans()]


def _differences(written: list[str], meant: list[str]) -> Iterator[Pair]:
    for tag, start, end, meant_start, meant_end in Levenshtein.opcodes(written, meant).as_list():
        if tag == "replace":
            pairs = zip(written[start:end], meant[meant_start:meant_end], strict=True)
            yield from (pair for pair in pairs if OSA.distance(*pair) <= _MAX_EDITS)
