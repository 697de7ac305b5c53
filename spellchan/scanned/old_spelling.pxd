from spellchan.decoding.lattice cimport AnnotatedText
from spellchan.decoding.vocabulary cimport Vocabulary
from spellchan.lexicon.lexicon cimport Entry


cdef class OldSpelling:
    cdef Vocabulary vocabulary
    cdef list endings, letters
    cdef tuple old_endings
    cdef str last_letters

    cdef int mark(self, AnnotatedText annotated) except -1
    cdef const Entry* modern(self, str word) except? NULL
    cdef const Entry* by_ending(self, str word) except? NULL
    cdef const Entry* common(self, str word) except? NULL
