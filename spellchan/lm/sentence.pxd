cimport cython
from libc.stdint cimport int8_t, int16_t, uint8_t
from libcpp.vector cimport vector

from spellchan.lm.symbols cimport RowIndex, Symbol

cdef enum:
    MAX_WIDTH = 512     # of any layer's input; with it, no sum of 8-bit times 16-bit numbers overflows
    MAX_STATE = 256

cdef struct Matrix:     # row r is weights[r] * scales[r]; those of a layer are stored in tiles
    const int8_t* weights
    const float* scales
    int rows, width

cdef struct Direction:  # one LSTM; its gates are in the order write, keep, read, value
    Matrix input, recurrent
    const int16_t* shapes   # what each shape adds to the gates, with their bias

cdef struct Memory:     # of one LSTM
    int8_t state[<int>MAX_STATE]
    int16_t cells[<int>MAX_STATE]
    bint is_blank

cdef struct EncodedGap:        # its arrays are indexed by side
    int16_t context[<int>MAX_WIDTH]
    Memory near[2]      # having read up to the gap
    Memory far[2]       # having read up to its neighbour
    int neighbours[2]   # their rows, or -1 where no word stands


@cython.final
cdef class SentenceModel:
    cdef object tables
    cdef readonly RowIndex index    # None if the model shares the context model's vectors
    cdef Matrix inputs, outputs, hidden, context
    cdef Direction directions[2]
    cdef const int16_t* hidden_bias
    cdef const int16_t* context_bias
    cdef const int16_t* word_bias
    cdef const int16_t* sigmoid
    cdef vector[vector[int16_t]] projections    # the input's part of the gates, by direction and row

    # Read up to the gap symbols[first:last], from at most `reach` symbols on each side. These methods need the GIL.
    cdef int encode(self, const Symbol* symbols, int count, int first, int last, int reach, EncodedGap* gap) except -1
    # log10 of P(word | context) / P(word).
    cdef float affinity(self, const int16_t* context, int row) noexcept
    # The sum of the affinities of the gap's two neighbours, if these symbols fill it.
    cdef float neighbour_affinity(self, const EncodedGap* gap, const Symbol* symbols, int count) except? -99
    cdef void combine(self, const int8_t* left, const int8_t* right, int16_t* context) noexcept
    cdef int step(self, int side, Symbol symbol, Memory* memory) except -1
    cdef const int16_t* projection(self, int side, int row, int16_t* scratch) except NULL
    cdef vector[Symbol] checked(self, symbols, int gap, int end) except *
    cdef Matrix matrix(self, str name) except *
    cdef Matrix layer(self, str name) except *
    cdef const int16_t* numbers(self, str name, int count) except NULL


@cython.final
cdef class SentenceStates:
    cdef SentenceModel model
    cdef vector[Symbol] symbols
    cdef vector[Memory] left, right     # at each place: having read the symbols before it, or those from it on
    cdef int16_t context[<int>MAX_WIDTH]
    cdef int context_place              # of the symbol whose gap `context` is for, or -1

    cdef vector[uint8_t] is_asked       # for each symbol

    # Run both LSTMs up to the symbols that are asked about, from at least `reach` symbols away.
    cdef int read(self, int reach) except -1
    # The sum of the affinities of these symbols in place of as many from `first` on, each given all the others.
    cdef float affinity(self, int first, const Symbol* filling, int count) except? -99
