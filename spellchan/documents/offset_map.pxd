cdef class Fragment:
    cdef readonly str text
    cdef readonly int start, end
    cdef readonly object escaping
    cdef public list changes    # of `text`
    cdef public bint is_joined  # an edit has taken away the gap before it
    cdef object _rewritten      # None if the text is the source's own

    cdef int fill(self, str source, int start, int end, escaping) except -1
    cpdef int offset(self, int place) except? -1


cdef class OffsetMap:
    cdef public list _pieces, _fragments, _starts
    cdef public int _length
    cdef str _gap

    cdef int append(self, Fragment fragment) except -1
    cpdef separate(self, str gap)
