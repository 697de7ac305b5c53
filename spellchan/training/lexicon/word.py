"""A word of the lexicon, as training describes it."""

from typing import NamedTuple

from spellchan.lexicon.lexicon import Flag

MAX_WORDS = 400_000
MAX_ATTESTED = 500_000  # out-of-vocabulary strings whose frequency is stored


class Word(NamedTuple):
    """`token` is the word's name in the language model. Dialect spellings share one, so `colour` has `color`.

    A token in angle brackets is a class of many words, such as a grammar tag.
    """

    token: str
    frequency: float  # its share of running text
    capital: float  # P(capitalised | word), in mid-sentence
    flags: int = Flag.SUGGESTED
