cdef class Fragment:
    cdef readonly str text
    cdef readonly int start, end
    cdef readonly object escaping
    cdef public list changes    # the splices of `text` that edits have made
    cdef public bint is_joined  # an edit has removed the gap before it
    cdef object _unescaped      # maps offsets across escape sequences; None if there are none

    cdef int fill(self, str source, int start, int end, escaping) except -1
    cpdef int source_offset(self, int offset) except? -1


cdef class OffsetMap:
    cdef public list _pieces, _fragments, _starts
    cdef public int _length
    cdef str _gap

    cdef int append(self, Fragment fragment) except -1
    cpdef separate(self, str gap)
