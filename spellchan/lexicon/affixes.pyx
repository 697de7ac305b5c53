"""The words that a string could be regularly formed from, by the model's `affixes` and `prefixes`.

An affix is [suffixes, what they replace at the stem's end, a pattern for the stem's end], much as in Hunspell. The
replaced part "-" stands for a last letter that the suffix doubles. No lexicon can list all that such rules allow.
"""

cimport cython

from spellchan.text.patterns import pattern

cdef int SHORTEST_STEM = 2


@cython.final
cdef class Affixes:
    def __init__(self, language):
        self.by_suffix = {}
        for suffixes, replaced, condition in language.get("affixes", ()):
            stem_end = pattern(f"(?:{condition})$")
            for suffix in suffixes.split():
                self.by_suffix.setdefault(suffix, []).append((replaced, stem_end))
        self.prefixes = frozenset(language.get("prefixes", ()) if self.by_suffix else ())
        self.longest_suffix = max(map(len, self.by_suffix), default=0)
        self.longest_prefix = max(map(len, self.prefixes), default=0)

    cpdef list stems(self, str word):
        """Each stem, with the number of the word's letters that come before its ending."""
        cdef list found = []
        cdef int length = len(word), cut
        cdef str stem
        for cut in range(length - 1, max(length - self.longest_suffix, SHORTEST_STEM) - 1, -1):
            for replaced, stem_end in self.by_suffix.get(word[cut:], ()):
                if replaced != "-" or word[cut - 1] == word[cut - 2]:
                    stem = word[: cut - 1] if replaced == "-" else word[:cut] + replaced
                    if stem_end.search(stem):
                        found.append((stem, cut))
        for cut in range(2, min(self.longest_prefix, length - 4) + 1):
            if word[:cut] in self.prefixes:
                found.append((word[cut:], length))
        return found
