"""What `train` is asked for, and the steps that are the same whether or not the model has a parent."""

import math
import os
import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from spellchan.documents.source import ReadOptions
from spellchan.errors import InputError, OptionError
from spellchan.model.folder import locate, shipped_languages
from spellchan.training.assembly import check_target, clear_leftovers
from spellchan.training.corpus.files import Pair, read_prose

LEAST_WORDS = 1000
LEAST_WORDS_TO_ADAPT = 100
LANGUAGE_CODE = re.compile("[A-Za-z]{2,3}(?:[-_][A-Za-z0-9]{2,8})*")
GIVEN_TRUST = 200  # the pairs that earn an even share against the rules that were there

_LEAST_DISTINCT = 10
_WORDS_PER_COUNT = 10_000_000  # in a larger corpus, chance repeats more strings


@dataclass(frozen=True)
class Request:
    """The options of `spellchan train`."""

    corpus: Sequence[Path]
    out: Path
    lang: str | None = None
    base: str | None = None
    lm: Path | None = None
    pairs: Path | None = None
    weight: float | None = None
    order: int = 3
    min_count: int | None = None
    max_ngrams: int = 6_000_000
    field: str | None = None
    encoding: str | None = None
    syntax: str | None = None
    dictionary: Path | None = None
    keyboard: str | None = None


@dataclass(frozen=True)
class Progress:
    say: Callable[[str], None] = lambda message: None
    warn: Callable[[str], None] = lambda message: None
    read: Callable[[int], object] = lambda characters: None


def check_request(request: Request) -> None:
    out = request.out.resolve()
    if not request.corpus and not request.lm:
        raise OptionError("there is nothing to train on; give a corpus, or a language model with --lm")
    if request.weight is not None and not (request.base and 0 < request.weight < 1):
        raise OptionError("--weight is the corpus's share against a base; give --base, and a number between 0 and 1")
    if any(out.is_relative_to(locate(language).resolve()) for language in shipped_languages()):
        raise OptionError(f"{request.out} belongs to a shipped model; choose another folder")
    clear_leftovers(request.out)
    check_target(request.out)
    existing = next(folder for folder in out.parents if folder.exists())
    if not existing.is_dir() or not os.access(existing, os.W_OK):
        raise OptionError(f"cannot make a folder in {existing}; choose another place for --out")


def corpus_passages(request: Request, language: str, progress: Progress) -> Iterator[str]:
    reading = ReadOptions(language, request.field, request.encoding, request.syntax)
    for passage in read_prose(request.corpus, reading, skip=request.out.resolve(), warn=progress.warn):
        progress.read(len(passage))
        yield passage


def check_size(request: Request, language: str, counts: Counter[str], progress: Progress) -> None:
    size = counts.total()
    if request.lm:
        if len(counts) < _LEAST_DISTINCT:
            raise InputError(f"{request.lm} has too few {language} words; give a larger model, or set --lang")
        return
    least = LEAST_WORDS_TO_ADAPT if request.base else LEAST_WORDS
    if size < least or len(counts) < _LEAST_DISTINCT:
        can_adapt = not request.base and language in shipped_languages()
        other = f"adapt a model with --base {language}" if can_adapt else "check --lang"
        raise InputError(
            f"the corpus is too small: it has {size:,} {language} words ({len(counts):,} distinct), and "
            f"training needs {least:,} ({_LEAST_DISTINCT} distinct); add text, or {other}"
        )
    progress.say(f"read {size:,} words")


def least_uses(request: Request, counts: Counter[str]) -> int:
    return request.min_count or min(2 + counts.total() // _WORDS_PER_COUNT, 5)


def weighted(pairs: Iterable[Pair]) -> list[tuple[str, str, float]]:
    return [(*pair, math.sqrt(count)) for pair, count in Counter(pairs).items()]
