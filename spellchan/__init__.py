"""A noisy-channel contextual spell checker. Start reading at `spellchan.corrector`."""

import sys
from importlib import import_module
from typing import TYPE_CHECKING, Any

from spellchan.correction import options, results
from spellchan.correction.results import (
    Edit,
    Explanation,
    RescoredCandidate,
    Result,
    ScoredCandidate,
    Suggestion,
    UnknownWord,
)
from spellchan.errors import DeepWarning, InputError, ModelError, OptionError, SpellchanError

if TYPE_CHECKING:
    from spellchan.corrector import Corrector, correct

# Pickles name the module of each class, and released ones name these.
sys.modules["spellchan.options"], sys.modules["spellchan.results"] = options, results

__all__ = [
    "Corrector",
    "DeepWarning",
    "Edit",
    "Explanation",
    "InputError",
    "ModelError",
    "OptionError",
    "RescoredCandidate",
    "Result",
    "ScoredCandidate",
    "SpellchanError",
    "Suggestion",
    "UnknownWord",
    "correct",
]


def __getattr__(name: str) -> Any:
    """The engine is loaded on first use, so that a command can prepare for that."""
    if not name.startswith("_") and name != "cli":
        corrector = import_module("spellchan.corrector")
        globals().update(Corrector=corrector.Corrector, correct=corrector.correct)
    if name not in globals():
        raise AttributeError(f"module 'spellchan' has no attribute {name!r}")
    return globals()[name]


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
