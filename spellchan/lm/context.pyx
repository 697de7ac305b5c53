"""A small feed-forward model of how well a word fits a gap in a sentence. It helps where no n-gram matches.

Its input is the embeddings of the three words on each side of the gap, and a weighted mean of the embeddings of the
rest of the sentence (a bag of words, for the topic). One hidden layer turns that into a context vector. Its dot
product with a word's embedding is the word's affinity, log10 P(word | context) / P(word): their pointwise mutual
information. The layers use integer arithmetic, so every processor gives the same answer.
"""

cimport cython
from libc.stdint cimport INT32_MAX, int8_t, int16_t, int32_t, int64_t, uint8_t, uint16_t
from libc.stdlib cimport llabs

from spellchan.lm.matrices cimport add_scaled, multiply
from spellchan.text.chars cimport address

# These are part of the model format.
cdef enum:
    _REACH = 3
    _BAG_REACH = 20
    _BAG_SMOOTHING = 2
    _BOUNDARY = 4           # the row that stands before and after a sentence
    _VECTOR_STEPS = 32      # the fixed-point scale of embeddings and activations
    _WEIGHT_STEPS = 2048    # and that of weights
    MAX_HIDDEN = 1024
    MAX_INPUT = 256        # the mean of the sentence is doubled
    MAX_ACTIVATION = 2047

REACH, BAG_REACH, BAG_SMOOTHING, BOUNDARY = _REACH, _BAG_REACH, _BAG_SMOOTHING, _BOUNDARY
VECTOR_STEPS, WEIGHT_STEPS = _VECTOR_STEPS, _WEIGHT_STEPS

cdef float TO_LOG10 = 0.43429448 / (_VECTOR_STEPS * _VECTOR_STEPS * _WEIGHT_STEPS)


@cython.final
cdef class ContextModel:
    def __init__(self, tables):
        self.tables = tables
        self.dimensions, self.hidden_size = len(tables["output_bias"]) // 4, len(tables["hidden_bias"]) // 4
        if (
            self.dimensions > MAX_DIMENSIONS
            or self.hidden_size > MAX_HIDDEN
            or (self.dimensions | self.hidden_size) % 4
        ):
            raise ValueError("the context model's layers have sizes that cannot be used")
        self.vectors = <const int8_t*>address(tables["vectors"])
        self.bag_weights = <const uint8_t*>address(tables["bag_weights"])
        self.hidden = <const int16_t*>address(tables["hidden"])
        self.output = <const int16_t*>address(tables["output"])
        self.hidden_bias = <const int32_t*>address(tables["hidden_bias"])
        self.output_bias = <const int32_t*>address(tables["output_bias"])

    def __len__(self):
        """The number of embeddings."""
        return len(self.tables["bag_weights"])

    def validate(self):
        """Raises ValueError unless the tables fit each other, and no input can make a sum overflow."""
        cdef int inputs = (2 * _REACH + 1) * self.dimensions, joined = self.hidden_size + self.dimensions
        if not (
            len(self) > _BOUNDARY
            and len(self.tables["vectors"]) == len(self) * self.dimensions
            and len(self.tables["hidden"]) == 2 * self.hidden_size * inputs
            and len(self.tables["output"]) == 2 * self.dimensions * joined
            and sums_fit(self.hidden, self.hidden_bias, self.hidden_size, inputs, MAX_INPUT)
            and sums_fit(self.output, self.output_bias, self.dimensions, joined, MAX_ACTIVATION)
        ):
            raise ValueError("the layers do not agree with each other")

    cdef void encode(self, const uint16_t* rows, int count, int first, int last, float* context) noexcept nogil:
        cdef int16_t inputs[(2 * _REACH + 1) * MAX_DIMENSIONS]
        cdef int16_t joined[MAX_HIDDEN + MAX_DIMENSIONS]
        cdef int32_t sums[MAX_HIDDEN]
        cdef int size = self.dimensions, slot, at, i
        cdef const int8_t* vector
        for slot in range(2 * _REACH):
            at = first - _REACH + slot if slot < _REACH else last - _REACH + slot
            vector = self.vectors + size * (rows[at] if 0 <= at < count else <int>_BOUNDARY)
            for i in range(size):
                inputs[slot * size + i] = vector[i]
        self.fill_bag(rows, count, first, last, inputs + 2 * _REACH * size)
        multiply(self.hidden, inputs, self.hidden_size, (2 * _REACH + 1) * size, sums)
        for i in range(self.hidden_size):
            joined[i] = min(
                max((sums[i] + self.hidden_bias[i] + _WEIGHT_STEPS // 2) // _WEIGHT_STEPS, 0), <int>MAX_ACTIVATION
            )
        for i in range(size):
            joined[self.hidden_size + i] = inputs[2 * _REACH * size + i]
        multiply(self.output, joined, size, self.hidden_size + size, sums)
        for i in range(size):
            context[i] = (sums[i] + self.output_bias[i]) * TO_LOG10

    cdef void fill_bag(self, const uint16_t* rows, int count, int first, int last, int16_t* bag) noexcept nogil:
        cdef int32_t sums[MAX_DIMENSIONS]
        cdef int total = 255 * _BAG_SMOOTHING, at, i
        for i in range(self.dimensions):
            sums[i] = 0
        for at in range(max(first - _BAG_REACH, 0), min(last + _BAG_REACH, count)):
            if not first <= at < last:
                add_scaled(sums, self.vectors + self.dimensions * rows[at], self.bag_weights[rows[at]], self.dimensions)
                total += self.bag_weights[rows[at]]
        for i in range(self.dimensions):
            bag[i] = (4 * sums[i] + (total if sums[i] > 0 else -total)) // (2 * total)

    cdef float affinity(self, const float* context, uint16_t row) noexcept nogil:
        cdef const int8_t* vector = self.vectors + self.dimensions * row
        cdef float sums[4]
        cdef int i, lane
        sums[0] = sums[1] = sums[2] = sums[3] = 0
        for i in range(0, self.dimensions, 4):
            for lane in range(4):
                sums[lane] += context[i + lane] * vector[i + lane]
        return sums[0] + sums[1] + sums[2] + sums[3]

    def affinities(self, sentence, int gap, rows):
        """How well each of `rows` fits in place of `sentence[gap]`."""
        cdef float context[MAX_DIMENSIONS]
        cdef uint16_t words[2 * _BAG_REACH + 1]
        near = sentence[max(gap - _BAG_REACH, 0) : gap + _BAG_REACH + 1]
        if not all(0 <= row < len(self) for row in (*near, *rows)):
            raise IndexError("no such row")
        for at, row in enumerate(near):
            words[at] = row
        gap = min(gap, <int>_BAG_REACH)
        self.encode(words, len(near), gap, gap + 1, context)
        return [self.affinity(context, row) for row in rows]


cdef bint sums_fit(const int16_t* matrix, const int32_t* biases, int rows, int width, int largest_input) noexcept:
    cdef int64_t weights
    cdef int row, i
    for row in range(rows):
        weights = 0
        for i in range(width):
            weights += llabs(matrix[row * width + i])
        if weights * largest_input + llabs(biases[row]) + _WEIGHT_STEPS > INT32_MAX:
            return False
    return True
