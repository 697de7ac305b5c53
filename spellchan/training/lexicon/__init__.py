"""Building the lexicon: which strings are words, their rare forms and their neighbours."""
