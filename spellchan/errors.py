"""Errors a user can cause. Each message is one line that names the cause and, where there is one, the remedy."""


class SpellchanError(Exception):
    """Base of every error a user can cause."""


class ModelError(SpellchanError):
    """A model or a saved channel is missing, damaged or of a newer format."""


class InputError(SpellchanError):
    """A text or a file cannot be read as asked."""


class OptionError(SpellchanError):
    """An option has an invalid value."""


class DeepWarning(UserWarning):
    """The model that was named for the second pass cannot score this language, so there is no second pass."""
