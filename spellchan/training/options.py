"""The options of `spellchan train`, and the callbacks by which it reports progress."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

DEFAULT_ORDER = 3
DEFAULT_MAX_NGRAMS = 6_000_000


@dataclass(frozen=True)
class TrainingOptions:
    """Each field is the command-line option of that name; see docs/training.md."""

    corpus: Sequence[Path]
    out: Path
    lang: str | None = None
    base: str | None = None
    lm: Path | None = None
    pairs: Path | None = None
    weight: float | None = None
    order: int = DEFAULT_ORDER
    min_count: int | None = None
    max_ngrams: int = DEFAULT_MAX_NGRAMS
    field: str | None = None
    encoding: str | None = None
    syntax: str | None = None
    dictionary: Path | None = None
    keyboard: str | None = None
    sentence_model: bool = False


@dataclass(frozen=True)
class TrainingProgress:
    """Callbacks for a status line, a warning, and each further number of characters read."""

    say: Callable[[str], None] = lambda message: None
    warn: Callable[[str], None] = lambda message: None
    read: Callable[[int], object] = lambda characters: None
