"""A noisy-channel contextual spell checker. Start reading at `spellchan.corrector`."""

import sys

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
from spellchan.corrector import Corrector, correct
from spellchan.errors import DeepWarning, InputError, ModelError, OptionError, SpellchanError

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
