cimport cython

from spellchan.documents.slots cimport Slots


@cython.final
cdef class Prose:
    cdef readonly str source
    cdef public str language  # of the text that is added next, if it is marked
    cdef object escaping, anchors
    cdef Slots passage
    cdef list protected

    cpdef text(self, int start, int end)
    cpdef code_block(self, int start, int end)
    cpdef end_paragraph(self)
