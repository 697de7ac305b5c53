# PLACEHOLDER by the lead, to compile against: overwrite freely.
cimport cython
from libc.stdint cimport uint16_t
cdef enum:
    MAX_DIMENSIONS = 256
@cython.final
cdef class ContextModel:
    cdef void encode(self, const uint16_t* rows, int count, int first, int last, float* context) noexcept nogil
    cdef float affinity(self, const float* context, uint16_t row) noexcept nogil
