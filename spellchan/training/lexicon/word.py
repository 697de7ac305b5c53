"""A word of the lexicon, as training describes it."""

from typing import NamedTuple

from spellchan.lexicon.lexicon import Flag

MOST_WORDS = 400_000


class Word(NamedTuple):
    """`token` is what the language model calls the word: another dialect's spelling shares the main one's.

    A token in angle brackets is a class, such as a grammar tag, and stands for many words.
    """

    token: str
    frequency: float
    capital: float
    flags: int = Flag.SUGGESTED
