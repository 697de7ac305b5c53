cimport cython


@cython.final
cdef class Affixes:
    cdef dict by_suffix
    cdef frozenset prefixes
    cdef int longest_suffix, longest_prefix

    cpdef list stems(self, str word)
