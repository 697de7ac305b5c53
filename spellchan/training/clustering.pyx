# distutils: language = c++
# cython: language_level=3, boundscheck=False, wraparound=False, cdivision=True, initializedcheck=False, auto_pickle=False
"""Groups words that occur in similar contexts, by the exchange algorithm of Martin, Liermann and Ney.

Up to a constant, the log-likelihood of a class bigram model is  Σ f(N(c, d)) - 2 Σ f(N(c)),  where f(n) = n log n and N
counts pairs of adjacent classes and single classes. Each word in turn, commonest first, is taken out of its class and
put into the one where that sum grows most. Only the rows and columns of the classes next to the word change, so trying
all classes costs (neighbouring classes × classes). Passes repeat until few words move.
"""

cimport cython
from libc.math cimport log
from libc.stdint cimport int32_t, int64_t, uint16_t

import numpy as np

from spellchan.errors import OptionError
from spellchan.lm.counting import count_ngrams

cdef enum:
    TABULATED = 1 << 16

MAX_CLASSES = 4096  # the pair counts take 16 bytes × classes²
_MAX_PASSES = 20
_SETTLED_SHARE = 0.005


def cluster_words(chunks, vocabulary_size, classes, fixed):
    """The class of each word id, from chunks of whole sentences, each written as 1, word ids, 2.

    Each id below `fixed` is alone in the class of that number, except that words never seen also get class 0.
    """
    if not 0 <= fixed < classes <= MAX_CLASSES:
        raise OptionError(f"the number of word classes must be above {fixed} and at most {MAX_CLASSES}, not {classes}")
    unigrams, bigrams = count_ngrams(chunks, vocabulary_size, 2)
    by_frequency = np.argsort(-unigrams.occurrences, kind="stable").astype(np.int32)
    movable = by_frequency[(by_frequency >= fixed) & (unigrams.occurrences[by_frequency] > 0)]
    assignment = np.zeros(vocabulary_size, np.uint16)
    assignment[:fixed] = np.arange(min(fixed, vocabulary_size))
    assignment[movable] = fixed + np.arange(len(movable)) % (classes - fixed)
    exchange = _Exchange(unigrams.occurrences, bigrams, assignment, classes, fixed)
    for _ in range(_MAX_PASSES):
        if sum(map(exchange.reassign, movable.tolist())) <= _SETTLED_SHARE * len(movable):
            break
    return assignment


cdef double[TABULATED] _table
_table[0] = 0
for _n in range(1, TABULATED):
    _table[_n] = _n * log(_n)


cdef inline double n_log_n(int64_t n) noexcept nogil:
    return _table[n] if n < TABULATED else n * log(<double>n)


@cython.final
cdef class _Side:
    """The bigrams seen from one side: each word's neighbours there, and class pair counts by the neighbour's class."""

    cdef const int64_t[::1] starts
    cdef const int32_t[::1] neighbours, counts
    cdef int32_t[:, ::1] pairs  # [neighbour's class, own class]
    cdef float[:, ::1] gain_of_one  # f(pairs + 1) - f(pairs): most words meet most of their classes only once
    # The word in hand: its count with each class, the classes where that is not zero, and its count with itself.
    cdef int32_t[::1] met, met_classes
    cdef int met_size
    cdef int32_t repeats

    def __init__(self, words, neighbours, counts, assignment, classes):
        by_word = np.argsort(words, kind="stable")
        self.starts = np.searchsorted(words[by_word], np.arange(len(assignment) + 1)).astype(np.int64)
        self.neighbours, self.counts = neighbours[by_word], counts[by_word]
        pairs = np.zeros((classes, classes), np.int32)
        np.add.at(pairs, (assignment[neighbours], assignment[words]), counts)
        self.pairs = pairs
        self.gain_of_one = np.zeros((classes, classes), np.float32)
        self.met, self.met_classes = np.zeros((2, classes), np.int32)
        cdef int row, column
        for row in range(classes):
            for column in range(classes):
                self.add(row, column, 0)

    cdef inline void add(self, int row, int column, int32_t count) noexcept:
        self.pairs[row, column] += count
        cdef int64_t total = self.pairs[row, column]
        self.gain_of_one[row, column] = n_log_n(total + 1) - n_log_n(total)

    cdef void take_in_hand(self, int32_t word, const uint16_t* assignment) noexcept:
        cdef int64_t i
        cdef int met_class
        for i in range(self.met_size):
            self.met[self.met_classes[i]] = 0
        self.met_size = self.repeats = 0
        for i in range(self.starts[word], self.starts[word + 1]):
            if self.neighbours[i] == word:
                self.repeats = self.counts[i]
                continue
            met_class = assignment[self.neighbours[i]]
            if not self.met[met_class]:
                self.met_classes[self.met_size] = met_class
                self.met_size += 1
            self.met[met_class] += self.counts[i]

    cdef void shift(self, _Side opposite, int own_class, int sign) noexcept:
        """Add the word's bigrams on this side to a class, or take them out, in both sides' copies of the counts."""
        cdef int i, met_class
        for i in range(self.met_size):
            met_class = self.met_classes[i]
            self.add(met_class, own_class, sign * self.met[met_class])
            opposite.add(own_class, met_class, sign * self.met[met_class])
        self.add(own_class, own_class, sign * self.repeats)

    cdef void add_gains(self, double* gains, int classes) noexcept:
        cdef int i, candidate
        cdef int64_t count
        cdef const int32_t* pairs
        cdef const float* gain_of_one
        for i in range(self.met_size):
            count = self.met[self.met_classes[i]]
            pairs, gain_of_one = &self.pairs[self.met_classes[i], 0], &self.gain_of_one[self.met_classes[i], 0]
            if count == 1:
                for candidate in range(classes):
                    gains[candidate] += gain_of_one[candidate]
            else:
                for candidate in range(classes):
                    gains[candidate] += n_log_n(pairs[candidate] + count) - n_log_n(pairs[candidate])


@cython.final
cdef class _Exchange:
    """Moves words between classes, changing `assignment` in place."""

    cdef _Side left, right
    cdef const int32_t[::1] word_counts
    cdef uint16_t[::1] assignment
    cdef int64_t[::1] class_counts
    cdef double[::1] gains
    cdef int classes, fixed

    def __init__(self, word_counts, bigrams, assignment, classes, fixed):
        self.left = _Side(bigrams.word, bigrams.context, bigrams.occurrences, assignment, classes)
        self.right = _Side(bigrams.context, bigrams.word, bigrams.occurrences, assignment, classes)
        self.word_counts, self.assignment, self.classes, self.fixed = word_counts, assignment, classes, fixed
        self.class_counts = np.bincount(assignment, word_counts, classes).astype(np.int64)
        self.gains = np.zeros(classes)

    def reassign(self, int32_t word):
        """Put the word in its best class; true if that is another one."""
        cdef int old = self.assignment[word], best = old, candidate
        self.left.take_in_hand(word, &self.assignment[0])
        self.right.take_in_hand(word, &self.assignment[0])
        self.shift(word, old, -1)
        self.weigh_classes(self.word_counts[word])
        for candidate in range(self.fixed, self.classes):
            if self.gains[candidate] > self.gains[best] + 1e-4:  # rounding must not move a word
                best = candidate
        self.shift(word, best, 1)
        self.assignment[word] = best
        return best != old

    cdef void shift(self, int32_t word, int own_class, int sign) noexcept:
        self.left.shift(self.right, own_class, sign)
        self.right.shift(self.left, own_class, sign)
        self.class_counts[own_class] += sign * self.word_counts[word]

    cdef void weigh_classes(self, int64_t word_count) noexcept:
        cdef int c
        cdef int64_t within, before, after
        for c in range(self.classes):
            self.gains[c] = 2 * (n_log_n(self.class_counts[c]) - n_log_n(self.class_counts[c] + word_count))
            # Both sides and the word's repeats add to the one count N(c, c), which each side takes for its own.
            within, before, after = self.left.pairs[c, c], self.left.met[c], self.right.met[c]
            if self.left.repeats or (before and after):
                self.gains[c] += n_log_n(within + before + after + self.left.repeats) + n_log_n(within)
                self.gains[c] -= n_log_n(within + before) + n_log_n(within + after)
        self.left.add_gains(&self.gains[0], self.classes)
        self.right.add_gains(&self.gains[0], self.classes)
