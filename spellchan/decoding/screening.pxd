from spellchan.decoding.lattice cimport Lattice, AnnotatedText
from spellchan.decoding.vocabulary cimport Vocabulary


cdef bint drop_barred(Vocabulary vocabulary, AnnotatedText annotated, Lattice lattice, float least_margin) except -1
