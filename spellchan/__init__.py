"""A noisy-channel contextual spell checker. Start reading at `spellchan.corrector`."""

from spellchan.corrector import Corrector, correct
from spellchan.errors import InputError, ModelError, OptionError, SpellchanError
from spellchan.results import Edit, Explanation, Result, ScoredCandidate, Suggestion, UnknownWord

__all__ = [
    "Corrector",
    "Edit",
    "Explanation",
    "InputError",
    "ModelError",
    "OptionError",
    "Result",
    "ScoredCandidate",
    "SpellchanError",
    "Suggestion",
    "UnknownWord",
    "correct",
]
