# The cost of a token's case given the intended word: -log10 P(case | word), smoothed.

from libc.math cimport log10

from spellchan.lexicon.lexicon cimport Entry

cdef float CAPITAL_COSTS[256]  # by the case's probability, in 256ths
for _probability in range(256):
    CAPITAL_COSTS[_probability] = -log10((_probability + 4.5) / 260)


cdef float capital_cost(const Entry* word, Casing casing) noexcept nogil:
    if casing == CASE_UNINFORMATIVE:
        return 0
    return CAPITAL_COSTS[word.capital if casing == HAS_CAPITAL else 255 - word.capital]
