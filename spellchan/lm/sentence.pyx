"""The sentence model: a bidirectional LSTM that scores how well a word fits a gap, as in context2vec.

One LSTM reads up to the gap from the left, and another from the right. Their states go through a hidden layer to a
context vector. Its dot product with a word's embedding is log10 P(word | context) / P(word), as in the context model,
which is cheaper and weaker. `symbols.pyx` defines the input, and training/sentence_model/ trains it.

Weights are 8-bit with a scale for each row, a layer's inputs are 8-bit too, and the sigmoid is a stored table. So
every processor gives the same answer.
"""

cimport cython
from libc.stdint cimport int8_t, int16_t, int32_t
from libc.string cimport memcpy, memset
from libcpp.vector cimport vector

from spellchan.lm.matrices cimport TILE_COLUMNS, TILE_ROWS, multiply_tiles, multiply_tiles_portably, rescale
from spellchan.lm.symbols cimport FIRST_WORD_ROW, SHAPES, RowIndex, Symbol, is_word_row
from spellchan.text.chars cimport address

# These are part of the model format.
cdef enum:
    _STEPS = 256            # the fixed-point scale of the layers' outputs and of all biases
    _SIGMOID_BITS = 14      # the scale of the sigmoid's values
    _SIGMOID_SIZE = 4096    # its table covers the inputs from -8 to 8, in steps of 1 / _STEPS

STEPS, SIGMOID_BITS, SIGMOID_SIZE = _STEPS, _SIGMOID_BITS, _SIGMOID_SIZE
TILE = (TILE_ROWS, TILE_COLUMNS)

cdef enum:
    CELL_BITS = 11          # the scale of an LSTM's cells
    STATE_STEPS = 127       # and that of its states
    MAX_CELL = 32767
    MAX_ROWS = FIRST_WORD_ROW + (1 << 16)
    CACHED_ROWS = 2560      # rows are in the order of frequency, and these cover four tokens in five

cdef float TO_LOG10 = 0.43429448 / _STEPS
cdef float MAX_SCALE = 1000


@cython.final
cdef class SentenceModel:
    def __init__(self, tables):
        """Raises ValueError unless the tables' sizes fit each other."""
        cdef Direction* direction
        self.tables = tables
        self.inputs, self.outputs = self.matrix("inputs"), self.matrix("outputs")
        self.hidden, self.context = self.layer("hidden"), self.layer("context")
        cdef int state = self.hidden.width // 2
        cdef bint fits = (
            self.inputs.rows == self.outputs.rows > FIRST_WORD_ROW and self.hidden.width == 2 * state
            and self.context.width == self.hidden.rows and self.outputs.width == self.context.rows
        )
        for side, name in enumerate(("left", "right")):
            direction = &self.directions[side]
            direction.input, direction.recurrent = self.layer(f"{name}.input"), self.layer(f"{name}.recurrent")
            direction.shapes = self.numbers(f"{name}.shapes", SHAPES * 4 * state)
            fits &= direction.input.rows == direction.recurrent.rows == 4 * state
            fits &= direction.input.width == self.inputs.width and direction.recurrent.width == state
        self.index = RowIndex.unpack(tables["spellings"]) if "spellings" in tables else None
        if not fits or self.index is not None and len(self.index) != len(self):
            raise ValueError("the layers do not agree with each other")
        self.hidden_bias = self.numbers("hidden.bias", self.hidden.rows)
        self.context_bias = self.numbers("context.bias", self.context.rows)
        self.word_bias = self.numbers("outputs.bias", self.outputs.rows)
        self.sigmoid = self.numbers("sigmoid", _SIGMOID_SIZE)
        self.projections.resize(2 * CACHED_ROWS)

    cdef Matrix matrix(self, str name) except *:
        weights, scales = self.tables[name], self.tables[f"{name}.scales"]
        rows = len(scales) // sizeof(float)
        if not 0 < rows <= MAX_ROWS or len(weights) % rows or not 0 < len(weights) // rows <= MAX_WIDTH:
            raise ValueError(f"the table {name} has a size that cannot be used")
        return Matrix(<const int8_t*>address(weights), <const float*>address(scales), rows, len(weights) // rows)

    cdef Matrix layer(self, str name) except *:
        cdef Matrix matrix = self.matrix(name)
        if matrix.rows % TILE_ROWS or matrix.width % TILE_COLUMNS:
            raise ValueError(f"the table {name} is not made of whole tiles")
        return matrix

    cdef const int16_t* numbers(self, str name, int count) except NULL:
        if len(self.tables[name]) != 2 * count:
            raise ValueError(f"the table {name} has the wrong size")
        return <const int16_t*>address(self.tables[name])

    def __len__(self):
        """The number of vectors that it has embeddings for."""
        return self.inputs.rows - FIRST_WORD_ROW

    def validate(self):
        """Raises ValueError unless every number is in the range that keeps the arithmetic from overflowing."""
        cdef const float* scales
        cdef size_t at
        for name, table in self.tables.items():
            scales = <const float*>address(table)
            for at in range(len(table) // sizeof(float) if name.endswith(".scales") else 0):
                if not 0 <= scales[at] <= MAX_SCALE:
                    raise ValueError(f"the table {name} has a value out of range")
        for name in ("hidden", "context", "left.input", "left.recurrent", "right.input", "right.recurrent"):
            if b"\x80" in bytes(self.tables[name]):
                raise ValueError(f"the table {name} has a value out of range")
        for at in range(_SIGMOID_SIZE):
            if not 0 <= self.sigmoid[at] <= 1 << _SIGMOID_BITS:
                raise ValueError("the table sigmoid has a value out of range")

    cdef int encode(self, const Symbol* symbols, int count, int first, int last, int reach, EncodedGap* gap) except -1:
        cdef int side, length, distance, at
        memset(gap, 0, sizeof(EncodedGap))
        for side in range(2):
            gap.near[side].is_blank, gap.neighbours[side] = True, -1
            length = min(count - last if side else first, reach)
            for distance in range(length, 0, -1):
                at = last - 1 + distance if side else first - distance
                if distance == 1 and is_word_row(symbols[at].row):
                    gap.far[side], gap.neighbours[side] = gap.near[side], symbols[at].row
                self.step(side, symbols[at], &gap.near[side])
        self.combine(gap.near[0].state, gap.near[1].state, gap.context)
        return 0

    cdef float neighbour_affinity(self, const EncodedGap* gap, const Symbol* symbols, int count) except? -99:
        cdef int16_t context[MAX_WIDTH]
        cdef Memory memory
        cdef float total = 0
        cdef int side, at
        for side in range(2):
            if gap.neighbours[1 - side] < 0:
                continue
            memory = gap.near[side]  # it reads on through the gap, to the neighbour on the other side
            for at in range(count):
                self.step(side, symbols[count - 1 - at if side else at], &memory)
            if side:
                self.combine(gap.far[0].state, memory.state, context)
            else:
                self.combine(memory.state, gap.far[1].state, context)
            total += self.affinity(context, gap.neighbours[1 - side])
        return total

    cdef void combine(self, const int8_t* left, const int8_t* right, int16_t* context) noexcept:
        """The context vector of two states."""
        cdef int8_t inputs[MAX_WIDTH]
        cdef int16_t hidden[MAX_WIDTH]
        cdef int size = self.hidden.width // 2, i, largest = 1
        memcpy(inputs, left, size)
        memcpy(inputs + size, right, size)
        apply(&self.hidden, inputs, <float>_STEPS / STATE_STEPS, hidden)
        for i in range(self.hidden.rows):
            hidden[i] = clipped(hidden[i] + self.hidden_bias[i], 0, 32767)
            largest = max(largest, hidden[i])
        cdef int shrink = (127 << 16) // largest
        for i in range(self.hidden.rows):
            inputs[i] = (hidden[i] * shrink + (1 << 15)) >> 16
        apply(&self.context, inputs, <float>65536 / shrink, context)
        for i in range(self.context.rows):
            context[i] = clipped(context[i] + self.context_bias[i], -32767, 32767)

    cdef int step(self, int side, Symbol symbol, Memory* memory) except -1:
        cdef const Direction* direction = &self.directions[side]
        cdef const int16_t* sigmoid = self.sigmoid + _SIGMOID_SIZE // 2
        cdef int16_t gates[2 * MAX_WIDTH]
        cdef int16_t scratch[2 * MAX_WIDTH]
        cdef int size = direction.recurrent.width, i, cell, one = 1 << _SIGMOID_BITS
        cdef const int16_t* word = self.projection(side, symbol.row, scratch)
        cdef const int16_t* shape = direction.shapes + symbol.shape * 4 * size
        if memory.is_blank:
            memset(gates, 0, 4 * size * sizeof(int16_t))
        else:
            apply(&direction.recurrent, memory.state, <float>_STEPS / STATE_STEPS, gates)
        # The look-ups have loops of their own, so that the others are vectorised.
        for i in range(4 * size):
            gates[i] = in_table(gates[i] + word[i] + shape[i])
        for i in range(4 * size):
            gates[i] = sigmoid[gates[i]]
        # tanh(x) = 2 sigmoid(2x) - 1. For the value, the inner factor is in the weights.
        for i in range(size):
            cell = (gates[i] * (2 * gates[3 * size + i] - one)) >> (_SIGMOID_BITS - CELL_BITS)
            cell = clipped((cell + gates[size + i] * memory.cells[i]) >> _SIGMOID_BITS, -MAX_CELL, MAX_CELL)
            memory.cells[i], gates[i] = cell, in_table((cell * 2 * _STEPS + (1 << (CELL_BITS - 1))) >> CELL_BITS)
        for i in range(size):
            gates[i] = sigmoid[gates[i]]
        for i in range(size):
            cell = (gates[2 * size + i] * (2 * gates[i] - one)) >> _SIGMOID_BITS
            memory.state[i] = (cell * STATE_STEPS + one // 2) >> _SIGMOID_BITS
        memory.is_blank = False
        return 0

    cdef const int16_t* projection(self, int side, int row, int16_t* scratch) except NULL:
        """What a row's embedding adds to the gates. That is half of a step's work, so it is kept for frequent rows."""
        cdef const Matrix* matrix = &self.directions[side].input
        if row < CACHED_ROWS:
            if not self.projections[2 * row + side].empty():
                return self.projections[2 * row + side].data()
            self.projections[2 * row + side].resize(matrix.rows)
            scratch = self.projections[2 * row + side].data()
        apply(matrix, self.inputs.weights + row * self.inputs.width, _STEPS * self.inputs.scales[row], scratch)
        return scratch

    cdef float affinity(self, const int16_t* context, int row) noexcept:
        cdef const int8_t* embedding = self.outputs.weights + row * self.outputs.width
        cdef int32_t total = 0
        cdef int16_t score
        cdef int i
        for i in range(self.outputs.width):
            total += context[i] * embedding[i]
        rescale(&total, &self.outputs.scales[row], 1, 1, &score)
        return (score + self.word_bias[row]) * TO_LOG10

    def affinities(self, symbols, int gap, rows):
        """How well each of `rows` fits in place of `symbols[gap]`, given all the other (row, shape) pairs."""
        cdef vector[Symbol] sentence = self.checked([*symbols, *[(row, 0) for row in rows]], gap, len(symbols))
        cdef EncodedGap encoded
        self.encode(sentence.data(), len(symbols), gap, gap + 1, len(symbols), &encoded)
        return [self.affinity(encoded.context, row) for row in rows]

    def affinity_beside(self, symbols, int first, int last):
        """The sum of the affinities of the words on both sides of `symbols[first:last]`."""
        cdef vector[Symbol] sentence = self.checked(symbols, first, min(last, len(symbols)))
        cdef EncodedGap encoded
        last = min(last, len(symbols))
        self.encode(sentence.data(), len(symbols), first, last, len(symbols), &encoded)
        return self.neighbour_affinity(&encoded, sentence.data() + first, last - first)

    cdef vector[Symbol] checked(self, symbols, int gap, int end) except *:
        cdef vector[Symbol] sentence
        for row, shape in symbols:
            if not (0 <= row < self.inputs.rows and 0 <= shape < SHAPES):
                raise IndexError("no such symbol")
            sentence.push_back(Symbol(row, shape))
        if not 0 <= gap < end:
            raise IndexError("no such gap")
        return sentence


@cython.final
cdef class SentenceStates:
    """The LSTMs' states in a sentence. Where many gaps are near each other, sharing them is quicker than `encode`."""

    def __init__(self, SentenceModel model not None):
        self.model = model

    cdef int read(self, int reach) except -1:
        cdef int count = self.symbols.size(), side, step, at, ahead
        cdef vector[int] distances
        cdef Memory blank
        cdef Memory* memory
        memset(&blank, 0, sizeof(Memory))
        blank.is_blank, self.context_place = True, -1
        distances.resize(count)
        self.left.resize(count + 1)
        self.right.resize(count + 1)
        self.left[0] = self.right[count] = blank
        for side in range(2):
            ahead = reach + 1
            for step in range(count - 1, -1, -1):  # how far on the next symbol is that is asked about
                distances[step] = ahead
                ahead = 1 if self.is_asked[count - 1 - step if side else step] else ahead + 1
            for step in range(count):
                at = count - 1 - step if side else step
                memory = &self.right[at] if side else &self.left[at + 1]
                if distances[step] <= reach:
                    memory[0] = (self.right[at + 1] if side else self.left[at])
                    self.model.step(side, self.symbols[at], memory)
                else:
                    memory[0] = blank
        return 0

    cdef float affinity(self, int first, const Symbol* filling, int count) except? -99:
        cdef Memory left = self.left[first], right
        cdef float total = 0
        cdef int at, later
        for at in range(count):
            if count > 1 or self.context_place != first:
                right = self.right[first + count]
                for later in range(count - 1, at, -1):
                    self.model.step(1, filling[later], &right)
                if at:
                    self.model.step(0, filling[at - 1], &left)
                self.model.combine(left.state, right.state, self.context)
                self.context_place = first if count == 1 else -1
            total += self.model.affinity(self.context, filling[at].row)
        return total

    def affinity_of(self, symbols, int first, filling, int reach):
        """For (row, shape) pairs. For tests."""
        cdef vector[Symbol] new = self.model.checked(filling, 0, len(filling))
        self.symbols = self.model.checked(symbols, first, len(symbols) - len(filling) + 1)
        self.is_asked = [first <= at < first + len(filling) for at in range(len(symbols))]
        self.read(reach)
        return self.affinity(first, new.data(), new.size())


def tile_products(bytes tiles not None, bytes inputs not None):
    """A product by this processor's code, and by the portable code. For tests."""
    cdef int width = len(inputs), rows = len(tiles) // max(width, 1)
    if not rows or not width or rows % TILE_ROWS or width % TILE_COLUMNS:
        raise ValueError("the matrix is not made of whole tiles")
    cdef vector[int32_t] own = vector[int32_t](rows), portable = vector[int32_t](rows)
    multiply_tiles(<const int8_t*>address(tiles), <const int8_t*>address(inputs), rows, width, own.data())
    multiply_tiles_portably(
        <const int8_t*>address(tiles), <const int8_t*>address(inputs), rows, width, portable.data()
    )
    return own, portable


cdef inline void apply(const Matrix* matrix, const int8_t* inputs, float factor, int16_t* out) noexcept:
    cdef int32_t sums[2 * MAX_WIDTH]
    multiply_tiles(matrix.weights, inputs, matrix.rows, matrix.width, sums)
    rescale(sums, matrix.scales, factor, matrix.rows, out)


cdef inline int clipped(int value, int low, int high) noexcept:
    return min(max(value, low), high)


cdef inline int in_table(int value) noexcept:
    return clipped(value, -(_SIGMOID_SIZE // 2), _SIGMOID_SIZE // 2 - 1)
