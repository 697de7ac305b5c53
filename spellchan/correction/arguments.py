"""Validate the arguments of a corrector's methods, and group texts into batches for the second pass."""

from collections import deque
from collections.abc import Callable, Iterable, Iterator, Mapping
from math import isnan
from numbers import Real
from typing import Any, TypeVar

from spellchan.decoding.usage import Usage
from spellchan.errors import InputError, OptionError

MAX_TEXT_LENGTH = 100_000_000

_BATCH_CHARACTERS = 60_000  # even clean text of this length has enough candidates to fill the second pass's batches

T = TypeVar("T")
CheckInput = str | tuple[str, Mapping[str, Any]]  # a text, alone or with keywords for `check`
TextWithCode = tuple[str, Iterable[tuple[int, int]]]  # a text and the spans of its code


def checked_text(text: str) -> str:
    if not isinstance(text, str):
        advice = "; decode bytes first" * isinstance(text, bytes | bytearray | memoryview)
        raise InputError(f"expected a str, not {type(text).__name__}{advice}")
    if len(text) > MAX_TEXT_LENGTH:
        raise InputError(f"the text has over {MAX_TEXT_LENGTH:,} characters; pass it in paragraphs or pages")
    return str(text)


def is_missing(value: object) -> bool:
    """Whether this is a table's empty cell: None, a NaN, or pandas' NA or NaT."""
    if isinstance(value, str):
        return False
    return value is None or type(value).__name__ in ("NAType", "NaTType") or (isinstance(value, Real) and isnan(value))


def around_missing(function: Callable[[Iterator[Any]], Iterable[T]], values: Iterable[Any]) -> Iterator[Any]:
    """`function` maps texts lazily and in order. A missing value goes in as an empty text, and comes out as it was."""
    waiting: deque[Any] = deque()

    def texts() -> Iterator[Any]:
        for value in values:
            text = value[0] if isinstance(value, tuple) and value else value
            waiting.append(text)
            yield "" if is_missing(text) else value

    for result in function(texts()):
        text = waiting.popleft()
        yield text if is_missing(text) else result


def checked_usage(usage: Usage | None) -> Usage | None:
    if not (usage is None or isinstance(usage, Usage)):
        raise InputError(f"usage must come from corrector.survey(texts), and cannot be a {type(usage).__name__}")
    return usage


def checked_many(texts: Iterable[T], method: str) -> Iterable[T]:
    """Refuse a single string, which would be taken letter by letter."""
    if isinstance(texts, str):
        raise InputError(f"{method}_many takes several texts; for one, call {method}")
    if hasattr(texts, "columns"):  # iterating over a data frame gives the names of its columns
        raise InputError(f"{method}_many takes several texts, not a table; give it one column")
    return texts


def checked_with_code(texts: Iterable[str | TextWithCode]) -> Iterator[TextWithCode]:
    for given in [texts] if isinstance(texts, str) else texts:
        text, code = given if isinstance(given, tuple) else (given, ())
        if not is_missing(text):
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
