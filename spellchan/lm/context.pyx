# PLACEHOLDER by the lead, to compile against: overwrite freely.
cimport cython
@cython.final
cdef class ContextModel:
    cdef void encode(self, const uint16_t* rows, int count, int first, int last, float* context) noexcept nogil:
        pass
    cdef float affinity(self, const float* context, uint16_t row) noexcept nogil:
        return 0
