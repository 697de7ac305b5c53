"""Pair files with their gold versions, read their text in any format, and make rows of it."""

import re
import unicodedata
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from operator import attrgetter
from pathlib import Path
from typing import NamedTuple

from spellchan.correction.results import Edit, apply_edits
from spellchan.documents.checker import Checker
from spellchan.documents.containers import open_source
from spellchan.documents.discovery import Warn, find_files, is_image, page_name
from spellchan.documents.formats import suffix_of
from spellchan.documents.source import NothingToCorrect, ReadOptions
from spellchan.errors import InputError, OptionError
from spellchan.evaluation.aligning import aligned_spans, row_errors, word_errors
from spellchan.evaluation.metrics import ScoredRow, label_edits
from spellchan.evaluation.sets import UnequalLines, read_parallel, read_split_set

_SLACK = 1.05  # lines correspond if comparing them one by one finds at most this many times the errors
_SPACES = re.compile(r"\s+")


class FilePair(NamedTuple):
    name: str
    noisy: Path
    gold: Path
    output: Path | None


def paired_files(noisy: Path, gold: Path, output: Path | None, warn: Warn) -> list[FilePair]:
    """Files of folders are paired by their paths, without the suffixes of their formats. `warn` is told of the rest."""
    given = [noisy, gold, *filter(None, [output])]
    if missing := next((path for path in given if not path.exists()), None):
        raise InputError(f"{missing} does not exist")
    if not any(map(Path.is_dir, given)):
        return [FilePair(noisy.name, noisy, gold, output)]
    if not all(map(Path.is_dir, given)):
        raise OptionError(f"give only files or only folders, not {' and '.join(map(str, given))}")
    own, *others = (
        {one.name: one.path for one in find_files([path], warn) if not is_image(one.path)} for path in given
    )
    finders, pairs = [_Counterparts(files) for files in others], []
    for name, path in own.items():
        found = [finder.of(name) for finder in finders]
        for folder, files in zip(given[1:], found, strict=True):
            if len(files) != 1:
                warn(f"{path} is not scored: {folder} has {'several files' if files else 'no file'} of that name")
                break
        else:
            pairs.append(FilePair(name, path, found[0][0], found[1][0] if output else None))
    for path in finders[0].unused():
        warn(f"{path} is not used: {noisy} has no file of that name")
    if not pairs:
        raise InputError(f"no file in {noisy} has the name of one in {' and '.join(map(str, given[1:]))}")
    return pairs


class _Counterparts:
    def __init__(self, files: dict[str, Path]) -> None:
        self._files, self._by_page, self._asked = files, defaultdict[str, list[Path]](list), set[str]()
        for name, path in files.items():
            self._by_page[page_name(name)].append(path)

    def of(self, name: str) -> list[Path]:
        self._asked.add(page_name(name))
        return [self._files[name]] if name in self._files else self._by_page.get(page_name(name), [])

    def unused(self) -> list[Path]:
        return [path for name, path in self._files.items() if page_name(name) not in self._asked]


def is_scan(path: Path, read_options: ReadOptions) -> bool:
    """Whether its format is one of OCR's."""
    with suppress(InputError):
        return path.is_file() and open_source(path, read_options).format.has_layout
    return False


def has_parallel_lines(pair: FilePair, read_options: ReadOptions) -> bool:
    """Whether all are plain text whose lines correspond one to one. Pipes can be read only once, so theirs must."""
    paths, language = list(filter(None, (pair.noisy, pair.gold, pair.output))), read_options.language
    if not all(map(Path.is_file, paths)):
        return True
    if not all(_is_plain(path, read_options) for path in paths):
        return False
    try:
        rows = read_split_set(pair.noisy, pair.gold, language, read_options.encoding)
        noisy = [row.noisy for row in rows]
        others = [[row.gold for row in rows], *([read_parallel(pair.output, noisy, language)] if pair.output else ())]
    except UnequalLines:
        return False
    return all(
        sum(map(row_errors, noisy, lines)) <= _SLACK * word_errors("\n".join(noisy), "\n".join(lines))
        for lines in others
    )


def _is_plain(path: Path, read_options: ReadOptions) -> bool:
    if suffix_of(path.name) in (".tsv", ".csv") and not read_options.field:  # a single column
        return not is_scan(path, read_options)
    return open_source(path, read_options).format.name == "text"


def aligned_rows(pair: FilePair, checker: Checker, warn: Warn) -> Iterator[ScoredRow]:
    """Without an output file, the noisy one is corrected here."""
    noisy, edits = _read(pair.noisy, checker, warn, is_corrected=not pair.output)
    gold, _ = _read(pair.gold, checker, warn)
    if noisy and not gold:
        raise InputError(f"{pair.noisy} is not scored, since {pair.gold} has no text to compare it with")
    output = _read(pair.output, checker, warn)[0] if pair.output else apply_edits(noisy, edits)
    return _rows(noisy, gold, output, edits)


def _rows(noisy: str, gold: str, output: str, edits: list[Edit]) -> Iterator[ScoredRow]:
    for gold_span, (start, end), output_span in aligned_spans(gold, noisy, output):
        first, stop = (bisect_left(edits, edge, key=attrgetter("start")) for edge in (start, end))
        own = [_moved(edit, -start) for edit in edits[first:stop] if edit.end <= end]
        sides = (noisy[start:end], gold[slice(*gold_span)], output[slice(*output_span)])
        written, meant, given = (unicodedata.normalize("NFC", _SPACES.sub(" ", side)) for side in sides)
        yield ScoredRow(written, meant, given, label_edits(sides[0], sides[1], own))


def _read(path: Path, checker: Checker, warn: Warn, is_corrected: bool = False) -> tuple[str, list[Edit]]:
    """The running text in reading order, without the space around it, and its edits if it `is_corrected`."""
    source, pieces, edits, length = open_source(path, checker.read_options), list[str](), list[Edit](), 0
    with suppress(NothingToCorrect):
        for block in source.blocks():
            passages = list(source.passages(block))
            results = checker.check_passages(passages) if is_corrected else (None for _ in passages)
            for passage, result in zip(passages, results, strict=True):
                text, placed = passage.text, passage.place_edits(result.edits) if result else []
                for start, end in passage.reading_order():
                    piece, made = text[start:end], (one.edit for one in placed if not one.obstacle)
                    edits += [_moved(edit, length - start) for edit in made if start <= edit.start and edit.end <= end]
                    pieces.append(piece if source.format.name == "text" else piece + "\n\n")
                    length += len(pieces[-1])
    for note in source.notes:
        warn(f"{path} {note}")
    whole = "".join(pieces)
    if not whole.strip():
        warn(f"{path} has no text")
    lead = len(whole) - len(whole.lstrip())
    return whole.strip(), [_moved(edit, -lead) for edit in edits if edit.start >= lead]


def _moved(edit: Edit, shift: int) -> Edit:
    return replace(edit, start=edit.start + shift, end=edit.end + shift)
