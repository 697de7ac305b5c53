from spellchan.decoding.lattice cimport Passage
from spellchan.decoding.vocabulary cimport Vocabulary

cdef int mark_foreign(Passage passage, Vocabulary vocabulary) except -1
cdef int mark_garbage(Passage passage) except -1
