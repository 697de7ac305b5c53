from spellchan.decoding.lattice cimport Passage

cdef int mark_foreign(Passage passage, frozenset foreign_words) except -1
cdef void mark_garbage(Passage passage) noexcept
