cimport cython

from spellchan.documents.offset_map cimport OffsetMap


@cython.final
cdef class ProseBuilder:
    cdef readonly str source
    cdef public str language  # of the text that is added next, if the markup names one
    cdef object escaping, anchors
    cdef OffsetMap passage
    cdef list protected

    cpdef text(self, int start, int end)
    cpdef code_block(self, int start, int end)
    cpdef end_paragraph(self)
