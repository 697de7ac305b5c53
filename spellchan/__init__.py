"""A noisy-channel contextual spell checker. Start reading at `spellchan.corrector`."""

from spellchan import moved
from spellchan.correction import options as options  # the first release had these two here
from spellchan.correction import results as results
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

moved.register_former_modules()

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
