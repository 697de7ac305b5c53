cimport cython
from libc.stdint cimport int8_t, int16_t
from libcpp.vector cimport vector

from spellchan.lm.symbols cimport Symbol

cdef enum:
    MAX_WIDTH = 512     # of any layer's input; with it, no sum of 8-bit times 16-bit numbers overflows

cdef struct Matrix:     # row r is weights[r] * scales[r]; those of a layer are stored in tiles
    const int8_t* weights
    const float* scales
    int rows, width

cdef struct Direction:  # one LSTM; its gates are in the order write, keep, read, value
    Matrix input, recurrent
    const int16_t* shapes   # what each shape adds to the gates, with their bias


@cython.final
cdef class SentenceModel:
    cdef object tables
    cdef Matrix inputs, outputs, hidden, context
    cdef Direction directions[2]
    cdef const int16_t* hidden_bias
    cdef const int16_t* context_bias
    cdef const int16_t* word_bias
    cdef const int16_t* sigmoid
    cdef vector[vector[int16_t]] projections    # the input's part of the gates, by direction and row

    # The context of the gap symbols[first:last], from at most `reach` symbols on each side. Needs the GIL.
    cdef int encode(
        self, const Symbol* symbols, int count, int first, int last, int reach, int16_t* context
    ) except -1
    # log10 of P(word | context) / P(word).
    cdef float affinity(self, const int16_t* context, int row) noexcept
    cdef int read(self, int side, const Symbol* symbol, int step, int count, int8_t* state) except -1
    cdef const int16_t* projection(self, int side, int row, int16_t* scratch) except NULL
    cdef Matrix matrix(self, str name) except *
    cdef Matrix layer(self, str name) except *
    cdef const int16_t* numbers(self, str name, int count) except NULL
