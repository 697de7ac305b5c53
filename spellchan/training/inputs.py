"""Check and read what `train` is given. These steps are the same with a parent model and without."""

import math
import os
import re
from collections import Counter
from collections.abc import Iterable, Iterator

from spellchan.documents.source import ReadOptions
from spellchan.errors import InputError, OptionError
from spellchan.model.folder import locate, shipped_languages
from spellchan.training.assembly import check_target, clear_leftovers
from spellchan.training.corpus.files import Pair, read_prose
from spellchan.training.options import TrainingOptions, TrainingProgress

MIN_WORDS = 1000
MIN_WORDS_TO_ADAPT = 100
LANGUAGE_CODE = re.compile("[A-Za-z]{2,3}(?:[-_][A-Za-z0-9]{2,8})*")
GIVEN_PRIOR_STRENGTH = 200  # this many of a user's pairs weigh as much as the inherited typing rules

_MIN_DISTINCT = 10
_WORDS_PER_COUNT = 10_000_000  # min_count rises by one for each this many words: more strings recur by chance


def check_options(options: TrainingOptions) -> None:
    out = options.out.resolve()
    if not options.corpus and not options.lm:
        raise OptionError("there is nothing to train on; give a corpus, or a language model with --lm")
    if options.weight is not None and not (options.base and 0 < options.weight < 1):
        raise OptionError("--weight is the corpus's share against a base; give --base, and a number between 0 and 1")
    if any(out.is_relative_to(locate(language).resolve()) for language in shipped_languages()):
        raise OptionError(f"{options.out} belongs to a shipped model; choose another folder")
    clear_leftovers(options.out)
    check_target(options.out)
    existing = next(folder for folder in out.parents if folder.exists())
    if not existing.is_dir() or not os.access(existing, os.W_OK):
        raise OptionError(f"cannot make a folder in {existing}; choose another place for --out")


def corpus_passages(options: TrainingOptions, language: str, progress: TrainingProgress) -> Iterator[str]:
    reading = ReadOptions(language, options.field, options.encoding, options.syntax)
    for passage in read_prose(options.corpus, reading, skip=options.out.resolve(), warn=progress.warn):
        progress.read(len(passage))
        yield passage


def check_size(options: TrainingOptions, language: str, counts: Counter[str], progress: TrainingProgress) -> None:
    size = counts.total()
    if options.lm:
        if len(counts) < _MIN_DISTINCT:
            raise InputError(f"{options.lm} has too few {language} words; give a larger model, or set --lang")
        return
    least = MIN_WORDS_TO_ADAPT if options.base else MIN_WORDS
    if size < least or len(counts) < _MIN_DISTINCT:
        can_adapt = not options.base and language in shipped_languages()
        other = f"adapt a model with --base {language}" if can_adapt else "check --lang"
        raise InputError(
            f"the corpus is too small: it has {size:,} {language} words ({len(counts):,} distinct), and "
            f"training needs {least:,} ({_MIN_DISTINCT} distinct); add text, or {other}"
        )
    progress.say(f"read {size:,} words")


def min_word_count(options: TrainingOptions, counts: Counter[str]) -> int:
    """How often an unknown string must occur to become a word."""
    return options.min_count or min(2 + counts.total() // _WORDS_PER_COUNT, 5)


def weighted(pairs: Iterable[Pair]) -> list[tuple[str, str, float]]:
    """Each distinct pair, weighted by the square root of its count, so that no one misspelling dominates."""
    return [(*pair, math.sqrt(count)) for pair, count in Counter(pairs).items()]
