"""Scores words by id against a KenLM trie, in place and without the GIL; kenlm_format.py describes the file.

A query starts at the word's unigram and walks back through the history, one trie level a word, as far as the n-gram
exists. The score is the last probability found plus the back-offs of the histories that were too long. Those are kept
in the state, so they cost no second walk. Results equal KenLM's own.

Every index read from the file is clamped before use: damaged contents give wrong scores, never a stray read.
"""

cimport cython
from libc.stdint cimport UINT32_MAX, int64_t, uint8_t, uint32_t, uint64_t
from libc.stdlib cimport free, malloc
from libc.string cimport memcpy

from spellchan.text.chars cimport address, prefetch

from spellchan.lm.kenlm_format import damaged, read_layout

cdef enum:
    UNIGRAM_BYTES = 16
    GUIDE_BITS = 12
    MAX_SCORE = 1000

cdef struct Unigram:
    float probability
    float backoff
    uint64_t first_child

cdef struct Span:
    int64_t begin
    int64_t end


cdef inline uint64_t load(const uint8_t* at) noexcept nogil:
    cdef uint64_t value
    memcpy(&value, at, 8)
    return value


cdef inline uint64_t bits_at(const uint8_t* records, uint64_t bit) noexcept nogil:
    """At least 57 bits, starting at `bit`."""
    return load(records + (bit >> 3)) >> (bit & 7)


cdef inline bint extends(float backoff) noexcept nogil:
    """KenLM marks an n-gram that no later word depends on with a back-off of minus zero."""
    cdef uint32_t bits
    memcpy(&bits, &backoff, 4)
    return bits != 0x80000000U


cdef inline int64_t find(const TrieLevel* level, Span span, int64_t word, uint64_t mask, uint64_t share) noexcept nogil:
    """The index of the record of `word` in `span`, or -1.

    Ids are ranks of hashes, so they spread evenly over a span. Each probe jumps by the gap in ids times the span's
    density, which takes about log log n probes and no division.
    """
    cdef int64_t low = span.begin, high = min(span.end, <int64_t>level.size) - 1
    if low > high:
        return -1
    cdef int64_t density = min(<uint64_t>(high - low + 1) * share, <uint64_t>1 << 31)  # records per id, times 2^31
    cdef int64_t at = low + ((word * density) >> 31), gap
    # The next probes fall close to the first, so their cache lines can be on their way meanwhile.
    prefetch(level.records + at * level.record_bits // 8 - 64)
    prefetch(level.records + at * level.record_bits // 8 + 64)
    while low <= high:
        at = min(max(at, low), high)
        gap = word - <int64_t>(bits_at(level.records, at * level.record_bits) & mask)
        if gap == 0:
            return at
        low = at + 1 if gap > 0 else low
        high = at - 1 if gap < 0 else high
        at += (gap * density) >> 31
    return -1


cdef inline Span children(const TrieLevel* level, uint64_t index, uint64_t pointer_bit) noexcept nogil:
    """The records one level down that belong to record `index`, whose own pointer field starts at `pointer_bit`."""
    cdef Span span
    cdef uint64_t high = level.guide[index >> level.guide_shift]
    while level.high_starts[high + 1] <= index:
        high += 1
    span.begin = high << level.pointer_bits | bits_at(level.records, pointer_bit) & level.pointer_mask
    while level.high_starts[high + 1] <= index + 1:
        high += 1
    span.end = high << level.pointer_bits | bits_at(level.records, pointer_bit + level.record_bits) & level.pointer_mask
    return span


cdef int open_level(TrieLevel* level, const uint8_t* data, packed) except -1:
    level.records = data + <size_t>packed.records_at
    level.size = packed.size
    level.record_bits = packed.record_bits
    memcpy(level.probabilities, data + <size_t>packed.probabilities_at, sizeof(level.probabilities))
    if packed.high_table_size:
        memcpy(level.backoffs, data + <size_t>packed.backoffs_at, sizeof(level.backoffs))
        level.pointer_bits = packed.pointer_bits
        level.pointer_mask = (<uint64_t>1 << level.pointer_bits) - 1
        level.guide_shift = max(0, packed.size.bit_length() - GUIDE_BITS)
        build_guide(level, data + <size_t>packed.high_table_at, packed.high_table_size)
    return 0


cdef int build_guide(TrieLevel* level, const uint8_t* high_table, size_t size) except -1:
    """Index the table of high bits by record, which spares `children` the binary search that KenLM makes."""
    cdef size_t i, high = 0
    level.high_starts = <uint32_t*>malloc((size + 1) * sizeof(uint32_t))
    level.guide = <uint32_t*>malloc(sizeof(uint32_t) << GUIDE_BITS)
    if level.high_starts == NULL or level.guide == NULL:
        raise MemoryError
    for i in range(size):
        level.high_starts[i] = <uint32_t>load(high_table + 8 * i)
    level.high_starts[size] = UINT32_MAX
    for i in range(<size_t>1 << GUIDE_BITS):
        while level.high_starts[high + 1] <= i << level.guide_shift:
            high += 1
        level.guide[i] = high
    return 0


cpdef uint64_t word_hash(str word) except? 0:
    """MurmurHash64A of the word's UTF-8 with seed 0, by which KenLM orders its vocabulary."""
    cdef bytes encoded = word.encode("utf-8", "surrogatepass")
    cdef const uint8_t* data = encoded
    cdef size_t size = len(encoded), i
    cdef uint64_t multiplier = 0xC6A4A7935BD1E995ULL, block
    cdef uint64_t value = size * multiplier
    for i in range(size // 8):
        block = load(data + 8 * i) * multiplier
        value = (value ^ (block ^ block >> 47) * multiplier) * multiplier
    if size % 8:
        block = 0
        memcpy(&block, data + size - size % 8, size % 8)
        value = (value ^ block) * multiplier
    value = (value ^ value >> 47) * multiplier
    return value ^ value >> 47


@cython.final
cdef class NgramModel:
    """A back-off n-gram model over the bytes of a KenLM file. It never changes, so threads can share it."""

    def __cinit__(self, buffer):
        view = memoryview(buffer).cast("B")
        layout = read_layout(view)
        self._data = view
        cdef const uint8_t* data = <const uint8_t*>address(view)
        self.order = len(layout.counts)
        self.vocabulary_size = layout.counts[0]
        self._hashes = data + <size_t>layout.hashes_at
        self._unigrams = data + <size_t>layout.unigrams_at
        self._word_bits = layout.word_bits
        self._word_mask = (<uint64_t>1 << self._word_bits) - 1
        self._word_share = (<uint64_t>1 << 31) // self.vocabulary_size
        for depth, packed in enumerate(layout.levels):
            open_level(&self._levels[depth], data, packed)
        self.begin_id = self.index("<s>")
        self.end_id = self.index("</s>")
        if not self.begin_id or not self.end_id:
            raise damaged()
        self.null_state.length = 0
        self.score(&self.null_state, self.begin_id, &self.begin_state, NULL)

    def __dealloc__(self):
        cdef int depth
        for depth in range(MAX_ORDER - 1):
            free(self._levels[depth].high_starts)
            free(self._levels[depth].guide)

    cdef float score(self, const State* before, uint32_t word, State* after, int* matched) noexcept nogil:
        cdef State history = before[0]
        cdef Unigram unigram
        cdef Span span
        cdef const TrieLevel* level
        cdef int64_t index
        cdef uint64_t codes_bit, codes
        cdef uint32_t used = 0, i
        if word >= self.vocabulary_size:
            word = 0
        memcpy(&unigram, self._unigrams + <size_t>word * UNIGRAM_BYTES, UNIGRAM_BYTES)
        span.begin = <uint32_t>unigram.first_child
        span.end = <uint32_t>load(self._unigrams + <size_t>(word + 1) * UNIGRAM_BYTES + 8)
        cdef float total = unigram.probability
        after.words[0] = word
        after.backoff[0] = unigram.backoff
        after.length = extends(unigram.backoff)
        while used < history.length:
            level = &self._levels[used]
            index = find(level, span, history.words[used], self._word_mask, self._word_share)
            if index < 0:
                break
            used += 1
            codes_bit = index * level.record_bits + self._word_bits
            codes = bits_at(level.records, codes_bit)
            if level.guide == NULL:  # the last level
                total = level.probabilities[codes & 255]
                break
            total = level.probabilities[codes >> 8 & 255]
            after.words[used] = history.words[used - 1]
            after.backoff[used] = level.backoffs[codes & 255]
            after.length = used + 1 if extends(level.backoffs[codes & 255]) else after.length
            if used < history.length:
                span = children(level, index, codes_bit + 16)
        for i in range(used, history.length):
            total += history.backoff[i]
        if matched != NULL:
            matched[0] = used + 1
        return total

    cdef void prefetch_unigram(self, uint32_t word) noexcept nogil:
        prefetch(self._unigrams + <size_t>word * UNIGRAM_BYTES + 8)

    cdef void prefetch_bigram(self, uint32_t word, uint32_t previous) noexcept nogil:
        if word >= self.vocabulary_size or self.order < 2:
            return
        cdef uint64_t begin = <uint32_t>load(self._unigrams + <size_t>word * UNIGRAM_BYTES + 8)
        cdef uint64_t end = <uint32_t>load(self._unigrams + <size_t>(word + 1) * UNIGRAM_BYTES + 8)
        cdef uint64_t first_probe = begin + (previous * min((end - begin) * self._word_share, <uint64_t>1 << 31) >> 31)
        cdef const uint8_t* record = self._levels[0].records + first_probe * self._levels[0].record_bits // 8
        prefetch(record - 64)
        prefetch(record)
        prefetch(record + 64)

    cdef float unigram(self, uint32_t word) noexcept nogil:
        cdef float probability
        memcpy(&probability, self._unigrams + <size_t>(word if word < self.vocabulary_size else 0) * UNIGRAM_BYTES, 4)
        return probability

    def validate(self):
        """Raises ValueError if a stored score is no number, or far too great. KenLM itself writes minus infinity."""
        cdef Unigram unigram
        cdef bint is_valid = True
        cdef size_t at, depth
        for at in range(self.vocabulary_size):
            memcpy(&unigram, self._unigrams + at * UNIGRAM_BYTES, UNIGRAM_BYTES)
            is_valid &= unigram.probability < MAX_SCORE and unigram.backoff < MAX_SCORE
        for depth in range(MAX_ORDER - 1):
            for at in range(256):
                is_valid &= self._levels[depth].probabilities[at] < MAX_SCORE
                is_valid &= self._levels[depth].backoffs[at] < MAX_SCORE
        if not is_valid:
            raise ValueError("it has scores that are no probabilities")

    def index(self, str word not None):
        """The word's id; 0, the id of <unk>, if the model lacks it."""
        cdef uint64_t wanted = word_hash(word), found
        cdef size_t low = 0, high = self.vocabulary_size - 1, middle
        while low < high:
            middle = (low + high) // 2
            found = load(self._hashes + 8 * middle)
            if found == wanted:
                return middle + 1
            if found < wanted:
                low = middle + 1
            else:
                high = middle
        return 0

    def scores(self, ids, bint begin=True):
        """log10 probability of each word given those before it, from the start of a sentence if `begin`."""
        return [score for score, _, _ in self.trace(ids, begin)]

    def trace(self, ids, bint begin=True):
        """For each word: its log10 probability, the length of the n-gram found and the length of the state left."""
        cdef State state = self.begin_state if begin else self.null_state
        cdef int matched = 0
        steps = []
        for word in ids:
            score = self.score(&state, word, &state, &matched)
            steps.append((score, matched, state.length))
        return steps
