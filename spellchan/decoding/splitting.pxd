from spellchan.decoding.shortlist cimport Shortlist
from spellchan.decoding.vocabulary cimport Vocabulary
from spellchan.lexicon.lexicon cimport Entry
from spellchan.text.chars cimport Char

cdef const Entry* find_part(Vocabulary vocabulary, const Char* word, int length) noexcept
cdef int offer_splits(Vocabulary vocabulary, const Char* word, int length, float cost, Shortlist* shortlist) except -1
