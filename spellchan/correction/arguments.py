"""Validate the arguments of a corrector's methods, and group texts into batches for the second pass."""

from collections.abc import Iterable, Iterator, Mapping
from typing import Any, TypeVar

from spellchan.errors import InputError, OptionError

MAX_TEXT_LENGTH = 100_000_000

_BATCH_CHARACTERS = 60_000  # even clean text of this length has enough candidates to fill the second pass's batches

T = TypeVar("T")
CheckInput = str | tuple[str, Mapping[str, Any]]  # a text, alone or with keywords for `check`
TextWithCode = tuple[str, Iterable[tuple[int, int]]]  # a text and the spans of its code


def checked_text(text: str) -> str:
    if not isinstance(text, str):
        raise InputError(f"expected a str, not {type(text).__name__}; decode bytes first")
    if len(text) > MAX_TEXT_LENGTH:
        raise InputError(f"the text has over {MAX_TEXT_LENGTH:,} characters; pass it in paragraphs or pages")
    return str(text)


def checked_many(texts: Iterable[T], method: str) -> Iterable[T]:
    """Refuse a single string, which would be taken letter by letter."""
    if isinstance(texts, str):
        raise InputError(f"{method}_many takes several texts; for one, call {method}")
    return texts


def checked_with_code(texts: Iterable[str | TextWithCode]) -> Iterator[TextWithCode]:
    for given in [texts] if isinstance(texts, str) else texts:
        text, code = given if isinstance(given, tuple) else (given, ())
        yield checked_text(text), code


def checked_jobs(jobs: int) -> int:
    if not isinstance(jobs, int) or jobs < 1:
        raise OptionError(f"jobs must be 1 or more, not {jobs!r}")
    return jobs


def batches(inputs: Iterable[CheckInput], deep: bool) -> Iterator[list[tuple[str, Mapping[str, Any]]]]:
    """Validated (text, keywords) pairs. Without a second pass nothing is read ahead, so each batch is one text."""
    batch, size, limit = [], 0, _BATCH_CHARACTERS if deep else 0
    for given in inputs:
        text, keywords = given if isinstance(given, tuple) else (given, {})
        batch.append((checked_text(text), keywords))
        size += len(text) + 1
        if size > limit:
            yield batch
            batch, size = [], 0
    if batch:
        yield batch
