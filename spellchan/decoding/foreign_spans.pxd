from spellchan.decoding.lattice cimport AnnotatedText, TokenInfo
from spellchan.decoding.vocabulary cimport Vocabulary

cdef int mark_foreign(AnnotatedText annotated, Vocabulary vocabulary) except -1
cdef int mark_garbage(AnnotatedText annotated) except -1
# log10 of how much likelier a word is in `language` than in the model's own.
cdef float foreign_evidence(str language, str word, const TokenInfo* info) except? -99
