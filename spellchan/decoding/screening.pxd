from spellchan.decoding.lattice cimport Lattice, Passage
from spellchan.decoding.vocabulary cimport Vocabulary


cdef bint drop_barred(Vocabulary vocabulary, Passage passage, Lattice lattice, float least_margin) except -1
