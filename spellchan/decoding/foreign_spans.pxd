from spellchan.decoding.lattice cimport AnnotatedText
from spellchan.decoding.vocabulary cimport Vocabulary

cdef int mark_foreign(AnnotatedText annotated, Vocabulary vocabulary) except -1
cdef int mark_garbage(AnnotatedText annotated) except -1
