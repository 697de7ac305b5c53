"""Read test sets, and make them from clean text."""

import random
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from spellchan.corrector import Corrector
from spellchan.documents.encoding.reading import read_lines
from spellchan.documents.headers import find_header, is_header
from spellchan.errors import InputError


class Example(NamedTuple):
    noisy: str
    gold: str


class UnequalLines(InputError):
    """Files that should be parallel have different numbers of lines."""


def read_set(path: Path, language: str, encoding: str | None = None) -> list[Example]:
    """`noisy<TAB>gold` rows; a file with no tab at all is clean text and its own gold. Empty rows are kept."""
    lines = read_lines(path, language, encoding)
    if not any(line.strip() for line in lines):
        raise InputError(f"{path} is empty; give rows of noisy<TAB>gold")
    if not any("\t" in line.strip() for line in lines):
        if path.suffix.lower() in (".tsv", ".csv"):
            raise InputError(f"{path} has no tabs; save it as noisy<TAB>gold rows, or name it .txt if it is clean text")
        return [Example(line, line) for line in lines]
    table = [line.split("\t") if line.strip() else ["", ""] for line in lines]
    header, rows = find_header(table, str(path)), []
    for number, fields in enumerate(table[header.rows :], header.rows + 1):
        if len(fields) < 2 or any(field.strip() for field in fields[2:]):
            raise InputError(f"{path}, line {number}: expected noisy<TAB>gold, but it has {len(fields) - 1} tabs")
        noisy, gold = fields[1::-1] if header.is_reversed else fields[:2]
        rows.append(Example(noisy.strip(), gold.strip()))
    if not any(row.noisy or row.gold for row in rows):
        raise InputError(f"{path} has only a header; give rows of noisy<TAB>gold")
    return rows


def read_split_set(noisy_path: Path, gold_path: Path, language: str, encoding: str | None = None) -> list[Example]:
    """A test set whose two columns are parallel files."""
    noisy = read_lines(noisy_path, language, encoding)
    rows = list(map(Example, noisy, read_parallel(gold_path, noisy, language, encoding)))
    header = find_header(rows, str(noisy_path))  # if it is reversed, the files were given the other way round
    return [Example(row.gold, row.noisy) if header.is_reversed else row for row in rows[header.rows :]]


def read_parallel(path: Path, others: Sequence[str], language: str, encoding: str | None = None) -> list[str]:
    """A file with a line for each of `others`. Either side may lack the other's empty lines."""
    lines = read_lines(path, language, encoding)
    if len(lines) == len(others):
        return lines
    filled, wanted = [line for line in lines if line.strip()], sum(bool(other.strip()) for other in others)
    if len(filled) == wanted + 1 and (is_header(filled[0], "gold") or is_header("noisy", filled[0])):
        del filled[0]  # a tool has copied the set's header
    if len(filled) != wanted:
        raise UnequalLines(f"{path} has {len(filled)} lines of text, but the set has {wanted}; give one for each row")
    supply = iter(filled)
    return [next(supply) if other.strip() else other for other in others]


def sample_errors(corrector: Corrector, lines: Sequence[str], rate: float, seed: int) -> Iterator[Example]:
    rng = random.Random(seed)
    for line in lines:
        if gold := line.replace("\t", " ").strip():
            yield Example(corrector.misspell(gold, rate, rng), gold)
