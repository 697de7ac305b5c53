cimport cython
from libc.stdint cimport int8_t, int16_t, int32_t, uint8_t, uint16_t

cdef enum:
    MAX_DIMENSIONS = 256


@cython.final
cdef class ContextModel:
    cdef object tables
    cdef int dimensions, hidden_size
    cdef const int8_t* vectors
    cdef const uint8_t* bag_weights
    cdef const int16_t* hidden
    cdef const int16_t* output
    cdef const int32_t* hidden_bias
    cdef const int32_t* output_bias

    # The context of the gap rows[first:last] in a sentence of `count` words.
    cdef void encode(self, const uint16_t* rows, int count, int first, int last, float* context) noexcept nogil
    # log10 of P(word | context) / P(word).
    cdef float affinity(self, const float* context, uint16_t row) noexcept nogil
    cdef void fill_bag(self, const uint16_t* rows, int count, int first, int last, int16_t* bag) noexcept nogil
